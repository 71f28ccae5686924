#pragma once

#include "scene/look_ahead.hpp"
#include "system/enclosure.hpp"

namespace ifs {

inline constexpr double default_delta = 0.25;

/// Covers each blank sample for which some sequence of inverse maps keeps a part of it on the attractor until the piece
/// is smaller than `delta` samples. Fills `label` if there is one. Returns false, having covered nothing, if the
/// attractor cannot be enclosed, or its pieces overlap too much for the search to end soon.
bool cover_by_backtracking(const Scene& scene, const LookAhead& look_ahead, double delta, Field& field,
                           const Progress& progress);

}  // namespace ifs
