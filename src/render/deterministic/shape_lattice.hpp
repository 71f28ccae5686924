#pragma once

#include <cstdint>
#include <vector>

#include "base/polygon.hpp"
#include "scene/canvas.hpp"

namespace ifs {

/// The images of a shape as one point in each cell of a lattice that they touch, so that an iteration takes the same
/// time however many they are.
class ShapeLattice {
 public:
  /// `reach` holds the images, in the model's coordinates.
  ShapeLattice(const Scene& scene, const Polygon& shape, const Box& reach);

  /// Goes on from the last call to so many iterations, at least 1, and plots the last. Returns the steps taken.
  std::uint64_t draw(int iterations, Canvas& canvas, const Progress& progress);

  /// Whether the view is too close for a cell to be smaller than a sample.
  [[nodiscard]] bool is_coarse() const { return scene_.to_sample.a > to_cell_.a; }

 private:
  struct Cell {
    std::uint8_t place = 0;  // 0 if it is empty, else where in it the point lies.
    Ink address = 0;
  };
  using Cells = std::vector<Cell>;

  void add(Cells& cells, Point p, double address) const;
  void add_shape(const Polygon& shape, Cells& cells) const;
  /// Calls `visit(image, map, address)` for the points of the next iteration.
  void for_each_image(auto visit) const;

  const Scene& scene_;
  Affine to_cell_;
  int columns_;
  int rows_;
  std::vector<Cells> cells_;  // For each set of successors.
  int iterations_ = 0;        // That `cells_` has had.
};

}  // namespace ifs
