#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace ifs {

/// A coarse net of exact points of the attractor, by which an orbit can tell that it has left it, or has hit it.
class Net {
 public:
  explicit Net(const Scene& scene);

  /// A point that one of a set of predecessors made, about the nearest to `p`. The set -1 stands for all maps.
  [[nodiscard]] const OrbitPoint& nearest(int set, Point p) const;
  /// The size of the mesh at `p`: it widens away from the attractor's usual points.
  [[nodiscard]] double mesh_at(Point p) const;
  /// Holds all the points but far outliers.
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] Point middle() const { return core_.center(); }

 private:
  [[nodiscard]] std::size_t cell_of(Point p) const;
  [[nodiscard]] std::vector<int> spread(const std::vector<int>& members) const;

  int cells_;  // Across the core.
  int border_;
  int side_;
  Box core_;
  Box box_ = empty_box;
  double mesh_;
  std::vector<OrbitPoint> points_;
  std::vector<std::vector<int>> nearest_;  // For all maps and then for each set: an index of `points_` in each cell.
};

}  // namespace ifs
