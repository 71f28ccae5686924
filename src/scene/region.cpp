#include "scene/region.hpp"

#include <numbers>

#include "scene/invariant_disc.hpp"

namespace ifs {
namespace {

/// Rises with the angle of `u`, from 0 up to 1, and needs no trigonometry.
double turn_of(Point u) {
  const double rise = u.y / (std::abs(u.x) + std::abs(u.y) + 1e-300);
  return (u.x >= 0 ? 1 + rise : 3 - rise) / 4;
}

Polygon circle(const Disc& disc, int corners) {
  Polygon polygon;
  for (int i = 0; i < corners; ++i)
    polygon.push_back(disc.center + disc.radius * unit_vector(2 * std::numbers::pi * i / corners));
  return polygon;
}

/// The images of a convex polygon: of its corners under affine maps, and of points all over it under nonlinear ones.
Polygon images_of(const Model& model, const std::vector<Affine>& maps, const Polygon& polygon, Point center) {
  Polygon images;
  for (const Affine& map : maps) std::ranges::transform(polygon, std::back_inserter(images), map);
  if (!model.nonlinear) return images;
  // The rings crowd towards the centre, and the points of the attractor join them, so that a pole is not missed.
  constexpr int rings = 16;
  Polygon points;
  for (int ring = 1; ring <= rings; ++ring) {
    for (const Point corner : polygon) points.push_back(center + 1.0 * ring / rings * (corner - center));
  }
  for (const OrbitPoint& seed : model.seeds) points.push_back(seed.point());
  constexpr std::size_t max_images = 1 << 18;
  for (int map = 0; map < model.size(); ++map) {
    const int branches = model.maps[map].branches;
    const std::size_t stride = 1 + points.size() * model.size() * branches / max_images;
    for (std::size_t i = map % stride; i < points.size() * branches; i += stride)
      images.push_back(model.apply(map, points[i % points.size()], static_cast<int>(i / points.size())));
  }
  return images;
}

/// Within a thousandth, since files round their coefficients.
bool holds_all(const Region& region, const Polygon& points) {
  return std::ranges::all_of(points, [&](Point p) { return region.gauge_squared(p) <= 1.002; });
}

/// Grows the hull of a disc by its images, each enlarged by `room`, until it stops. Its gauge is then a norm in which
/// every map contracts. None if it passes `limit` across.
std::optional<Region> grow_polygon(const Model& model, const std::vector<Affine>& maps, const Disc& start, double room,
                                   double limit) {
  constexpr int first_corners = 48;
  constexpr std::size_t max_images = 1 << 19;
  Polygon hull = circle(start, first_corners);
  for (std::size_t work = 0; work < max_images && longer_side(box_of(hull)) <= limit;) {
    const Region region(hull, start.center);
    const std::size_t corners = hull.size();
    for (const Point image : images_of(model, maps, hull, start.center)) {
      const Point enlarged = start.center + (1 + room) * (image - start.center);
      if (!(length(enlarged) < overflow_distance)) return std::nullopt;
      if (region.gauge_squared(enlarged) > 1 + room) hull.push_back(enlarged);
      ++work;
    }
    if (hull.size() == corners) return region;
    hull = convex_hull(std::move(hull));
  }
  return std::nullopt;
}

}  // namespace

Region::Region(const Affine& to_unit) : to_unit_(to_unit) {
  const Affine m = inverse(to_unit);
  box_ = box_around({m.e, m.f}, length({m.a, m.b}), length({m.c, m.d}));
}

Region::Region(const Polygon& polygon, Point center)
    : to_unit_(translation(-1 * center)), box_(box_of(polygon)), steepest_(0) {
  Point from = polygon.back() - center;
  for (const Point corner : polygon) {
    const Point to = corner - center;
    edges_.push_back(1 / cross(from, to) * perpendicular(from - to));
    steepest_ = std::max(steepest_, length(edges_.back()));
    const auto sector_of = [](Point u) { return static_cast<int>(turn_of(u) * sectors) % sectors; };
    for (int sector = sector_of(from); true; sector = (sector + 1) % sectors) {
      edges_by_sector_[sector].push_back(edges_.back());
      if (sector == sector_of(to)) break;
    }
    from = to;
  }
}

double Region::polygon_gauge_squared(Point u) const {
  const double turn = turn_of(u);
  if (!(turn >= 0)) return infinity;
  double gauge = 0;
  for (const Point edge : edges_by_sector_[static_cast<int>(turn * sectors) % sectors])
    gauge = std::max(gauge, dot(edge, u));
  return gauge * gauge;
}

std::array<double, 2> Region::gauge_range(const Affine& map, const Box& box) const {
  const double middle = std::sqrt(gauge_squared(map(box.center())));
  const double spread = steepest_ * lipschitz(to_unit_ * map) * length({box.width(), box.height()}) / 2;
  return {middle - spread, middle + spread};
}

Trap choose_trap(const Scene& scene, const std::vector<Affine>& maps, const std::optional<Disc>& given) {
  const Model& model = scene.model;
  if (!model.nonlinear && model.least_contracting().contraction < 1 - 1e-6)
    return {Region(invariant_disc(scene, model.enclosure().box(), given)), true};
  const auto traps = [&](const Disc& disc) {
    constexpr int corners = 128;
    return holds_all(Region(disc), images_of(model, maps, circle(disc, corners), disc.center));
  };
  if (given) return {Region(scene.to_model(*given)), traps(scene.to_model(*given))};

  // The region should hold the default view. But under sinh, for one, only a small one traps.
  const Box& box = model.extent().box;
  const double side = longer_side(box) > 1e-9 ? longer_side(box) : 1;
  const auto disc_of = [&](double share) {
    return Disc{box.center(), share * std::numbers::sqrt2 * half_default_view * side};
  };
  for (const double share : {1.0, 1.5, 0.85}) {
    if (model.nonlinear && traps(disc_of(share))) return {Region(disc_of(share)), true};
  }
  // More room gives clearer levels but a larger polygon, and the last resort may be many times the measure's frame.
  struct Attempt {
    double share, room, limit;
  };
  for (const auto [share, room, limit] :
       {Attempt{1, 0.1, 4}, {1, 0.03, 8}, {0.4, 0.05, 4}, {0.1, 0.02, 4}, {1, 0.01, 30}, {1, 0.002, 200}}) {
    if (share < 1 && !model.nonlinear) continue;
    if (auto polygon = grow_polygon(model, maps, disc_of(share), room, limit * side))
      return {std::move(*polygon), true};
  }
  return {Region(ellipse_of_measure(model)), false};
}

}  // namespace ifs
