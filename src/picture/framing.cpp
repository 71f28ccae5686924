#include "picture/framing.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "render/deterministic/shape.hpp"
#include "scene/nearest_point.hpp"
#include "system/flame.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

/// A still takes the view of its run of frames, so that the two overlay, unless that is this many times as wide.
constexpr double shared_view_factor = 1.25;
/// The images of a shape under a pole are everywhere; the view stops at this many sizes beyond it and the attractor.
constexpr double max_nonlinear_reach = 1;
constexpr double margin = 0.03;
/// Where pieces cannot be bounded, a close-up that an orbit this long misses would be all but blank.
constexpr int aiming_points = 1 << 20;
/// Up to this zoom, a flame's picture is a crop that its user can foresee.
constexpr double mild_zoom = 2;

Size size_for(const System& system, const Settings& settings) {
  if (!system.camera) return size_of(settings);
  const auto [width, height] = settings.size.value_or(Resolution{system.camera->width, system.camera->height});
  return {width, height, settings.supersample.value_or(system.camera->supersample)};
}

/// `whole`, unless the box reaches beyond it.
View holding(const View& whole, const Box& box) {
  if (intersection(box, whole.box()) == box) return whole;
  return {grown(box, margin * longer_side(box)), whole.size()};
}

View holding_shape(const View& whole, const PreparedSystem& system, const Settings& settings, int last) {
  const Model& model = system.model();
  const Polygon shape = shape_in_model(model, starting_shape(system, settings));
  const ShapeBounds bounds(model, shape);
  const Box attractor = model.extent().box;
  const Box still = joined(attractor, bounds.after(last));
  const Box run = joined(still, bounds.between(0, last));
  Box box = settings.frames || longer_side(run) <= shared_view_factor * longer_side(still) ? run : still;
  const Box usual = joined(attractor, box_of(shape));
  if (model.nonlinear) box = intersection(box, grown(usual, max_nonlinear_reach * longer_side(usual)));

  const Affine to_system = translation(model.to_system({})) * scaling(model.scale);
  return holding(whole, image_box(to_system, box));
}

/// The point of the drawn attractor nearest to the middle of the view, in samples.
Point nearest_to_middle(const Scene& scene) {
  const Point middle = scene.frame().center();
  if (!scene.model.obstacle_to_enclosing()) return NearestPoint(scene).to(middle, 1).point;
  Orbit orbit(scene.model, Random(0));
  Point nearest{infinity, infinity};
  for (int i = 0; i < aiming_points && !contains(scene.frame(), nearest); ++i) {
    const OrbitPoint at = orbit.next_finished();
    const Point p = scene.to_sample(at.point());
    if (scene.draws(at.map) && length_squared(p - middle) < length_squared(nearest - middle)) nearest = p;
  }
  return std::isfinite(nearest.x) ? nearest : middle;
}

/// A nonlinear system is framed by its orbit, which may all but miss a part of the set whose maps are improbable.
View holding_set(const View& whole, const Model& model, const Settings& settings) {
  const auto& chosen = settings.algorithm;
  const bool draws_measure = chosen.empty() || std::ranges::count(chosen, Algorithm::chaos) > 0;
  if (draws_measure || !model.nonlinear || model.final || model.flame) return whole;
  const auto [box, bounded] = model.as_set().bounds();
  return bounded ? holding(whole, box) : whole;
}

/// With room for a pen that is wider than the margins.
View holding_pen(const View& whole, double pen) {
  constexpr double attractor_share = 0.93;
  constexpr double spare_pixels = 4;
  constexpr double least_zoom = 0.2;
  const double side = std::min(whole.size().width, whole.size().height);
  const double zoom = (side - pen - spare_pixels) / (attractor_share * side);
  return pen > spare_pixels && zoom < 1 ? whole.zoomed(whole.box().center(), std::max(zoom, least_zoom)) : whole;
}

/// The points of a short orbit that are drawn inside a box.
std::vector<Point> points_in(const Box& box, const Model& model, std::optional<int> part) {
  constexpr int orbit_points = 20000;
  const int only = model.index_of(part);
  std::vector<Point> points;
  Orbit orbit(model, Random(0));
  for (int i = 0; i < orbit_points; ++i) {
    const OrbitPoint at = orbit.next_finished();
    const Point p = model.to_system(at.point());
    if (contains(box, p) && model.maps[at.map].opacity > 0 && (only < 0 || at.map == only)) points.push_back(p);
  }
  return points;
}

