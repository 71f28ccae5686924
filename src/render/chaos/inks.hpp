#pragma once

#include <cstdint>
#include <vector>

#include "system/model.hpp"

namespace ifs::chaos {

/// What a point counts for, if its map has this opacity.
double strength_of(double opacity);

/// What a point adds to its cell, by its map and its address: red, green, blue and alpha in 16 bits each, lowest first.
/// They are whole numbers of 255ths, rounded down as in flam3; so sums are exact, in any order.
struct Inks {
  Inks(const Model& model, const Look& look);

  int steps;  ///< Into which the addresses from 0 to 1 are cut.
  /// For each opacity, the inks at the addresses from 0 to 1: one more than `steps`.
  std::vector<std::uint64_t> table;
  std::vector<int> first_of_map;
};

}  // namespace ifs::chaos
