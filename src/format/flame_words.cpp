#include "format/flame_words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "base/text.hpp"
#include "format/hex_color.hpp"
#include "format/number.hpp"
#include "format/words.hpp"
#include "ifs/error.hpp"
#include "system/flame.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

/// Without the empty ones.
std::vector<Line> parts_of(Line line, std::string_view separators) {
  std::vector<Line> parts;
  while (!line.text.empty()) {
    const std::size_t end = std::min(line.text.find_first_of(separators), line.text.size());
    if (end > 0) parts.push_back(line.until(end));
    if (parts.size() > max_palette_colors) throw Fault{line, "the list passes the limit of 65,536 values"};
    line = line.from(std::min(end + 1, line.text.size()));
  }
  return parts;
}

/// `NAME=VALUE`.
struct Word {
  explicit Word(const Line& word) : place(word), name(lowercase(word.text.substr(0, word.text.find('=')))) {
    const std::size_t equals = word.text.find('=');
    if (equals == npos || equals + 1 == word.text.size())
      throw Fault{word, fmt::format("expected NAME=VALUE, found {}", in_quotes(word.text))};
    value = word.from(equals + 1);
  }

  Line place;
  std::string name;
  Line value;
};

Color read_color(const Line& value) {
  if (const auto color = parse_hex_color(value.text)) return *color;
  throw Fault{value, fmt::format("expected a colour as rrggbb or rrggbbaa, found {}", in_quotes(value.text))};
}

template <class Owner, class Number>
void assign(const Attribute<Owner, Number>& attribute, const Line& value, Owner& owner) {
  const double number = read_number(value);
  if (const auto fault = attribute.fault(number)) throw Fault{value, *fault};
  owner.*attribute.member = static_cast<Number>(number);
}

/// Returns whether the word names one of the attributes.
bool assign_named(const auto& attributes, const Word& word, auto& owner) {
  const auto named = std::ranges::find_if(attributes, [&](const auto& one) { return one.name == word.name; });
  if (named != attributes.end()) assign(*named, word.value, owner);
  return named != attributes.end();
}

Camera read_camera(const Line& size, std::span<const Line> words) {
  Camera camera;
  const std::vector<Line> sides = parts_of(size, "xX");
  if (sides.size() != 2)
    throw Fault{size, fmt::format("expected a size such as 640x480, found {}", in_quotes(size.text))};
  for (const int i : {0, 1}) assign(camera_counts[i], sides[i], camera);
  for (const Line& text : words) {
    const Word word(text);
    if (word.name == "center") {
      const std::vector<double> n = read_numbers(word.value, 2);
      camera.center = {n[0], n[1]};
    } else if (!assign_named(camera_numbers, word, camera) && !assign_named(camera_counts, word, camera)) {
      throw Fault{text, fmt::format("a camera has center, scale, rotate, quality and supersample, not {}",
                                    in_quotes(word.name))};
    }
  }
  return camera;
}

void read_look(std::span<const Line> words, Look& look) {
  for (const Line& text : words) {
    const Word word(text);
    const std::string value = lowercase(word.value.text);
    if (word.name == "background") {
      look.background = read_color(word.value);
    } else if (word.name == "palette") {
      look.palette.clear();
      for (const Line& color : parts_of(word.value, ":")) look.palette.push_back(read_color(color));
    } else if (word.name == "palette_mode") {
      if (value != "step" && value != "linear") throw Fault{word.value, "palette_mode is step or linear"};
      look.smooth_palette = value == "linear";
    } else if (word.name == "filter_shape") {
      if (!is_filter_shape(value)) throw Fault{word.value, "there is no filter_shape " + in_quotes(value)};
      look.filter_shape = value;
    } else if (!assign_named(look_numbers, word, look)) {
      std::vector<std::string_view> names{"background", "palette", "palette_mode", "filter_shape"};
      for (const auto& attribute : look_numbers) names.push_back(attribute.name);
      throw Fault{text, fmt::format("unknown word {}; did you mean \"{}\"?", in_quotes(word.name),
                                    nearest_word(word.name, names))};
    }
  }
}

