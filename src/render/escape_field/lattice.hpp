#pragma once

#include <cstdint>
#include <vector>

#include "base/assert.hpp"
#include "scene/escape_problem.hpp"
#include "scene/warp.hpp"

namespace ifs::escape_field {

/// The nodes at which the grid and the buffer store the field, once for each set of predecessors. They cover the whole
/// region, as the paper requires, but finely only over the attractor.
class Lattice {
 public:
  /// A place among the nodes.
  struct Cell {
    std::uint32_t corner;  ///< The node below and to the left.
    float across;
    float up;
  };

  explicit Lattice(const EscapeProblem& problem);

  [[nodiscard]] std::size_t size() const { return times.size(); }
  [[nodiscard]] int set_of(std::size_t node) const {
    return static_cast<int>(node / x_.nodes.size() / y_.nodes.size());
  }
  [[nodiscard]] Point point_of(std::size_t node) const {
    return {x_.nodes[node % x_.nodes.size()], y_.nodes[node / x_.nodes.size() % y_.nodes.size()]};
  }
  /// The distance between nodes over the attractor.
  [[nodiscard]] double pitch() const { return 1 / x_.per_unit; }

  /// For a point of the region.
  [[nodiscard]] Cell cell_at(int set, Point p) const {
    const Point place{x_.place_of(p.x), y_.place_of(p.y)};
    const auto column = static_cast<int>(place.x);
    const auto row = static_cast<int>(place.y);
    IFS_ASSERT(column >= 0 && row >= 0 && column + 1 < std::ssize(x_.nodes) && row + 1 < std::ssize(y_.nodes));
    return {static_cast<std::uint32_t>((set * y_.nodes.size() + row) * x_.nodes.size() + column),
            static_cast<float>(place.x - column), static_cast<float>(place.y - row)};
  }

  template <class T>
  [[nodiscard]] std::array<T, 4> corners(const std::vector<T>& layer, const Cell& cell) const {
    const T* lower = &layer[cell.corner];
    const T* upper = lower + x_.nodes.size();
    return {lower[0], lower[1], upper[0], upper[1]};
  }

  /// The time is bilinear, and the step is that of the nearest node.
  [[nodiscard]] Escape at(const Cell& cell) const {
    const auto [a, b, c, d] = corners(times, cell);
    const float lower = a + cell.across * (b - a);
    const float upper = c + cell.across * (d - c);
    const std::size_t nearest = cell.corner + (cell.across > 0.5F ? 1 : 0) + (cell.up > 0.5F ? x_.nodes.size() : 0);
    return {lower + cell.up * (upper - lower), steps[nearest]};
  }

  void store(std::size_t node, Escape escape) {
    times[node] = escape.time;
    steps[node] = escape.step;
  }

  /// For each cell, by its corner: 1 if the field bends so much about it that interpolation cannot be trusted.
  [[nodiscard]] std::vector<std::uint8_t> find_rough_cells() const;
  /// The corners of the cells under the part of a box that is in the region; none if they are more than `most`.
  [[nodiscard]] std::vector<std::uint32_t> cells_under(int set, const Box& box, std::size_t most) const;

  std::vector<float> times;
  std::vector<int> steps;  ///< Of the index map.

 private:
  struct Axis {
    Axis() = default;
    Axis(double low, double core_low, double core_high, double high, double pitch);

    [[nodiscard]] double place_of(double coordinate) const {
      return before + warped((coordinate - start) * per_unit, core);
    }

    double start = 0;     // Of the core.
    double per_unit = 1;  // Cells in a unit of length, in the core.
    int before = 0;       // Nodes before the core.
    int core = 0;         // Cells in it.
    std::vector<double> nodes;
  };

  Box reach_;
  Axis x_;
  Axis y_;
};

}  // namespace ifs::escape_field
