#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/linear.hpp"

namespace ifs {

using Polygon = std::vector<Point>;
using Triangle = std::array<Point, 3>;

/// Anticlockwise.
Polygon convex_hull(Polygon points);

/// From a convex, anticlockwise polygon; 0 inside it.
double distance_outside(std::span<const Point> hull, Point p);

inline Box box_of(std::span<const Point> points) {
  Box box = empty_box;
  for (const Point p : points) box = including(box, p);
  return box;
}

}  // namespace ifs
