#include "base/polygon.hpp"

namespace ifs {
namespace {

double distance_to_segment(Point p, Point from, Point to) {
  const double span = length_squared(to - from);
  const double along = span > 0 ? std::clamp(dot(p - from, to - from) / span, 0.0, 1.0) : 0;
  return length(p - from - along * (to - from));
}

}  // namespace

Polygon convex_hull(Polygon points) {
  // Andrew's monotone chain.
  std::ranges::sort(points, {}, [](Point p) { return std::pair(p.x, p.y); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < 3) return points;
  Polygon hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t start = hull.size();
    for (const Point p : points) {
      while (hull.size() >= start + 2 && cross(hull.back() - hull.end()[-2], p - hull.back()) <= 0) hull.pop_back();
      hull.push_back(p);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

double distance_outside(std::span<const Point> hull, Point p) {
  double nearest = infinity;
  Point from = hull.back();
  for (const Point to : hull) {
    if (hull.size() < 3 || cross(to - from, p - from) <= 0)
      nearest = std::min(nearest, distance_to_segment(p, from, to));
    from = to;
  }
  return nearest == infinity ? 0 : nearest;
}

}  // namespace ifs
