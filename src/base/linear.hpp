// Arithmetic on points and affine maps.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

#include "ifs/geometry.hpp"

namespace ifs {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr Point operator+(Point p, Point q) { return {p.x + q.x, p.y + q.y}; }
constexpr Point operator-(Point p, Point q) { return {p.x - q.x, p.y - q.y}; }
constexpr Point operator*(double k, Point p) { return {k * p.x, k * p.y}; }
constexpr double dot(Point p, Point q) { return p.x * q.x + p.y * q.y; }
constexpr double cross(Point p, Point q) { return p.x * q.y - p.y * q.x; }
constexpr double length_squared(Point p) { return dot(p, p); }
inline double length(Point p) { return std::sqrt(dot(p, p)); }
inline Point unit_vector(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// `outer` after `inner`.
constexpr Affine operator*(const Affine& outer, const Affine& inner) {
  const Point shift = outer({inner.e, inner.f});
  return {outer.a * inner.a + outer.b * inner.c,
          outer.a * inner.b + outer.b * inner.d,
          outer.c * inner.a + outer.d * inner.c,
          outer.c * inner.b + outer.d * inner.d,
          shift.x,
          shift.y};
}

constexpr Affine translation(Point by) { return {1, 0, 0, 1, by.x, by.y}; }
constexpr Affine scaling(double factor) { return {factor, 0, 0, factor, 0, 0}; }
/// Anticlockwise, by a share of a full turn.
inline Affine rotation(double turns) {
  const Point u = unit_vector(2 * std::numbers::pi * turns);
  return {u.x, -u.y, u.y, u.x, 0, 0};
}
constexpr double determinant(const Affine& m) { return m.a * m.d - m.b * m.c; }

/// The image of a direction: the map without its translation.
constexpr Point linear_part(const Affine& m, Point v) { return {m.a * v.x + m.b * v.y, m.c * v.x + m.d * v.y}; }

constexpr Affine inverse(const Affine& m) {
  const double det = determinant(m);
  const Affine linear{m.d / det, -m.b / det, -m.c / det, m.a / det, 0, 0};
  return linear * translation({-m.e, -m.f});
}

/// The largest singular value.
inline double lipschitz(const Affine& m) {
  return (length({m.a + m.d, m.c - m.b}) + length({m.a - m.d, m.c + m.b})) / 2;
}

/// A singular value decomposition: the direction `source` goes to `major` times the direction `target`, and the one at
/// right angles to it shrinks by `minor`, which is negative for a reflection.
struct Axes {
  double major;
  double minor;
  Point source;
  Point target;
};

inline Axes axes(const Affine& m) {
  const double turn = std::atan2(m.c - m.b, m.a + m.d);
  const double mirror = std::atan2(m.c + m.b, m.a - m.d);
  const double major = lipschitz(m);
  return {major, major > 0 ? determinant(m) / major : 0, unit_vector((mirror - turn) / 2),
          unit_vector((mirror + turn) / 2)};
}

constexpr Point perpendicular(Point p) { return {-p.y, p.x}; }

/// The map with both singular values raised to at least `least`, so that it has an inverse. `pivot` keeps its image.
inline Affine thickened(const Affine& m, double least, Point pivot) {
  const Axes old = axes(m);
  if (std::abs(old.minor) >= least) return m;
  const Point u = std::max(old.major, least) * old.target;
  const Point v = least * perpendicular(old.target);
  const Point s = old.source;
  const Affine linear{u.x * s.x - v.x * s.y, u.x * s.y + v.x * s.x, u.y * s.x - v.y * s.y, u.y * s.y + v.y * s.x, 0, 0};
  return translation(m(pivot) - linear(pivot)) * linear;
}

inline constexpr Box empty_box{infinity, infinity, -infinity, -infinity};

constexpr Box including(const Box& box, Point p) {
  return {std::min(box.xmin, p.x), std::min(box.ymin, p.y), std::max(box.xmax, p.x), std::max(box.ymax, p.y)};
}
constexpr Box joined(const Box& p, const Box& q) {
  return {std::min(p.xmin, q.xmin), std::min(p.ymin, q.ymin), std::max(p.xmax, q.xmax), std::max(p.ymax, q.ymax)};
}
/// Its sides are negative if the two do not overlap.
constexpr Box intersection(const Box& p, const Box& q) {
  return {std::max(p.xmin, q.xmin), std::max(p.ymin, q.ymin), std::min(p.xmax, q.xmax), std::min(p.ymax, q.ymax)};
}
constexpr Box grown(const Box& box, double by) { return {box.xmin - by, box.ymin - by, box.xmax + by, box.ymax + by}; }
constexpr Box box_around(Point center, double half_width, double half_height) {
  return {center.x - half_width, center.y - half_height, center.x + half_width, center.y + half_height};
}
constexpr bool contains(const Box& box, Point p) {
  return p.x >= box.xmin && p.x <= box.xmax && p.y >= box.ymin && p.y <= box.ymax;
}
constexpr bool overlaps(const Box& p, const Box& q) {
  return p.xmin <= q.xmax && q.xmin <= p.xmax && p.ymin <= q.ymax && q.ymin <= p.ymax;
}
constexpr double longer_side(const Box& box) { return std::max(box.width(), box.height()); }
constexpr std::array<Point, 4> corners(const Box& b) {
  return {{{b.xmin, b.ymin}, {b.xmax, b.ymin}, {b.xmax, b.ymax}, {b.xmin, b.ymax}}};
}

/// The smallest box around the image of `box`.
inline Box image_box(const Affine& m, const Box& box) {
  const double w = box.width() / 2;
  const double h = box.height() / 2;
  return box_around(m(box.center()), std::abs(m.a) * w + std::abs(m.b) * h, std::abs(m.c) * w + std::abs(m.d) * h);
}

using Point3 = std::array<double, 3>;

constexpr Point3 transformed(const Affine3& map, const Point3& p) {
  const auto& m = map.matrix;
  return {m[0] * p[0] + m[1] * p[1] + m[2] * p[2] + map.translation[0],
          m[3] * p[0] + m[4] * p[1] + m[5] * p[2] + map.translation[1],
          m[6] * p[0] + m[7] * p[1] + m[8] * p[2] + map.translation[2]};
}

/// A map of the plane as one of space that flattens z.
constexpr Affine3 embedded(const Affine& m) { return {{m.a, m.b, 0, m.c, m.d, 0, 0, 0, 0}, {m.e, m.f, 0}}; }

Affine3 operator*(const Affine3& outer, const Affine3& inner);
/// Anticlockwise about x, y or z.
Affine3 rotation_about(int axis, double degrees);
double determinant(const Affine3& map);
double lipschitz(const Affine3& map);

/// None if 1 is an eigenvalue.
std::optional<Point3> fixed_point(const Affine3& map);

inline std::optional<Point> fixed_point(const Affine& map) {
  const auto p = fixed_point(embedded(map));
  return p ? std::optional<Point>({(*p)[0], (*p)[1]}) : std::nullopt;
}

}  // namespace ifs
