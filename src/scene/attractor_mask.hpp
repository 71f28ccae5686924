#pragma once

#include "scene/closure.hpp"
#include "scene/footprint_search.hpp"

namespace ifs {

/// The samples that the attractor touches, for the algorithms whose result is a field around it. No threshold on such a
/// field would do: it gives a line of uneven thickness, and for a Julia set the whole inside.
inline Field attractor_mask(const Scene& scene, ClosureOptions fallback = {}) {
  Field mask = scene.coverage_field();
  // In samples. A smaller one takes longer, and drops under a hundredth of the samples.
  constexpr double delta = 0.4;
  fallback.outskirts = true;
  // So many maps fill a sample from all sides, and each finer cell would cost them all.
  constexpr int many_maps = 64;
  if (scene.model.size() > many_maps) fallback.cells = 1;
  if (scene.model.nonlinear || !cover_by_backtracking(scene, LookAhead(scene, 1), delta, mask, {}))
    cover_closure(scene, fallback, mask);
  return mask;
}

}  // namespace ifs
