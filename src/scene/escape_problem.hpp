// The field of Hepting and Hart, "The Escape Buffer: Efficient Computation of Escape Time for Linear Fractals",
// Definition 4.5, as the tree, the grid and the buffer all see it: in coordinates in which the disc is the unit disc.
#pragma once

#include <optional>
#include <vector>

#include "scene/scene.hpp"

namespace ifs {

struct EscapeProblem {
  /// `disc` is in the model's coordinates.
  EscapeProblem(const Scene& seen, const Disc& disc, std::optional<int> iterations);

  const Scene& scene;
  Affine from_model;
  Affine from_sample;
  double sample_size;
  double slowest;  ///< The largest Lipschitz constant.
  int cap;         ///< On escape time.
  bool resolves;   ///< Whether the cap is high enough for what reaches it to be within a sample of the attractor.

  std::vector<Affine> forward;
  std::vector<Affine> inverse;
  /// The index map shows the last map of the longest stay. That would nearly always be a slow one, such as the fern's,
  /// so a slow map's label is provisional: stored as -1 - label, and replaced by that of the last fast map before it.
  std::vector<float> label;
  /// The distinct sets of predecessors, each of which has a field of its own: the maximum over its maps.
  /// `root_set`, the maps that are drawn, is one of them or follows them.
  SetFamily sets;
  int stored_sets;
  int root_set;
};

/// The label of a sequence, from those of its first and its last part.
inline float joined_label(float first, float last) { return last < 0 && first >= 0 ? first : last; }
inline constexpr float no_label = -1;

/// Equation (10), from the squared distances from the centre of a point and of its image outside the disc.
inline double residue(double before, double after) {
  before = std::max(before, 1e-300);
  return std::log(before) / std::log(before / after);
}

}  // namespace ifs
