#pragma once

#include <array>
#include <bit>

namespace ifs {

/// Red, green, blue and alpha, as one vector of the kind that every 64-bit machine has.
using Rgba [[gnu::vector_size(16)]] = float;

inline Rgba to_rgba(const std::array<float, 4>& channels) { return std::bit_cast<Rgba>(channels); }

}  // namespace ifs
