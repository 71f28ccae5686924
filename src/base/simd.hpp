// Include this before any header of Highway's.
#pragma once

#include <string>
#include <vector>

#include "ifs/host.hpp"

// Vectors of unknown size cannot be members of a struct, so such machines use their fixed-size target. SSSE3 would
// only lengthen the build.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#endif

namespace ifs {

/// The instruction sets that the kernels can use on this machine, best first, by Highway's names (AVX3 is AVX-512).
std::vector<std::string> simd_targets();

}  // namespace ifs
