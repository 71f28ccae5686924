#pragma once

#include "scene/look_ahead.hpp"

namespace ifs {

/// As `cover_by_backtracking`, for the systems that it cannot take: nonlinear, non-contracting or heavily overlapping.
void cover_by_net_search(const Scene& scene, const LookAhead& look_ahead, double delta, Field& field,
                         const Progress& progress);

}  // namespace ifs
