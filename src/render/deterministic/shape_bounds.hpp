#pragma once

#include <algorithm>
#include <vector>

#include "base/polygon.hpp"
#include "system/model.hpp"

namespace ifs {

/// A shape of the system's, in the model's coordinates. Throws Error if it is too far away.
Polygon shape_in_model(const Model& model, Polygon shape);

/// Where a shape's images lie after each number of iterations, in the model's coordinates. Under affine maps that is
/// a bound; under nonlinear ones, the box of a sample.
class ShapeBounds {
 public:
  ShapeBounds(const Model& model, const Polygon& shape);

  [[nodiscard]] const Box& after(int iterations) const {
    return boxes_[std::min<std::size_t>(iterations, boxes_.size() - 1)];
  }
  /// After any number from `first` to `last`.
  [[nodiscard]] Box between(int first, int last) const;
  [[nodiscard]] Box of_all() const { return between(0, static_cast<int>(boxes_.size())); }

 private:
  std::vector<Box> boxes_;  // The last stands for all later ones.
};

}  // namespace ifs
