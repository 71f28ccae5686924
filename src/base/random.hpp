#pragma once

#include <cstdint>

namespace ifs {

/// SplitMix64 (Steele, Lea and Flood). The standard distributions differ between libraries; this is the same anywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(mix(seed) + stream)) {}

  std::uint64_t bits() { return mix(state_ += 0x9E3779B97F4A7C15); }
  std::uint32_t bits32() { return static_cast<std::uint32_t>(bits() >> 32); }
  /// From 0 up to 1.
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  /// From 0 up to `count`.
  std::size_t below(std::size_t count) { return (std::uint64_t{bits32()} * count) >> 32; }

 private:
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
  }

  std::uint64_t state_;
};

}  // namespace ifs
