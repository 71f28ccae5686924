#pragma once

#include <cstddef>
#include <vector>

#include "base/os.hpp"

namespace ifs {

/// An array with one value for each sample.
template <class T>
std::vector<T> make_plane(std::size_t size, T value = {}) {
  std::vector<T> plane;
  plane.reserve(size);
  os::advise_huge_pages(plane.data(), size * sizeof(T));
  plane.resize(size, value);
  return plane;
}

}  // namespace ifs
