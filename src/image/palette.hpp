#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ifs/image.hpp"

namespace ifs {

/// Reads `#rgb`, `#rrggbb` or `#rrggbbaa` (the `#` is optional), a basic colour's name, or `transparent`.
std::optional<Color> parse_color(std::string_view text);
/// As `#rrggbbaa`, without the alpha if the colour is opaque.
std::string to_text(Color color);

bool shows_against(Color color, Color background);

/// The colour at a place from 0 to 1.
Color color_at(const Palette& palette, double place);

/// `ink` laid over `paper` with `opacity` from 0 to 255.
inline Color over(Color ink, Color paper, unsigned opacity) {
  const unsigned behind = paper.alpha * (255 - opacity);
  const unsigned total = 255 * opacity + behind;
  if (total == 0) return paper;
  const auto mix = [&](unsigned top, unsigned bottom) {
    // The common case divides by a constant, which is far faster.
    return static_cast<std::uint8_t>(paper.alpha == 255 ? (top * opacity + bottom * (255 - opacity) + 127) / 255
                                                        : (top * 255 * opacity + bottom * behind + total / 2) / total);
  };
  return {mix(ink.red, paper.red), mix(ink.green, paper.green), mix(ink.blue, paper.blue),
          static_cast<std::uint8_t>((total + 127) / 255)};
}

inline constexpr Color black{0, 0, 0};
inline constexpr Color white{255, 255, 255};
/// The default background.
inline constexpr Color night{8, 9, 16};

}  // namespace ifs
