#include "format/directives.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "format/sections.hpp"
#include "format/words.hpp"

namespace ifs {
namespace {

/// Such as `ordr=affine-first`, which must not pass for a title.
bool is_misspelt_order(const Row& row) {
  const std::string_view text = row.place.text;
  return row.cells.size() == 1 && text.find('=') != std::string_view::npos && text.ends_with("first");
}

Order read_order(const Row& row) {
  const auto name = value_of(row, "order");
  if (!name) {
    throw Fault{row.place, fmt::format("unknown word {}; did you mean \"order\"?",
                                       in_quotes(row.place.text.substr(0, row.place.text.find('='))))};
  }
  if (const auto order = order_named(name->text)) return *order;
  throw Fault{row.place,
              fmt::format("expected order=variation-first or order=affine-first, found {}", in_quotes(name->text))};
}

}  // namespace

bool is_directive(const Row& row) {
  // `Order: a b c d e f` is a header.
  return is_directive(row.place) || (value_of(row, "order") && row.cells.size() <= 2) || is_misspelt_order(row);
}

void apply_directives(std::span<const Row> directives, System& system) {
  std::optional<Order> order;
  for (const Row& row : directives) {
    if (is_directive(row.place)) {
      apply_directive(row.place, system);
      continue;
    }
    const Order named = read_order(row);
    if (order && order != named) throw Fault{row.place, "a system has one order, and this is a second"};
    order = system.order = named;
  }
}

}  // namespace ifs
