#pragma once

#include "scene/scene.hpp"

namespace ifs {

/// A point of the attractor, in samples, and the map that made it.
struct Site {
  Point point;
  int map = -1;
};

/// The point of the drawn part of an attractor that is nearest to `target`, to within `tolerance`, both in samples, by
/// branch and bound over its pieces. There must be no obstacle to enclosing it.
class NearestPoint {
 public:
  explicit NearestPoint(const Scene& scene);

  /// `guess` may be any site; a near one shortens the search.
  [[nodiscard]] Site to(Point target, double tolerance, const std::optional<Site>& guess = {}) const;

 private:
  const Scene& scene_;
  std::vector<Point> anchors_;  // For each set of predecessors.
};

}  // namespace ifs
