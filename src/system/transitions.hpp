#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "system/graph.hpp"

namespace ifs {

/// Picks the map that follows another in constant time, by Walker's alias method. The arrays are flat so that the SIMD
/// kernel can read them too.
struct Transitions {
  Transitions() = default;
  /// Picks from `choices.of(map)` in proportion to `probability`, times `xaos[map]` if that is there and not empty.
  Transitions(const SetFamily& choices, const std::vector<double>& probability,
              const std::vector<std::vector<double>>& xaos = {});

  /// For each map: where its table starts, or -1 if nothing may follow it, and log2 of the table's size.
  std::vector<std::int32_t> start;
  std::vector<std::int32_t> bits;
  /// For each slot: `first` is picked if 31 random bits are below `threshold`, else `second`.
  std::vector<std::int32_t> threshold;
  std::vector<std::int32_t> first;
  std::vector<std::int32_t> second;

  [[nodiscard]] bool ends(int map) const { return start[map] < 0; }

  [[nodiscard]] int after(int map, std::uint32_t random) const {
    const std::size_t slot = start[map] + (random >> (32 - bits[map]));
    // Indexed, since a branch would be mispredicted.
    const std::array both{second[slot], first[slot]};
    return both[static_cast<std::int32_t>((random << bits[map]) >> 1) < threshold[slot] ? 1 : 0];
  }
};

}  // namespace ifs
