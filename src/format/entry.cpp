#include "format/entry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "format/words.hpp"
#include "ifs/text.hpp"
#include "system/model.hpp"

namespace ifs {
namespace {

/// A name of any length must not make the search for the nearest one slow.
constexpr std::size_t compared_bytes = 200;

void check_successors(const Table& table) {
  const auto& maps = table.system.maps;
  for (std::size_t i = 0; i < maps.size(); ++i) {
    for (const int next : maps[i].next.value_or(std::vector<int>{})) {
      if (next <= std::ssize(maps)) continue;
      throw Fault{table.row_places[i], fmt::format("next= names map {}, but the system has {}", next, maps.size())};
    }
  }
}

/// Warns of the maps that are left out.
void check_weights(Table& table) {
  const auto& maps = table.system.maps;
  std::vector<double> weights;
  try {
    weights = probabilities(table.system);
  } catch (const Error& error) {
    throw Fault{table.row_places[0], error.what()};
  }
  const bool weighted = std::ranges::any_of(maps, [](const Map& map) { return map.probability > 0; });
  for (std::size_t i = 0; i < maps.size(); ++i) {
    if (!weighted && maps[i].probability < 0)
      throw Fault{table.row_places[i], "the probability is negative and no map has a positive one"};
    if (weights[i] > 0) continue;
    const std::string reason = weighted && maps[i].probability <= 0
                                   ? fmt::format("its probability is {}", maps[i].probability)
                                   : "no cycle of the next= lists leads to it";
    table.warnings.push_back({table.row_places[i], fmt::format("map {} is left out: {}", i + 1, reason)});
  }
}

}  // namespace

ParseError error_from(const Fault& fault, const std::string& source) {
  return {source, fault.where.number, fault.where.column, fault.cause};
}

Entry entry_of(Table table, std::string_view holder, const std::string& source) {
  Entry entry{.name = std::move(table.title), .line = table.place.number};
  try {
    if (table.fault) throw Fault{*table.fault};
    if (table.system.maps.empty()) {
      throw Fault{table.place, fmt::format("the {} has no maps: expected rows of a b c d e f [p]", holder)};
    }
    check_successors(table);
    check_weights(table);
    if (const auto advice = advice_on_title(entry.name)) table.warnings.push_back({table.place, *advice});
    entry.system = std::move(table.system);
    for (const auto* faults : {&table.doubts, &table.warnings}) {
      for (const Fault& warning : *faults) entry.warnings.emplace_back(error_from(warning, source).what());
    }
  } catch (Fault& fault) {
    if (!table.doubts.empty()) fault.cause += "; " + table.doubts[0].cause;
    entry.error = error_from(fault, source);
  }
  return entry;
}

std::size_t find_entry(const std::vector<Entry>& entries, const std::string& wanted, const std::string& source) {
  std::size_t number = 0;
  const char* end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, number).ptr == end && number >= 1 && number <= entries.size())
    return number - 1;

  std::vector<std::size_t> numbers;
  std::vector<std::string_view> names;
  for (const Entry& entry : entries) {
    names.emplace_back(std::string_view(entry.name).substr(0, compared_bytes));
    // The mark (3D) need not be typed.
    const std::string name = lowercase(entry.name);
    if (name == lowercase(wanted) || name == lowercase(wanted) + " (3d)") numbers.push_back(names.size());
  }
  if (numbers.size() == 1) return numbers[0] - 1;
  if (numbers.size() > 1) {
    throw Error(fmt::format("{}: entries {} are all named {}; give --entry one of those numbers", source,
                            fmt::join(numbers, ", "), in_quotes(wanted)));
  }
  const std::string_view nearest = nearest_word(wanted, names);
  throw Error(fmt::format("{}: there is no entry {} among its {}{}", source, in_quotes(wanted), entries.size(),
                          nearest.empty() || number > 0 ? "" : fmt::format("; did you mean {}?", in_quotes(nearest))));
}

}  // namespace ifs
