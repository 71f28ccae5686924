#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "format/words.hpp"
#include "ifs/format.hpp"
#include "system/variations.hpp"

namespace ifs {
namespace {

std::string row_of(const Map& map) {
  const Affine& m = map.affine;
  std::string row =
      map.affine3 ? fmt::format("{} {}", fmt::join(map.affine3->matrix, " "), fmt::join(map.affine3->translation, " "))
                  : fmt::format("{} {} {} {} {} {}", m.a, m.b, m.c, m.d, m.e, m.f);
  row += fmt::format(" {}", map.probability);
  for (const Variation& variation : map.variations) row += fmt::format(" {}={}", variation.name, variation.weight);
  for (const auto& [name, value] : given_parameters(map)) row += fmt::format(" {}={}", name, value);
  if (map.next) row += map.next->empty() ? " next=none" : fmt::format(" next={}", fmt::join(*map.next, ","));
  if (map.color) row += fmt::format(" color={}", *map.color);
  return row + '\n';
}

}  // namespace

std::string to_text(const System& system) {
  const bool spatial = std::ranges::any_of(system.maps, [](const Map& map) { return map.affine3.has_value(); });
  std::string text = spatial ? "system (3D) {\n" : "system {\n";
  if (system.order != System{}.order) text += fmt::format("order={}\n", name_of(system.order));
  for (const Map& map : system.maps) text += row_of(map);
  return text + "}\n";
}

}  // namespace ifs
