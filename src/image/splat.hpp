// The SIMD kernel of density estimation.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "image/rgba.hpp"

namespace ifs {

/// Samples are written in whole, aligned groups, so that one splat's stores are forwarded to the next one's loads.
inline constexpr int group_samples = 4;

struct alignas(64) SampleGroup {
  std::array<Rgba, group_samples> samples;
};

/// A symmetric kernel, with each weight given once for each channel.
struct Footprint {
  int reach = 0;  ///< From its centre to its last weight.
  /// The centre's row and those below it. Each has `padding` zeros on both sides.
  std::vector<Rgba> weights;

  static constexpr int padding = group_samples - 1;
  [[nodiscard]] int stride() const { return 2 * (reach + padding) + 1; }
};

struct Splat {
  Rgba value;
  const Footprint* footprint;
  int column;
};

/// The rows from `top` up to `bottom` of a picture.
struct Band {
  int top;
  int bottom;
  int row_groups;
  std::vector<SampleGroup> groups;
};

/// Adds splats whose centres are in one row, which may be outside the band. None may reach beyond its sides.
void add_splats(std::span<const Splat> splats, int row, Band& band);

}  // namespace ifs
