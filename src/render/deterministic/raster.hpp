#pragma once

#include <span>
#include <vector>

#include "scene/canvas.hpp"

namespace ifs {

/// Draws points, segments and polygons, given in samples.
class Raster {
 public:
  Raster(const Scene& scene, Canvas& canvas) : scene_(scene), canvas_(canvas) {}

  /// Covers the samples whose centres are inside, by the even-odd rule. What is thinner than a sample would vanish that
  /// way, so it covers the samples that its outline crosses.
  void draw(std::span<const Point> vertices, Ink ink);

  /// The same without the outline, for one of many small parts of a shape.
  void fill(std::span<const Point> vertices, Ink ink);

 private:
  void line(Point from, Point to, Ink ink);
  /// Calls `span(row, first, last)` for the centres inside, on a grid with this many squares across a sample.
  void scan(std::span<const Point> vertices, int fineness, auto span);

  const Scene& scene_;
  Canvas& canvas_;
  std::vector<double> crossings_;
};

/// The x at height `y` of the line through two points of different heights.
inline double x_at(Point from, Point to, double y) { return from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x); }

}  // namespace ifs
