#include "image/palette.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "base/text.hpp"
#include "format/cells.hpp"
#include "format/hex_color.hpp"
#include "ifs/error.hpp"
#include "image/pixel.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

/// Fractint reads no more, so anything may follow them.
constexpr std::size_t fractint_colors = 256;
/// Of the 255 from black to white: a colour that is nearer to the background does not show as a thin line.
constexpr double least_contrast = 60;

constexpr Color rgb(std::uint32_t hex) {
  return {static_cast<std::uint8_t>(hex >> 16), static_cast<std::uint8_t>(hex >> 8), static_cast<std::uint8_t>(hex)};
}

struct NamedPalette {
  std::string_view name;
  std::vector<std::uint32_t> colors;
};

/// The first four are bright all along, to tell maps apart; the rest run from dark to light, to show an amount.
const std::vector<NamedPalette>& built_in() {
  static const std::vector<NamedPalette> palettes{
      {"aurora", {0x4D7CFF, 0x19C8F0, 0x2FE6A0, 0xB4F04A, 0xFFD23F, 0xFF7F41, 0xFF4F9A}},
      {"sunset", {0x7B5CFF, 0xD94FD5, 0xFF5C7A, 0xFF9440, 0xFFE066}},
      {"forest", {0x1FA67A, 0x3FCF5A, 0x9BE33C, 0xE8F06A, 0xF2B84B}},
      {"ink", {0x1F3FB0, 0x0B7F9E, 0x12874F, 0x7A8A00, 0xC26A00, 0xC42E2E, 0x9C1F7A}},
      {"ember", {0x1A0B2E, 0x5B1466, 0xA8255F, 0xE84F3D, 0xFB9A2C, 0xFFD95E, 0xFFFBE0}},
      {"dusk", {0x060818, 0x131B4D, 0x3B2A80, 0x8A3590, 0xDB4F78, 0xFF9254, 0xFFD98A}},
      {"ocean", {0x04102B, 0x0B3A75, 0x1173B0, 0x22B0C8, 0x86E3D6, 0xF2FFF5}},
      {"terrain", {0x0B2447, 0x14588A, 0x2E9AA0, 0x7DBB7A, 0xD9C27A, 0xC98552, 0xFFF4E6}},
      {"gray", {0x000000, 0xFFFFFF}},
  };
  return palettes;
}

Color color_in(const Line& line) {
  // Whatever follows the three numbers is a comment, with or without a mark.
  const auto cells = split_cells(line.until(256), Comma::separates);
  std::array<std::uint8_t, 3> parts{};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i == cells.size()) throw Fault{line, "expected red, green and blue"};
    const double part = cells[i].number.value_or(-1);
    if (part < 0 || part > 255 || part != std::floor(part)) {
      throw Fault{cells[i].place,
                  fmt::format("expected a whole number from 0 to 255, found {}", in_quotes(cells[i].place.text))};
    }
    parts[i] = static_cast<std::uint8_t>(part);
  }
  return {parts[0], parts[1], parts[2]};
}

/// A note may start with a year or a count, but not with two or three numbers, or with one alone.
bool starts_like_color(const Line& line) {
  const auto cells = split_cells(line.until(256), Comma::separates);
  const auto first = std::span(cells).first(std::min<std::size_t>(cells.size(), 3));
  return count_numbers(first) >= std::min<std::size_t>(first.size(), 2);
}

}  // namespace

std::vector<std::string> palette_names() {
  std::vector<std::string> names;
  for (const NamedPalette& palette : built_in()) names.emplace_back(palette.name);
  return names;
}

Palette named_palette(std::string_view name) {
  const auto found = std::ranges::find(built_in(), lowercase(name), &NamedPalette::name);
  if (found == built_in().end()) {
    throw Error(
        fmt::format("there is no palette {}; the palettes are {}", in_quotes(name), fmt::join(palette_names(), ", ")));
  }
  Palette palette(found->colors.size());
  std::ranges::transform(found->colors, palette.begin(), rgb);
  return palette;
}

Palette parse_palette(std::string_view bytes, const std::string& source) {
  const std::string text = decode(bytes, source);
  Palette palette;
  std::optional<Line> note;
  try {
    for (LineReader lines(text); const auto line = lines.next();) {
      const Line content = without_comment(*line, false);
      if (trimmed(content.text).empty()) continue;
      // Text after the colours is a note. Among them, it is a colour gone wrong.
      if (!palette.empty() && !starts_like_color(content)) {
        note = note.value_or(content);
        continue;
      }
      if (note && palette.size() >= fractint_colors) break;
      if (note) color_in(*note);
      if (palette.size() == max_palette_colors) throw Fault{content, "the palette passes the limit of 65,536 colours"};
      palette.push_back(color_in(content));
    }
    if (palette.empty()) throw Fault{{}, "the palette has no colours"};
  } catch (const Fault& fault) {
    throw ParseError(source, fault.where.number, fault.where.column, fault.cause);
  }
  return palette;
}

std::optional<Color> parse_color(std::string_view text) {
  // As in CSS.
  // clang-format off
  static const std::vector<std::pair<std::string_view, std::string_view>> names{
      {"transparent", "00000000"}, {"black", "000"}, {"white", "fff"}, {"gray", "808080"}, {"grey", "808080"},
      {"silver", "c0c0c0"}, {"red", "f00"}, {"green", "008000"}, {"blue", "00f"}, {"yellow", "ff0"}, {"cyan", "0ff"},
      {"aqua", "0ff"}, {"magenta", "f0f"}, {"fuchsia", "f0f"}, {"lime", "0f0"}, {"navy", "000080"}, {"teal", "008080"},
      {"olive", "808000"}, {"maroon", "800000"}, {"purple", "800080"}, {"orange", "ffa500"}, {"ivory", "fffff0"},
      {"gold", "ffd700"}, {"pink", "ffc0cb"}, {"brown", "a52a2a"}, {"violet", "ee82ee"}, {"indigo", "4b0082"},
      {"crimson", "dc143c"}, {"coral", "ff7f50"}, {"salmon", "fa8072"}, {"turquoise", "40e0d0"}, {"beige", "f5f5dc"}};
  // clang-format on
  std::string digits = lowercase(text.substr(text.starts_with('#') ? 1 : 0));
  for (const auto& [name, value] : names) {
    if (digits == name) digits = value;
  }
  if (digits.size() == 3) digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
  return parse_hex_color(digits);
}

std::string to_text(Color color) { return '#' + hex_of(color); }

bool shows_against(Color color, Color background) {
  // The eye's weights for red, green and blue, roughly.
  const auto squared = [](int from, int to) { return (from - to) * (from - to); };
  const int sum = 2 * squared(color.red, background.red) + 4 * squared(color.green, background.green) +
                  3 * squared(color.blue, background.blue);
  return background.alpha < 128 || sum / 9.0 >= least_contrast * least_contrast;
}

template <class Pixel>
Pixel color_at(const Palette& palette, double place) {
  const double position = std::clamp(place, 0.0, 1.0) * static_cast<double>(palette.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const Pixel from = as<Pixel>(palette[below]);
  const Pixel to = as<Pixel>(palette[std::min(below + 1, palette.size() - 1)]);
  const double share = position - static_cast<double>(below);
  const auto mix = [share](int a, int b) { return nearest<ChannelOf<Pixel>>(a + share * (b - a)); };
  return {mix(from.red, to.red), mix(from.green, to.green), mix(from.blue, to.blue)};
}

template Color color_at(const Palette&, double);
template DeepColor color_at(const Palette&, double);

}  // namespace ifs
