// Turns a field's numbers into levels, on the curve that an exposure sets.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "image/exposure.hpp"

namespace ifs {

/// A float's leading bits are a fine logarithm.
struct HitBins {
  static constexpr int shift = 17;
  static constexpr int count = 48 << (23 - shift);
  static constexpr std::int32_t zero = std::bit_cast<std::int32_t>(0.5F);

  static int of(float hits) {
    return std::min((std::max(std::bit_cast<std::int32_t>(hits), zero) - zero) >> shift, count - 1);
  }
  static double hits_in(int bin) { return std::bit_cast<float>((bin << shift) + zero); }
};

/// The logarithm of the hits, from 0 to 255.
class HitLevels {
 public:
  explicit HitLevels(const Exposure& exposure);

  [[nodiscard]] unsigned whole(float hits) const { return levels_[HitBins::of(hits)]; }
  [[nodiscard]] float exact(double hits) const;

 private:
  Exposure exposure_;
  std::vector<std::uint8_t> levels_;
};

/// A distance in samples as a count of evenly spaced rings. It rises to 0 at the attractor, as escape time rises.
inline float ring_at(float distance, const Size& picture) {
  constexpr float rings_per_side = 48;
  return -distance * rings_per_side / static_cast<float>(std::min(picture.width, picture.height) * picture.supersample);
}

/// From 0 to 1: escape time on a power curve, or rings on one that glows about the attractor.
class EscapeLevels {
 public:
  EscapeLevels(const Exposure& exposure, Quantity quantity);

  [[nodiscard]] float operator()(float escape) const {
    const float place = (escape - low_) * steps_per_unit_;
    if (!(place > 0)) return 0;
    if (place >= steps) return 1;
    const int below = static_cast<int>(place);
    return curve_[below] + (place - static_cast<float>(below)) * (curve_[below + 1] - curve_[below]);
  }

 private:
  static constexpr int steps = 4096;

  float low_;
  float steps_per_unit_;
  std::vector<float> curve_;
};

}  // namespace ifs
