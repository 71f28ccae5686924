#include "format/flame_palette.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

#include "format/hex_color.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

/// Fewer colours fill the first places of this many. More are spread over the whole range.
constexpr std::size_t usual_colors = 256;
/// Of a `color` element; Fractorium writes up to 1,024.
constexpr int max_index = 4095;
constexpr int max_library_number = 1'000'000;

using Triple = std::array<double, 3>;
using SparsePalette = std::vector<std::optional<Color>>;

/// flam3 rounds down whatever a point adds.
std::uint8_t byte_of(double value) { return static_cast<std::uint8_t>(std::clamp(value + 1e-6, 0.0, 255.0)); }

/// The hue is in turns.
Triple hsv_of(Color color) {
  const double red = color.red, green = color.green, blue = color.blue;
  const double most = std::max({red, green, blue});
  const double range = most - std::min({red, green, blue});
  if (range == 0) return {0, 0, most};
  const double sixths = most == red     ? (green - blue) / range
                        : most == green ? 2 + (blue - red) / range
                                        : 4 + (red - green) / range;
  return {sixths < 0 ? sixths / 6 + 1 : sixths / 6, range / most, most};
}

Color color_of(const Triple& hsv) {
  const auto channel = [&](double offset) {
    const double k = std::fmod(offset + 6 * (hsv[0] - std::floor(hsv[0])), 6);
    return byte_of(hsv[2] * (1 - hsv[1] * std::clamp(std::min(k, 4 - k), 0.0, 1.0)));
  };
  return {channel(5), channel(3), channel(1)};
}

enum class HexLayout { rgb, rgba, padded_rgb };

/// None if the text has anything but whole colours and blanks.
std::optional<Palette> hex_colors(std::string text, HexLayout layout) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  const std::size_t digits = layout == HexLayout::rgb ? 6 : 8;
  const std::size_t padding = layout == HexLayout::padded_rgb ? 2 : 0;
  if (text.size() % digits != 0) return std::nullopt;
  Palette colors;
  for (std::size_t at = 0; at < text.size(); at += digits) {
    const auto color = parse_hex_color(std::string_view(text).substr(at + padding, digits - padding));
    if (!color) return std::nullopt;
    colors.push_back(*color);
  }
  return colors;
}

/// flam3's numbered palettes are under the GPL, so they are read from where it is installed.
pugi::xml_node library() {
  static const pugi::xml_document document = [] {
    pugi::xml_document found;
    if (const char* chosen = std::getenv("flam3_palettes")) {
      found.load_file(chosen);
    } else if (!found.load_file("/usr/share/flam3/flam3-palettes.xml")) {
      found.load_file("/usr/local/share/flam3/flam3-palettes.xml");
    }
    return found;
  }();
  return document.child("palettes");
}

/// Empty, with a warning, if the library lacks it.
Palette library_palette(FlameXml& xml, pugi::xml_attribute number, pugi::xml_attribute hue) {
  const std::string wanted = std::to_string(xml.whole_number(number, -1, max_library_number));
  const pugi::xml_node entry = library().find_child_by_attribute("palette", "number", wanted.c_str());
  Palette colors = hex_colors(entry.attribute("data").value(), HexLayout::padded_rgb).value_or(Palette{});
  if (colors.size() != usual_colors) {
    xml.warn(number, fmt::format("palette {} {}, so another is used", wanted,
                                 library().empty() ? "is in flam3-palettes.xml, which is not installed"
                                                   : "is not in flam3-palettes.xml"));
    return {};
  }
  const double turns = xml.number_or(hue, 0);
  for (Color& color : colors) {
    const auto [own_hue, saturation, value] = hsv_of(color);
    color = color_of({own_hue + turns, saturation, value});
  }
  return colors;
}

Palette library_mixture(FlameXml& xml, pugi::xml_node element) {
  Palette colors = library_palette(xml, element.attribute("index0"), element.attribute("hue0"));
  if (colors.empty() || element.attribute("index1").empty()) return colors;
  const Palette others = library_palette(xml, element.attribute("index1"), element.attribute("hue1"));
  const double share = std::clamp(xml.number_or(element.attribute("blend"), 0), 0.0, 1.0);
  for (std::size_t i = 0; i < others.size(); ++i) {
    Triple mixed{};
    std::ranges::transform(hsv_of(colors[i]), hsv_of(others[i]), mixed.begin(),
                           [&](double from, double to) { return std::lerp(from, to, share); });
    colors[i] = color_of(mixed);
  }
  return colors;
}

