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
template <class Pixel = Color>
Pixel color_at(const Palette& palette, double place);

inline constexpr Color black{0, 0, 0};
inline constexpr Color white{255, 255, 255};
/// The default background.
inline constexpr Color night{8, 9, 16};

}  // namespace ifs
