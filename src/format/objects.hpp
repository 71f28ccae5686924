// A map that is written with keys.
#pragma once

#include <vector>

#include "format/rows.hpp"

namespace ifs {

/// If keys name the numbers or the parts of the map in `items`, rewrites its row by them. Returns the places of the
/// numbers that are no part of it.
std::vector<Line> read_keys(Items items, Row& row);

}  // namespace ifs
