#include "scene/invariant_disc.hpp"

#include <fmt/format.h>

#include <numbers>

#include "ifs/error.hpp"

namespace ifs {
namespace {

/// The least radius at which a disc contains its image under one map, as a function of the disc's centre.
/// In each direction u it takes R (1 - |L^T u|) >= u . (T c - c), which is linear in the centre c.
class RadiusBound {
 public:
  RadiusBound(const Affine& map, int directions) {
    // The bound peaks sharply about the map's long axis, so the directions crowd there.
    const Point axis = axes(map).target;
    const double sharpness = std::sqrt(1 - lipschitz(map));
    for (int i = 0; i < directions; ++i) {
      const Point even = unit_vector(2 * std::numbers::pi * i / directions);
      const Point crowded = even.x * axis + (i % 2 == 0 ? sharpness : 1) * even.y * perpendicular(axis);
      const Point u = 1 / length(crowded) * crowded;
      const Point back{map.a * u.x + map.c * u.y, map.b * u.x + map.d * u.y};
      const double room = 1 - length(back);
      planes_.push_back({1 / room * (back - u), dot(u, {map.e, map.f}) / room});
    }
  }

  double operator()(Point center) const {
    double radius = 0;
    for (const auto& [slope, height] : planes_) radius = std::max(radius, dot(slope, center) + height);
    return radius;
  }

 private:
  struct Plane {
    Point slope;
    double height;
  };
  std::vector<Plane> planes_;
};

/// Where a convex function is least.
double minimise(double low, double high, auto function) {
  for (int i = 0; i < 14; ++i) {
    const double middle = (low + high) / 2;
    const double step = (high - low) / 1000;
    (function(middle - step) < function(middle + step) ? high : low) = middle;
  }
  return (low + high) / 2;
}

Disc automatic_disc(const Model& model, const Box& attractor) {
  std::vector<RadiusBound> bounds;
  for (const Transform& t : model.maps) bounds.emplace_back(t.affine, model.size() > 64 ? 8 : 48);
  const auto radius_at = [&](Point center) {
    double radius = 0;
    for (const RadiusBound& bound : bounds) radius = std::max(radius, bound(center));
    return radius;
  };
  const auto best_at = [&](double x) {
    return Point{x, minimise(attractor.ymin, attractor.ymax, [&](double y) { return radius_at({x, y}); })};
  };
  const Point center =
      best_at(minimise(attractor.xmin, attractor.xmax, [&](double x) { return radius_at(best_at(x)); }));

  // With no slack the residue is singular where an image touches the rim, and the rim would cut the default view.
  constexpr double slack = 1.25;
  double radius = slack * radius_at(center);
  const double half = longer_side(attractor) > 1e-12 ? half_default_view * longer_side(attractor) : 1;
  for (const Point corner : corners(box_around(attractor.center(), half, half)))
    radius = std::max(radius, length(corner - center));
  return {center, radius};
}

}  // namespace

Disc invariant_disc(const Scene& scene, const Box& attractor, const std::optional<Disc>& given) {
  const Model& model = scene.model;
  if (!given) return automatic_disc(model, attractor);
  const Disc disc = scene.to_model(*given);
  int worst = 0;
  double needed = 0;
  for (const Transform& t : model.maps) {
    const double radius = RadiusBound(t.affine, 720)(disc.center);
    if (radius > needed) worst = t.number;
    needed = std::max(needed, radius);
  }
  // Files round their coefficients, so a disc that fits exactly may miss by a little.
  if (needed <= disc.radius * 1.0005) return disc;
  throw Error(fmt::format(
      "the image of --disc under map {} leaves it; about that centre it needs a radius of {:.4g}, or leave out --disc",
      worst, needed * model.scale * 1.0005));
}

}  // namespace ifs
