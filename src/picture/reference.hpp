#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ifs/prepared.hpp"

namespace ifs {

/// The pixels that an attractor touches, by a plain and slow method that shares no search with any algorithm.
struct Reference {
  std::vector<std::uint8_t> mask;
  std::string method;
};

Reference render_reference(const PreparedSystem& system, const View& view, std::optional<int> part);

}  // namespace ifs
