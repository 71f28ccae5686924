#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ifs/prepared.hpp"

namespace ifs {

/// The pixels that an attractor touches, found more finely than any algorithm does by default.
struct Reference {
  std::vector<std::uint8_t> mask;
  std::string method;
};

/// `points` are those of the chaos game that it is to judge.
Reference render_reference(const PreparedSystem& system, const View& view, std::optional<int> part,
                           std::optional<std::uint64_t> points);

}  // namespace ifs
