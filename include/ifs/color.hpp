#pragma once

#include <cstdint>
#include <vector>

namespace ifs {

/// An sRGB colour with straight alpha.
struct Color {
  std::uint8_t red = 0, green = 0, blue = 0, alpha = 255;

  bool operator==(const Color&) const = default;
};

/// The same with 16 bits a channel.
struct DeepColor {
  std::uint16_t red = 0, green = 0, blue = 0, alpha = 65535;

  bool operator==(const DeepColor&) const = default;
};

/// Colours spaced evenly from place 0 to place 1, blended in between.
using Palette = std::vector<Color>;

}  // namespace ifs