Map read_final(const Line& affine, std::span<const Line> words) {
  Map final{.affine = read_affine(affine)};
  for (const Line& word : words) {
    apply_word(word, final);
    if (final.next || !final.xaos.empty())
      throw Fault{word, "no map follows the final transform, so it has no next= or xaos="};
  }
  return final;
}

}  // namespace

double read_number(const Line& value) {
  if (const auto number = parse_number(value.text)) return *number;
  throw Fault{value, fmt::format("expected a number, found {}", in_quotes(value.text))};
}

std::vector<double> read_numbers(const Line& value, std::size_t count) {
  if (value.text.starts_with(':') || value.text.find("::") != npos)
    throw Fault{value, fmt::format("a number is missing in {}", in_quotes(value.text))};
  std::vector<double> numbers;
  for (const Line& part : parts_of(value, ":")) {
    if (part.text.find(',') != npos) throw Fault{part, "these numbers have colons between them, and decimal points"};
    numbers.push_back(read_number(part));
  }
  if (count == 0 || numbers.size() == count) return numbers;
  throw Fault{value,
              fmt::format("expected {} numbers with colons between them, found {}", count, in_quotes(value.text))};
}

Affine read_affine(const Line& value) {
  const std::vector<double> n = read_numbers(value, 6);
  return {n[0], n[1], n[2], n[3], n[4], n[5]};
}

bool is_directive(const Line& line) {
  // What follows the key must look like its value too, since such a line may be an older file's title.
  const std::string start = lowercase(trimmed(line.text.substr(0, 256)));
  const std::string_view key = std::string_view(start).substr(0, start.find('='));
  const std::string_view value = std::string_view(start).substr(std::min(key.size() + 1, start.size()));
  if (key == "look") return value.substr(0, value.find_first_of(" \t")) == "flame";
  if (key == "palette") return parse_hex_color(value.substr(0, 6)).has_value();
  return (key == "final" || key == "camera" || key == "symmetry") && starts_like_number(value);
}

std::optional<std::string> advice_on_title(std::string_view title) {
  const std::size_t equals = title.find('=');
  const std::string key = lowercase(trimmed(title.substr(0, equals == npos ? 0 : equals))) + '=';
  for (const std::string_view form :
       {"final=a:b:c:d:e:f WORDS", "symmetry=3", "camera=640x480", "look=flame", "palette=rrggbb:rrggbb"}) {
    if (form.starts_with(key))
      return fmt::format("{} is taken as a title; to set that, write {}", in_quotes(title), form);
  }
  return std::nullopt;
}

void apply_directive(const Line& line, System& system) {
  const std::vector<Line> words = parts_of(line.from(trimmed(line.text).data() - line.text.data()), " \t");
  const Word first(words.at(0));
  const auto rest = std::span(words).subspan(1);
  const auto once = [&](bool given) {
    if (given) throw Fault{first.place, fmt::format("a system has one {}= line, and this is a second", first.name)};
  };
  if (first.name == "final") {
    once(system.final.has_value());
    system.final = read_final(first.value, rest);
  } else if (first.name == "camera") {
    once(system.camera.has_value());
    system.camera = read_camera(first.value, rest);
  } else if (first.name == "symmetry") {
    once(system.symmetry != 0);
    const double kind = read_number(first.value);
    if (std::abs(kind) > max_symmetry || kind != std::floor(kind) || !rest.empty())
      throw Fault{first.value, fmt::format("symmetry is one whole number from -{0} to {0}", max_symmetry)};
    system.symmetry = static_cast<int>(kind);
  } else {
    read_look(first.name == "look" ? rest : words, system.look ? *system.look : system.look.emplace());
  }
}

}  // namespace ifs
