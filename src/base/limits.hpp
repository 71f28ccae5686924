#pragma once

#include <string_view>

#include "ifs/host.hpp"
#include "ifs/view.hpp"

namespace ifs {

inline double count_samples(const Size& size) {
  return static_cast<double>(size.width) * size.height * size.supersample * size.supersample;
}

/// Throws Error, naming the limit, if no picture may have this size.
void check_size(const Size& size);

/// Throws Error, naming `flags` as those to lower, if `bytes` cannot fit.
void require_memory(double bytes, std::string_view flags = "--size or --supersample");

}  // namespace ifs
