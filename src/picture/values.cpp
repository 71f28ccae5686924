#include "picture/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "format/file.hpp"
#include "format/number.hpp"
#include "format/words.hpp"
#include "image/colorize.hpp"
#include "image/palette.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

// Each in the order of its enumeration.
constexpr std::array<std::string_view, 10> color_mode_names{"mask",  "density", "map",     "address", "escape",
                                                            "bands", "height",  "domains", "glow",    "flame"};
constexpr std::array<std::string_view, 4> shape_names{"point", "segment", "triangle", "square"};
constexpr std::array<std::string_view, 4> motion_names{"steps", "zoom", "turn", "morph"};

constexpr std::size_t max_vertices = 1000;

[[noreturn]] void throw_expected(std::string_view what, std::string_view found) {
  throw SettingError(fmt::format("expected {}, found {}", what, in_quotes(found)));
}

std::string joined(const auto& items, std::string_view separator, auto text_of_item) {
  std::string list;
  for (const auto& item : items) list.append(list.empty() ? "" : separator).append(text_of_item(item));
  return list;
}

/// As many numbers as `form` has names, between commas.
std::vector<double> read_numbers(std::string_view text, std::string_view form) {
  std::vector<double> numbers;
  for (const std::string_view part : split(text, ',')) {
    const auto number = parse_number(trimmed(part));
    if (!number) throw_expected(form, text);
    numbers.push_back(*number);
  }
  if (numbers.size() != split(form, ',').size()) throw_expected(form, text);
  return numbers;
}

/// The enumerator of that name.
template <class Kind>
Kind read_name(std::string_view text, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, lowercase(text));
  if (found == names.end()) throw_expected(fmt::format("one of {}", fmt::join(names, ", ")), text);
  return static_cast<Kind>(found - names.begin());
}

std::vector<Point> read_vertices(std::string_view text) {
  std::vector<Point> vertices;
  for (const std::string_view vertex : split(text, ' ')) {
    if (vertex.empty()) continue;
    if (split(vertex, ',').size() != 2) {
      throw_expected(fmt::format("{} or vertices such as \"0,0 1,0 0,1\"", fmt::join(shape_names, ", ")), text);
    }
    vertices.push_back(read_point(vertex));
  }
  if (vertices.empty() || vertices.size() > max_vertices) throw_expected("from 1 to 1000 vertices", text);
  return vertices;
}

}  // namespace

std::vector<std::string> setting_choices(std::string_view name) {
  if (name == "color") return {color_mode_names.begin(), color_mode_names.end()};
  if (name == "shape") return {shape_names.begin(), shape_names.end()};
  if (name == "palette") return palette_names();
  if (name == "animate") return {motion_names.begin(), motion_names.end()};
  if (name == "depth") return {"8", "16"};
  if (name == "background") return {"black", "white", "transparent"};
  if (name == "order") return {text_of(Order::variation_first), text_of(Order::affine_first)};
  std::vector<std::string> names;
  if (name == "algorithm") {
    for (const AlgorithmInfo& info : algorithms()) names.emplace_back(info.name);
  } else if (name == "variation") {
    for (const VariationInfo& variation : known_variations()) names.push_back(variation.name);
  }
  return names;
}

std::vector<Algorithm> read_algorithms(std::string_view text) {
  std::vector<Algorithm> chosen;
  for (const std::string_view name : split(text, ',')) {
    const auto found = std::ranges::find(algorithms(), lowercase(trimmed(name)), &AlgorithmInfo::name);
    if (found == algorithms().end()) {
      std::vector<std::string_view> names;
      for (const AlgorithmInfo& info : algorithms()) names.push_back(info.name);
      throw SettingError(fmt::format("there is no algorithm {}; did you mean \"{}\"? They are {}", in_quotes(name),
                                     nearest_word(name, names), fmt::join(names, ", ")));
    }
    if (std::ranges::count(chosen, found->algorithm) == 0) chosen.push_back(found->algorithm);
  }
  return chosen;
}

double read_positive(std::string_view text) {
  const double number = read_numbers(text, "a number")[0];
  if (number <= 0) throw_expected("a number above 0", text);
  return number;
}

double read_between(std::string_view text, double least, double most) {
  const double number = read_numbers(text, "a number")[0];
  if (number < least || number > most) throw_expected(fmt::format("a number from {:g} to {:g}", least, most), text);
  return number;
}

double read_look_number(std::string_view text, double Look::*member) {
  const Attribute<Look>& attribute = *std::ranges::find(look_numbers, member, &Attribute<Look>::member);
  return read_between(text, attribute.least, attribute.most);
}

double read_line_width(std::string_view text) {
  return lowercase(text) == "hairline" ? 0 : read_between(text, 0.1, max_line_width);
}

int read_depth(std::string_view text) {
  if (text != "8" && text != "16") throw_expected("8 or 16", text);
  return text == "8" ? 8 : 16;
}

std::vector<double> read_exposure(std::string_view text) {
  std::vector<double> numbers = read_numbers(text, "LOW,SPAN,POWER,PEN,HALO");
  const auto [low, span, power, pen, halo] = exposure_of(numbers);
  if (std::abs(low) > 1e35 || std::min(span, power) < 1e-9 || span > 1e35 || power > 1e6 || pen <= 0 ||
      pen > 2 * max_line_width || halo < 0 || halo > 1)
    throw_expected("an exposure that was measured", text);
  return numbers;
}

Point read_point(std::string_view text) {
  const auto n = read_numbers(text, "X,Y");
  return {n[0], n[1]};
}

