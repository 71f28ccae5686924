#pragma once

#include "scene/closure.hpp"
#include "scene/footprint_search.hpp"
#include "scene/net_search.hpp"
#include "scene/obstacles.hpp"
#include "scene/zoom.hpp"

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
  // Where pieces cannot be bounded, the closure's cells do not shrink with the view, but the net search is as good
  // there.
  constexpr double sparse_beyond = 8;
  const Model& model = scene.model;
  if (model.obstacle_to_enclosing() && model.extent().whole && magnification(scene) > sparse_beyond &&
      !obstacle_to_inverting(model)) {
    cover_by_net_search(scene, LookAhead(scene, 1), delta, mask, {});
    mask.warnings.clear();
  }
  return mask;
}

}  // namespace ifs
