// The closure of a few points of the attractor under the maps. Time and memory keep in step with the picture, since one
// exact point is held for each cell of a lattice finer than the samples, and only the points in newly reached cells go
// on to the next iteration. Rounding the points to the cells would drift off the attractor.
#pragma once

#include <climits>
#include <functional>
#include <vector>

#include "scene/scene.hpp"

namespace ifs {

struct ClosureOptions {
  int max_iterations = INT_MAX;
  /// Across a sample. By default as many as are affordable, from 3 to 16.
  std::optional<int> cells{};
  /// Where the attractor is followed only inside an ellipse, add what a long orbit would show outside it.
  bool outskirts = false;
  /// Told the point of each newly reached cell.
  std::function<void(const OrbitPoint&)> on_new{};
};

/// Fills `covered`, and `label` if the field has that layer, and adds to the field's work and warnings.
void cover_closure(const Scene& scene, const ClosureOptions& options, Field& field, const Progress& progress = {});

/// The points on a lattice with this many cells along the attractor, whatever the view; outskirts included.
std::vector<OrbitPoint> coarse_closure(const Scene& scene, int cells);

}  // namespace ifs