Box read_box(std::string_view text) {
  const auto n = read_numbers(text, "XMIN,YMIN,XMAX,YMAX");
  if (n[0] >= n[2] || n[1] >= n[3]) throw_expected("XMIN < XMAX and YMIN < YMAX", text);
  return {n[0], n[1], n[2], n[3]};
}

Disc read_disc(std::string_view text) {
  const auto n = read_numbers(text, "X,Y,R");
  if (n[2] <= 0) throw_expected("a radius above 0", text);
  return {{n[0], n[1]}, n[2]};
}

void read_rotation(std::string_view text, Settings& settings) {
  const bool one = parse_number(trimmed(text)) && text.find(',') == text.npos;
  const auto n = read_numbers(text, one ? "A" : "one angle or X,Y,Z");
  settings.angle = one ? std::optional(n[0]) : std::nullopt;
  settings.rotate = one ? std::nullopt : std::optional<Rotation>({n[0], n[1], n[2]});
}

Resolution read_resolution(std::string_view text) {
  const std::string lower = lowercase(text);
  const auto sides = split(lower, 'x');
  if (sides.size() > 2) throw_expected("N or WxH", text);
  // The limit itself is checked, and named, once the supersampling is known too.
  const auto side = [](std::string_view digits) {
    const std::uint64_t pixels = parse_count(digits, 0, UINT64_MAX);
    return static_cast<int>(std::min<std::uint64_t>(pixels, max_side + 1));
  };
  try {
    return {side(sides.front()), side(sides.back())};
  } catch (const SettingError&) {
    throw_expected("N or WxH, in pixels", text);
  }
}

Order read_order(std::string_view text) {
  const auto order = order_named(text);
  if (!order) throw_expected("variation-first or affine-first", text);
  return *order;
}

std::string read_variation(std::string_view text) {
  try {
    System none;
    set_variations(none, text);
  } catch (const Error& error) {
    throw SettingError(error.what());
  }
  return std::string(text);
}

ColorMode read_color_mode(std::string_view text) { return read_name<ColorMode>(text, color_mode_names); }
Motion read_motion(std::string_view text) { return read_name<Motion>(text, motion_names); }

Color read_color(std::string_view text) {
  const auto color = parse_color(text);
  if (!color) throw_expected("a colour such as black, white, transparent or '#20a0ff'", text);
  return *color;
}

PaletteChoice read_palette(std::string_view text) {
  const std::vector<std::string> names = palette_names();
  if (std::ranges::count(names, lowercase(text)) > 0) return lowercase(text);
  std::error_code ignored;
  const bool is_file = !text.starts_with('#') &&
                       (text.find_first_of("./") != std::string_view::npos || std::filesystem::exists(text, ignored));
  if (is_file) return parse_palette(read_file(text), std::string(text));
  if (text.find_first_of("#,") != std::string_view::npos || parse_color(text)) {
    Palette colors;
    for (const std::string_view color : split(text, ',')) colors.push_back(read_color(trimmed(color)));
    return colors;
  }
  throw_expected(fmt::format("{}, a .map file or a list of colours", fmt::join(names, ", ")), text);
}

ShapeChoice read_shape(std::string_view text) {
  const auto* found = std::ranges::find(shape_names, lowercase(text));
  if (found == shape_names.end()) return read_vertices(text);
  return static_cast<NamedShape>(found - shape_names.begin());
}

std::string text_of(const std::vector<Algorithm>& list, std::string_view separator) {
  return joined(list, separator, [](Algorithm algorithm) { return info_of(algorithm).name; });
}
std::string text_of(const std::string& text) { return text; }
std::string text_of(int number) { return std::to_string(number); }
std::string text_of(std::uint64_t number) { return std::to_string(number); }
std::string text_of(double number) { return fmt::format("{}", number + 0.0); }
std::string text_of(const std::vector<double>& numbers) { return fmt::format("{}", fmt::join(numbers, ",")); }
std::string text_of(Point point) { return text_of(point.x) + ',' + text_of(point.y); }
std::string text_of(const Box& box) {
  return text_of(Point{box.xmin, box.ymin}) + ',' + text_of(Point{box.xmax, box.ymax});
}
std::string text_of(const Disc& disc) { return text_of(disc.center) + ',' + text_of(disc.radius); }
std::string text_of(const Rotation& rotation) {
  return text_of(Point{rotation.x, rotation.y}) + ',' + text_of(rotation.z);
}
std::string text_of(Resolution size) { return fmt::format("{}x{}", size.width, size.height); }
std::string text_of(Order order) { return std::string(name_of(order)); }
std::string text_of(ColorMode mode) { return std::string(color_mode_names.at(static_cast<std::size_t>(mode))); }
std::string text_of(Motion motion) { return std::string(motion_names.at(static_cast<std::size_t>(motion))); }
std::string text_of(Color color) { return to_text(color); }

std::string text_of(const PaletteChoice& palette) {
  if (const auto* name = std::get_if<std::string>(&palette)) return lowercase(*name);
  return joined(std::get<Palette>(palette), ",", [](Color color) { return to_text(color); });
}

std::string text_of(const ShapeChoice& shape) {
  if (const auto* named = std::get_if<NamedShape>(&shape))
    return std::string(shape_names.at(static_cast<std::size_t>(*named)));
  return joined(std::get<std::vector<Point>>(shape), " ", [](Point vertex) { return text_of(vertex); });
}

}  // namespace ifs
