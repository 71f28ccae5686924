#include "format/entry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "system/model.hpp"

namespace ifs {
namespace {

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

}  // namespace ifs
