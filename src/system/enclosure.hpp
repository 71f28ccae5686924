#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "base/linear.hpp"

namespace ifs {

struct Model;

/// Why the pieces of this model's attractor cannot be bounded, naming a map; none if they can. They can if the system
/// is affine and 2D, and every long enough composition of its maps contracts.
std::optional<std::string> find_obstacle_to_enclosing(const Model& model);

/// A convex polygon that is proved to contain an attractor, and fits it closely.
class Enclosure {
 public:
  /// The model must have no `obstacle_to_enclosing`.
  explicit Enclosure(const Model& model);

  [[nodiscard]] const Disc& disc() const { return disc_; }
  [[nodiscard]] const Box& box() const { return box_; }

  /// An upper bound on the diameter of the attractor's image under `map`.
  [[nodiscard]] double diameter(const Affine& map) const { return 2 * disc_.radius * lipschitz(map); }

  /// False only if the attractor's image under `map`, which may be singular, misses `target`.
  [[nodiscard]] bool may_meet(const Affine& map, const Box& target) const;

  /// A lower bound on the distance from `p` to that image.
  [[nodiscard]] double distance(const Affine& map, Point p) const;

 private:
  static constexpr int sides = 12;

  /// By coordinate, so that the compiler tests several sides at once.
  struct Points {
    std::array<double, sides> x, y;

    Point operator[](int i) const { return {x[i], y[i]}; }
    void set(int i, Point p) { x[i] = p.x, y[i] = p.y; }
  };

  Points normals_{};
  std::array<double, sides> offsets_{};
  Points corners_{};
  Disc disc_;
  Box box_ = empty_box;
};

}  // namespace ifs
