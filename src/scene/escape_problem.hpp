// Continuous escape time: Definition 4.5 of Hepting and Hart, "The Escape Buffer: Efficient Computation of Escape Time
// for Linear Fractals", with any region in place of their disc, and every branch of an inverse in place of their one.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "scene/inverses.hpp"
#include "scene/region.hpp"

namespace ifs {

/// An escape time, and the step that the index map shows for it.
struct Escape {
  float time = 0;
  int step = -1;
};

/// The field that the tree, the grid and the buffer all compute, in the model's coordinates.
class EscapeProblem {
 public:
  /// One step of a backward orbit: the inverse of a map.
  struct Step {
    int map;
    int outermost;   ///< Applied last: `map`, or an isometry that is joined to it.
    int next_set;    ///< Of the steps that may come after.
    Affine inverse;  ///< If the map is affine.
    bool slow;
  };

  /// The region is the given disc, or else an automatic one. The cap is `iterations`, or else equation (12).
  EscapeProblem(const Scene& seen, const std::optional<Disc>& disc, std::optional<int> iterations);
  /// With this very disc, whether or not it holds its images.
  EscapeProblem(const Scene& seen, const Disc& ball);

  const Scene& scene;
  Region region{Disc{}};
  bool nested = false;   ///< Whether the region holds its images.
  double slowest = 0;    ///< The largest Lipschitz constant, or a stand-in where that is not below 1.
  int cap = 0;           ///< On escape time.
  bool resolves = true;  ///< Whether the cap is as high as equation (12) asks.

  std::vector<Step> steps;
  /// The distinct sets of predecessors, each of which has a field of its own: the maximum over its steps. `root_set`,
  /// the steps that are drawn, is one of those or follows them.
  std::vector<std::vector<int>> sets;
  int stored_sets = 0;
  int root_set = 0;

  /// Calls `inside(step, preimage, squared gauge)` for each preimage of `p`, a point of the region, that is in the
  /// region too. If there is none, returns the residue of equation (10): the part of one more step for which `p` stays.
  std::optional<Escape> step_back(int set, Point p, auto inside) const {
    double nearest = infinity;
    int nearest_step = -1;
    const auto visit = [&](int step, Point preimage) {
      const double gauge = region.gauge_squared(preimage);
      if (gauge <= 1) inside(step, preimage, gauge);
      nearest_step = gauge < nearest ? step : nearest_step;
      nearest = std::min(nearest, gauge);
    };
    for (const int step : candidates(set, p)) {
      if (!inverses_) {
        visit(step, steps[step].inverse(p));
      } else {
        inverses_->for_each(steps[step].map, p, [&](Point preimage, int /*branch*/) { visit(step, preimage); });
      }
    }
    if (nearest <= 1) return std::nullopt;
    const auto before = static_cast<float>(std::max(region.gauge_squared(p), 1e-30));
    const auto after = static_cast<float>(std::min(nearest, 1e30));
    return Escape{nearest_step < 0 || before >= 1 ? 0 : 1 / (1 - std::log(after) / std::log(before)), nearest_step};
  }

  /// The index map shows the last step of the longest stay. That would nearly always be a slow one, such as the fern's,
  /// so a slow step gives way to the last fast one before it.
  [[nodiscard]] int shown_step(int earlier, int later) const {
    return later < 0 || (earlier >= 0 && steps[later].slow && !steps[earlier].slow) ? earlier : later;
  }
  [[nodiscard]] float label_of(int step) const {
    return step < 0 ? 0 : static_cast<float>(scene.model.maps[steps[step].outermost].color);
  }

 private:
  void list_steps(bool join_isometries);
  void finish(std::optional<int> iterations);
  void index_steps();
  /// Those of a set's steps that may matter at `p`.
  [[nodiscard]] const std::vector<int>& candidates(int set, Point p) const {
    return index_[set].empty() ? sets[set] : index_[set][square_of(p)];
  }
  [[nodiscard]] int square_of(Point p) const;

  std::optional<Inverses> inverses_;                  // If the system is nonlinear.
  std::vector<std::vector<std::vector<int>>> index_;  // For each large set, each square of a grid over the region.
};

}  // namespace ifs
