#include "format/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "format/cells.hpp"
#include "format/number.hpp"
#include "ifs/error.hpp"
#include "system/variations.hpp"

namespace ifs {
namespace {

const std::vector<std::string_view>& known_words() {
  static const std::vector<VariationInfo> variations = known_variations();
  static const auto words = [] {
    std::vector<std::string_view> all;
    for (const VariationInfo& variation : variations) {
      all.emplace_back(variation.name);
      for (const auto& parameter : variation.parameters) all.emplace_back(parameter.first);
    }
    all.insert(all.end(), {"next", "color", "order"});
    return all;
  }();
  return words;
}

std::string name_in(std::string_view word) {
  return lowercase(word.substr(0, std::min<std::size_t>(word.find('='), 64)));
}

std::vector<int> parse_next(const Line& value) {
  std::vector<int> numbers;
  if (lowercase(value.text) == "none") return numbers;
  for (const Cell& cell : split_cells(value, Comma::separates)) {
    const double number = cell.number.value_or(0);
    if (number < 1 || number > max_maps || number != std::floor(number)) {
      throw Fault{cell.place, fmt::format("expected a map's number or \"none\", found {}", in_quotes(cell.place.text))};
    }
    numbers.push_back(static_cast<int>(number));
  }
  return numbers;
}

}  // namespace

bool is_known_word(std::string_view word) { return std::ranges::count(known_words(), name_in(word)) > 0; }

void apply_word(const Line& word, Map& map) {
  const std::string name = name_in(word.text);
  if (!is_known_word(word.text)) {
    throw Fault{
        word, fmt::format("unknown word {}; did you mean \"{}\"?", in_quotes(word.text.substr(0, word.text.find('='))),
                          nearest_word(name, known_words()))};
  }
  if (name == "order") throw Fault{word, "order= stands on a line of its own"};
  const std::size_t equals = word.text.find('=');
  if (equals == std::string_view::npos && variation_number(name)) {
    map.variations.push_back({name, 1});
    return;
  }
  if (equals == std::string_view::npos || equals + 1 == word.text.size()) {
    throw Fault{word, fmt::format("{0} needs a value directly after it, as in {0}=1", name)};
  }
  const Line value = word.from(equals + 1);
  if (name == "next") {
    if (map.next) throw Fault{word, "the row has next= twice; list the maps in one, as in next=1,2"};
    map.next = parse_next(value);
    return;
  }
  const auto number = parse_number(value.text);
  if (!number) throw Fault{value, fmt::format("expected a number, found {}", in_quotes(value.text))};
  if (name == "color") {
    if (*number < 0 || *number > 1) throw Fault{value, "color is a place in the palette, from 0 to 1"};
    map.color = number;
  } else if (find_parameter(name) != nullptr) {
    if (const auto fault = parameter_fault(name, *number)) throw Fault{value, *fault};
    set_parameter(map, name, *number);
  } else {
    map.variations.push_back({name, *number});
  }
}

std::optional<Order> order_named(std::string_view name) {
  for (const Order order : {Order::variation_first, Order::affine_first}) {
    if (lowercase(name) == name_of(order)) return order;
  }
  return std::nullopt;
}

std::string_view name_of(Order order) { return order == Order::affine_first ? "affine-first" : "variation-first"; }

void set_variations(System& system, std::string_view words) {
  Map pattern;
  try {
    for (const Cell& cell : split_cells({words}, Comma::separates)) apply_word(cell.place, pattern);
  } catch (const Fault& fault) {
    throw Error(fault.cause);
  }
  if (pattern.variations.empty() || pattern.next || pattern.color) {
    throw Error("expected variations and their parameters, as in \"swirl=0.5 linear=0.5\"");
  }
  for (Map& map : system.maps) {
    map.variations = pattern.variations;
    copy_parameters(pattern, map);
  }
}

}  // namespace ifs