/// A `palette` or `colors` element.
Palette listed_colors(FlameXml& xml, pugi::xml_node element) {
  if (!element.attribute("index0").empty()) return library_mixture(xml, element);
  const pugi::xml_attribute data = element.attribute("data");
  const bool has_alpha = std::string_view(element.attribute("format").value()) == "RGBA";
  const auto colors = data.empty() ? hex_colors(element.child_value(), has_alpha ? HexLayout::rgba : HexLayout::rgb)
                                   : hex_colors(data.value(), HexLayout::padded_rgb);
  if (!colors)
    throw xml.fault(element,
                    fmt::format("expected colours of {} hexadecimal digits each", data.empty() && !has_alpha ? 6 : 8));
  if (colors->size() > max_palette_colors) throw xml.fault(element, "the palette passes the limit of 65,536 colours");
  return *colors;
}

void read_color_element(const FlameXml& xml, pugi::xml_node element, SparsePalette& palette) {
  const pugi::xml_attribute channels = element.attribute(element.attribute("rgba").empty() ? "rgb" : "rgba");
  if (channels.empty() || element.attribute("index").empty()) throw xml.fault(element, "a color needs index and rgb");
  const std::size_t index = xml.whole_number(element.attribute("index"), 0, max_index);
  const std::vector<double> n = xml.numbers(channels, 3, 4);
  // flam3 heeds an alpha only in the last attribute, and multiplies the colour by it.
  const pugi::xml_attribute last = element.last_attribute();
  const double given_alpha = last == element.attribute("a")      ? xml.number(last)
                             : last == channels && n.size() == 4 ? n[3]
                                                                 : 255;
  const double alpha = std::clamp(given_alpha / 255, 0.0, 1.0);
  if (index >= palette.size()) palette.resize(std::bit_ceil(index + 1));
  palette[index] = Color{byte_of(alpha * n[0]), byte_of(alpha * n[1]), byte_of(alpha * n[2]), byte_of(alpha * 255)};
}

/// Blends each gap between the colours at its ends, going round from the last to the first.
Palette filled(const SparsePalette& sparse) {
  std::vector<std::pair<std::size_t, Color>> known;
  for (std::size_t i = 0; i < sparse.size(); ++i) {
    if (const auto& color = sparse[i]) known.emplace_back(i, *color);
  }
  if (known.empty()) return {};
  known.emplace_back(known[0].first + sparse.size(), known[0].second);
  Palette palette(sparse.size());
  for (std::size_t k = 0; k + 1 < known.size(); ++k) {
    const auto [first, from] = known[k];
    const auto [last, to] = known[k + 1];
    for (std::size_t i = first; i < last; ++i) {
      const double share = static_cast<double>(i - first) / static_cast<double>(last - first);
      for (const auto channel : {&Color::red, &Color::green, &Color::blue, &Color::alpha})
        palette[i % palette.size()].*channel = byte_of(from.*channel + share * (to.*channel - from.*channel));
    }
  }
  return palette;
}

}  // namespace

Palette read_flame_palette(FlameXml& xml, pugi::xml_node holder) {
  const pugi::xml_attribute number = xml.root().attribute("palette");
  const bool numbered = xml.number_or(number, -1) != -1;
  if (numbered) {
    Palette colors = library_palette(xml, number, xml.root().attribute("hue"));
    if (!colors.empty()) return colors;
  }
  SparsePalette sparse(usual_colors);
  for (const pugi::xml_node child : holder.children()) {
    const std::string_view name = child.name();
    if (name == "color") read_color_element(xml, child, sparse);
    if (name != "palette" && name != "colors") continue;
    const Palette colors = listed_colors(xml, child);
    sparse.resize(std::max(sparse.size(), colors.size()));
    std::ranges::copy(colors, sparse.begin());
  }
  Palette palette = filled(sparse);
  if (palette.empty() && !numbered) xml.warn(holder, "the flame has no palette, so one of ours is used");
  return palette;
}

}  // namespace ifs
