#pragma once

#include "scene/closure.hpp"
#include "scene/footprint_search.hpp"

namespace ifs {

/// The samples that the attractor touches, for the algorithms whose result is a field around it. No threshold on such a
/// field would do: it gives a line of uneven thickness, and for a Julia set the whole inside.
inline Field attractor_mask(const Scene& scene, ClosureOptions fallback = {}) {
  Field mask = scene.coverage_field();
  fallback.outskirts = true;
  if (scene.model.nonlinear || !cover_by_backtracking(scene, LookAhead(scene, 1), default_delta, mask, {}))
    cover_closure(scene, fallback, mask);
  return mask;
}

}  // namespace ifs
