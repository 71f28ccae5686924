#pragma once

#include "scene/look_ahead.hpp"
#include "system/enclosure.hpp"

namespace ifs {

inline constexpr double default_delta = 0.25;

/// Covers each sample for which some sequence of inverse maps keeps a part of it on the attractor until the piece is
/// smaller than `delta` samples. Fills `label` if the scene traces maps. Throws Error if the work gets out of hand.
void cover_by_backtracking(const Scene& scene, const Enclosure& enclosure, const LookAhead& look_ahead, double delta,
                           Field& field, const Progress& progress);

}  // namespace ifs