/// The middle of the points in that part of their box which has most of them.
Point densest_of(const std::vector<Point>& points, const Box& box) {
  constexpr int across = 12;
  const auto place = [](double share) { return std::min(static_cast<int>(across * share), across - 1); };
  std::array<std::pair<int, Point>, std::size_t{across} * across> sums{};
  for (const Point p : points) {
    auto& [count, sum] = sums[place((p.y - box.ymin) / box.height()) * across + place((p.x - box.xmin) / box.width())];
    ++count;
    sum = sum + p;
  }
  const auto [count, sum] = std::ranges::max(sums, {}, &std::pair<int, Point>::first);
  return count > 0 ? 1.0 / count * sum : box.center();
}

/// A flame's stray points are everywhere, so it misses a view in which it is far thinner than on average.
bool is_thin(const std::vector<Point>& points, const Box& whole, const Box& view) {
  constexpr double least_density = 0.1;
  const auto density = [&](const Box& box) {
    const auto inside = std::ranges::count_if(points, [&](Point p) { return contains(box, p); });
    return static_cast<double>(inside) / box.width() / box.height();
  };
  return density(view) < least_density * density(whole);
}

/// A zoom on the middle, or if the attractor misses that, on its nearest point; for a flame, on its densest part.
View aimed(const View& whole, const Model& model, const Settings& settings, double zoom) {
  View middle = whole.zoomed(whole.box().center(), zoom);
  if (zoom <= 1) return middle;
  if (model.flame && zoom > mild_zoom) {
    const std::vector<Point> points = points_in(whole.box(), model, settings.part);
    if (is_thin(points, whole.box(), middle.box())) middle = whole.zoomed(densest_of(points, whole.box()), zoom);
  }
  const Scene scene(model, {middle}, settings.part, Trace::none, {});
  const Point nearest = nearest_to_middle(scene);
  if (contains(scene.frame(), nearest)) return middle;
  return whole.zoomed(model.to_system(inverse(scene.to_sample)(nearest)), zoom);
}

}  // namespace

Point densest_spot(const Model& model, const Box& box, std::optional<int> part) {
  return densest_of(points_in(box, model, part), box);
}

std::vector<Point> starting_shape(const PreparedSystem& system, const Settings& settings) {
  const auto* given = std::get_if<std::vector<Point>>(&settings.shape);
  std::vector<Point> shape = given != nullptr ? *given : std::vector<Point>{};
  if (const auto* named = std::get_if<NamedShape>(&settings.shape)) {
    // It is fitted before the turn, and turns with the attractor.
    System upright = system.system();
    shape = shape_vertices(*named, std::exchange(upright.angle, 0) == 0 ? system : PreparedSystem(upright));
  }
  std::ranges::transform(shape, shape.begin(), turn_of(system.system()));
  return shape;
}

std::optional<int> shape_iterations(const PreparedSystem& system, const Settings& settings) {
  if (std::holds_alternative<std::monostate>(settings.shape) || system.model().spatial) return std::nullopt;
  if (settings.iterations || !settings.frames) return settings.iterations;
  return useful_shape_iterations(system.model(), size_for(system.system(), settings), settings.zoom.value_or(1));
}

View view_for(const PreparedSystem& system, const Settings& settings) {
  if (settings.view) return {*settings.view, size_for(system.system(), settings)};
  const View whole = holding_set(system.default_view(size_for(system.system(), settings)), system.model(), settings);
  if (settings.center) return whole.zoomed(turn_of(system.system())(*settings.center), settings.zoom.value_or(1));
  if (settings.zoom) return aimed(whole, system.model(), settings, *settings.zoom);
  const std::optional<int> last = shape_iterations(system, settings);
  if (system.system().camera) return whole;
  return holding_pen(last && !system.model().final ? holding_shape(whole, system, settings, *last) : whole,
                     settings.line_width.value_or(0));
}

}  // namespace ifs
