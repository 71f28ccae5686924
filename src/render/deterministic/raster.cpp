#include "render/deterministic/raster.hpp"

#include <algorithm>

namespace ifs {

void Raster::draw(std::span<const Point> vertices, Ink ink) {
  Box box = empty_box;
  double twice_area = 0;
  double total = 0;
  Point previous = vertices.back();
  for (const Point p : vertices) {
    box = including(box, p);
    // Absolute, so that the lobes of a figure of eight do not cancel.
    twice_area += std::abs(cross(previous - vertices[0], p - vertices[0]));
    total += p.x + p.y;
    previous = p;
  }
  if (!(std::abs(total) < 1e100) || !overlaps(box, scene_.frame())) return;
  if (std::floor(box.xmin) == std::floor(box.xmax) && std::floor(box.ymin) == std::floor(box.ymax))
    return canvas_.dot(vertices[0], ink);
  fill(vertices, ink);
  if (twice_area / 2 >= length({box.width(), box.height()})) return;
  for (const Point p : vertices) {
    line(previous, p, ink);
    previous = p;
  }
}

void Raster::line(Point from, Point to, Ink ink) {
  // Liang and Barsky's clipping, then steps of half a sample.
  const Point along = to - from;
  double enter = 0;
  double leave = 1;
  const auto clip = [&](double start, double change, double size) {
    if (change == 0) return;
    const auto [low, high] = std::minmax({-start / change, (size - start) / change});
    enter = std::max(enter, low);
    leave = std::min(leave, high);
  };
  clip(from.x, along.x, scene_.columns);
  clip(from.y, along.y, scene_.rows);
  if (enter > leave) return;
  const double span = (leave - enter) * std::max(std::abs(along.x), std::abs(along.y));
  const int steps = 1 + static_cast<int>(2 * std::min(span, longer_side(scene_.frame())));
  const auto at = [&](double step) { return from + (enter + (leave - enter) * step / steps) * along; };
  for (int i = 0; i <= steps; ++i) canvas_.dot(at(i), ink);
  // The detail needs more points, which must cover no more samples.
  for (int i = 0; i < steps * scene_.fineness; ++i) canvas_.dot_cell(at(1.0 * i / scene_.fineness), ink);
}

void Raster::scan(std::span<const Point> vertices, int fineness, auto span) {
  const auto [top, bottom] = std::ranges::minmax(vertices, {}, &Point::y);
  const auto first_center_from = [fineness](double place, int size) {
    return static_cast<int>(std::clamp(std::ceil(place * fineness - 0.5), 0.0, 1.0 * size * fineness));
  };
  for (int row = first_center_from(top.y, scene_.rows); row < first_center_from(bottom.y, scene_.rows); ++row) {
    const double y = (row + 0.5) / fineness;
    crossings_.clear();
    Point from = vertices.back();
    for (const Point to : vertices) {
      if ((from.y <= y) != (to.y <= y)) crossings_.push_back(x_at(from, to, y));
      from = to;
    }
    std::ranges::sort(crossings_);
    for (std::size_t i = 0; i + 1 < crossings_.size(); i += 2)
      span(row, first_center_from(crossings_[i], scene_.columns), first_center_from(crossings_[i + 1], scene_.columns));
  }
}

void Raster::fill(std::span<const Point> vertices, Ink ink) {
  scan(vertices, 1, [&](int row, int first, int last) { canvas_.fill_samples(row, first, last, ink); });
  if (scene_.fineness > 0)
    scan(vertices, scene_.fineness, [&](int row, int first, int last) { canvas_.fill_cells(row, first, last, ink); });
}

}  // namespace ifs
