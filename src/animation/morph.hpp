#pragma once

#include "base/linear.hpp"
#include "ifs/prepared.hpp"

namespace ifs {

/// The systems between two others.
class Morph {
 public:
  /// Throws Error if one is 3D and the other cannot be.
  Morph(const PreparedSystem& from, const PreparedSystem& to);

  /// Has an attractor. At 0 and 1 it is the very system that was given.
  [[nodiscard]] System at(double share) const;

  /// One end, in a form that can be mixed with the other.
  struct End {
    System system;
    Point3 center{};  ///< Of the attractor, whose place and size are mixed apart from its shape.
    double size = 1;
  };
  /// A map of each end, by their indices; -1 stands for the identity. One that has no partner is paired with a map
  /// that has one already, as whose twin it starts or ends with no weight.
  struct Pair {
    std::array<int, 2> maps;
    std::array<bool, 2> weighs{true, true};
  };

 private:
  [[nodiscard]] Map mixed_map(const Map& from, const Map& to, double share) const;
  [[nodiscard]] System between(double share) const;

  std::array<System, 2> given_;
  std::array<End, 2> ends_;
  bool flames_;
  std::vector<Pair> pairs_;
};

}  // namespace ifs
