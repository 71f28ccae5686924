#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace ifs {

/// A label in one byte, where 0 is none. Where parts overlap the highest wins, whatever the order of plotting.
using Ink = std::uint8_t;

inline Ink ink_of(double label) { return static_cast<Ink>(1.5 + 254 * (label > 0 ? std::min(label, 1.0) : 0)); }

/// Where in its samples the attractor lies. Each sample is cut into cells, which are held by rows of the whole field.
struct Detail {
  Detail() {
    for (std::size_t ink = 1; ink < labels.size(); ++ink) labels[ink] = static_cast<float>(ink - 1) / 254;
  }

  int fineness = 1;                  ///< Cells across a sample.
  std::vector<Ink> points;           ///< What has no width of its own, and is drawn with a pen.
  std::vector<Ink> areas;            ///< Filled shapes; empty if there are none.
  std::array<float, 256> labels{};   ///< For each ink.
  std::vector<std::uint32_t> found;  ///< With `Shot::history`: for each sample, how many were covered before it.
};

}  // namespace ifs
