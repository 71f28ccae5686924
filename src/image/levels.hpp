// Turns a field's numbers into levels from 0 to 1, fitted to that field so that no picture is faint or washed out.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "ifs/field.hpp"

namespace ifs {

/// The logarithm of the hits, with full brightness at a high quantile: a few hot samples must not dim the rest.
class HitLevels {
 public:
  HitLevels(const std::vector<float>& hits, double gamma);

  /// From 0 to 255.
  [[nodiscard]] unsigned operator()(float hits) const { return levels_[bin_of(hits)]; }

 private:
  static constexpr int bin_shift = 17;
  static constexpr int bins = 48 << (23 - bin_shift);
  static constexpr std::int32_t bin_zero = std::bit_cast<std::int32_t>(0.5F);

  /// A float's leading bits are a fine logarithm.
  static int bin_of(float hits) {
    return std::min((std::max(std::bit_cast<std::int32_t>(hits), bin_zero) - bin_zero) >> bin_shift, bins - 1);
  }
  static double hits_in(int bin) { return std::bit_cast<float>((bin << bin_shift) + bin_zero); }

  std::vector<std::uint8_t> levels_;
};

/// Distance as a count of evenly spaced rings that rises towards the attractor, as escape time does.
std::vector<float> distance_rings(const Field& field);

/// Escape time, on a power curve that puts the median of the attractor's surroundings at a fixed, dark level; or the
/// rings of a distance, on a curve that glows about the attractor.
class EscapeLevels {
 public:
  EscapeLevels(const Field& field, const std::vector<float>& values, double gamma);

  [[nodiscard]] float operator()(float escape) const {
    const float place = (escape - low_) * steps_per_unit_;
    if (!(place > 0)) return 0;
    if (place >= steps) return 1;
    const int below = static_cast<int>(place);
    return curve_[below] + (place - static_cast<float>(below)) * (curve_[below + 1] - curve_[below]);
  }

 private:
  static constexpr int steps = 4096;

  void fit_to_escape(const Field& field, double gamma);
  void fit_to_rings(const std::vector<float>& rings, double gamma);

  float low_ = 0;
  float steps_per_unit_ = 1;
  std::vector<float> curve_;
};

}  // namespace ifs
