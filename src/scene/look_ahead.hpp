#pragma once

#include <vector>

#include "scene/inverses.hpp"

namespace ifs {

/// Criterion (5) of Valantinas and Zumbakis: of all sequences of tau inverse maps, the one that leaves a point nearest
/// to where it was tells which inverse to apply. All coordinates are the model's.
class LookAhead {
 public:
  /// One step back.
  struct Choice {
    int map = -1;  ///< -1 if the point has no preimage.
    Point preimage{};
    int branch = 0;
  };

  /// Throws Error if there are too many sequences.
  LookAhead(const Scene& scene, int tau);

  /// The squared distance from `p` for the best sequence that starts with `preimage`, one of those under `map`.
  [[nodiscard]] double score(Point p, int map, Point preimage) const {
    if (rests_.empty()) return search(p, map, preimage, tau_ - 1);
    double best = infinity;
    for (const Affine& rest : rests_[predecessors_.set_of[map]])
      best = std::min(best, length_squared(rest(preimage) - p));
    return best;
  }

  /// The step with the lowest score; of equals, the first.
  [[nodiscard]] Choice choose(Point p, const std::vector<int>& maps) const;

  [[nodiscard]] const Inverses& inverses() const { return inverses_; }
  [[nodiscard]] const SetFamily& predecessors() const { return predecessors_; }
  /// About how many affine maps one call of `score` costs.
  [[nodiscard]] std::size_t breadth() const { return breadth_; }

 private:
  [[nodiscard]] double search(Point p, int map, Point preimage, int steps) const;

  const SetFamily& predecessors_;
  Inverses inverses_;
  int tau_;
  /// In an affine system: for each set of predecessors, its sequences of tau - 1, precomposed.
  std::vector<std::vector<Affine>> rests_;
  std::size_t breadth_ = 1;
};

}  // namespace ifs
