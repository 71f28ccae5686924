#pragma once

#include <vector>

#include "scene/escape_problem.hpp"
#include "scene/warp.hpp"

namespace ifs::escape_field {

/// The buffer works on squares of this many nodes a side.
inline constexpr int tile_side = 16;

/// One direction of a lattice.
struct Axis {
  Axis() = default;
  Axis(double low, double high, double pitch);

  double start = 0;          ///< Of the core.
  double per_unit = 1;       ///< Cells in a unit of length, in the core.
  int before = 0;            ///< Nodes before the core.
  int core = 0;              ///< Cells in it.
  std::vector<float> nodes;  ///< Their coordinates; a whole number of tiles.

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  /// For a coordinate from -1 to 1: from 0 up to the last node.
  [[nodiscard]] double place_of(double coordinate) const {
    return before + warped((coordinate - start) * per_unit, core);
  }
};

/// The nodes at which the grid and the buffer store the field. They cover the whole disc, as the paper requires, but
/// finely only over the attractor. Views are drawn from them by following the inverse maps until the cells are small
/// enough, so a view need not contain the disc.
struct Lattice {
  /// `attractor` is in the model's coordinates.
  Lattice(const EscapeProblem& problem, const Box& attractor, int bytes_per_node);

  Axis x;
  Axis y;
  Box core_box;      ///< The attractor's, in the disc's coordinates.
  double pitch = 1;  ///< In the core.
  /// Beside the attractor, a composition is fine enough to be looked up if it shrinks lengths by this factor.
  double fine_scale = 1;
  /// The same, away from the attractor, where the field is smooth.
  double smooth_scale = 1;
  /// False under a cap so low that even the narrowest image of the disc is many cells wide.
  bool misses_detail = true;

  [[nodiscard]] std::size_t size() const { return x.nodes.size() * y.nodes.size(); }
  [[nodiscard]] std::size_t index(int column, int row) const {
    return static_cast<std::size_t>(row) * x.nodes.size() + column;
  }
};

}  // namespace ifs::escape_field
