#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace ifs {

/// The inverse of each map of an affine model. A singular map has none, so it is first thickened until its image of the
/// attractor is about a sample wide.
inline std::vector<Affine> inverse_maps(const Scene& scene) {
  Box box = empty_box;
  for (const OrbitPoint& seed : scene.model.seeds) box = including(box, seed.point());
  const double least = std::clamp(scene.sample_size() / std::max(longer_side(box), 1e-6), 1e-12, 0.05);
  std::vector<Affine> inverses;
  for (const Transform& t : scene.model.maps) {
    const bool singular = t.contraction < 1e-12 || std::abs(determinant(t.affine)) < 1e-12 * t.contraction;
    inverses.push_back(inverse(singular ? thickened(t.affine, least, box.center()) : t.affine));
  }
  return inverses;
}

}  // namespace ifs
