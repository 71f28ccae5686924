// Lattices here are even over a core and ever coarser beyond it, so that they reach far at little cost.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace ifs {

/// Beyond the core, cells double in size after every so many.
inline constexpr int cells_per_octave = 48;

/// The cells from the core's edge to a point `distance` core cells away. The bits of a float are just such a
/// piecewise-linear logarithm.
inline double compressed(double distance) {
  const auto bits = std::bit_cast<std::int64_t>(1 + distance / cells_per_octave) - std::bit_cast<std::int64_t>(1.0);
  return static_cast<double>(bits) * 0x1p-52 * cells_per_octave;
}

/// The inverse of `compressed`.
inline double expanded(int cells) {
  return std::ldexp(cells_per_octave + cells % cells_per_octave, cells / cells_per_octave) - cells_per_octave;
}

/// The place in the lattice of `place`, where the core runs from 0 to `core`.
inline double warped(double place, double core) {
  if (place < 0) return -compressed(-place);
  return place > core ? core + compressed(place - core) : place;
}

}  // namespace ifs
