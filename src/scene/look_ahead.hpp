#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace ifs {

/// Criterion (5): of all sequences of tau inverse maps, the one that leaves a point nearest to where it was tells which
/// inverse to apply. All coordinates are the model's.
class LookAhead {
 public:
  /// Throws Error if there are too many sequences.
  LookAhead(const Scene& scene, int tau);

  /// The squared distance for the best sequence that starts with the inverse of `map`.
  [[nodiscard]] double score(Point p, int map) const {
    const Point first = inverses_[map](p);
    double best = infinity;
    for (const Affine& rest : rests_[predecessors_.set_of[map]]) best = std::min(best, length_squared(rest(first) - p));
    return best;
  }

  /// The map with the lowest score; of equals, the first.
  [[nodiscard]] int choose(Point p, const std::vector<int>& maps) const;

  /// A singular map is thickened to about a sample, so that it has one.
  [[nodiscard]] const Affine& inverse_of(int map) const { return inverses_[map]; }
  [[nodiscard]] const SetFamily& predecessors() const { return predecessors_; }
  /// The most sequences that one call of `score` tries.
  [[nodiscard]] std::size_t breadth() const { return breadth_; }

 private:
  const SetFamily& predecessors_;
  std::vector<Affine> inverses_;
  std::vector<std::vector<Affine>> rests_;  // For each set of predecessors, its sequences of tau - 1, precomposed.
  std::size_t breadth_ = 1;
};

}  // namespace ifs
