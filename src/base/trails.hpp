#pragma once

#include "base/polygon.hpp"

namespace ifs {

/// Joins lines, each of two or more points, end to end into as few as can be. Ends meet if they are within `tolerance`,
/// and far nearer than their lines are long.
std::vector<Polygon> joined_lines(const std::vector<Polygon>& lines, double tolerance);

}  // namespace ifs
