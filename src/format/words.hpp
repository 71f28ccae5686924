// The words that may follow a row's numbers, and the lines that speak of the whole system.
#pragma once

#include <optional>
#include <string_view>

#include "format/decode.hpp"
#include "ifs/system.hpp"

namespace ifs {

/// Whether a cell that might be a note or a comment is surely a word of the row. Without `=`, that is true only of the
/// names of release 1.0: in its files, "square" and "power" are prose.
bool is_known_word(std::string_view word);

/// Applies `NAME` or `NAME=VALUE` to the map. Throws Fault.
void apply_word(const Line& word, Map& map);

/// Whether the line, which has no comment, starts with `final=`, `symmetry=`, `camera=`, `look=` or `palette=`.
bool is_directive(const Line& line);
/// A warning, if a title looks like a try at a directive.
std::optional<std::string> advice_on_title(std::string_view title);
/// Applies such a line to the system, whose maps it does not touch. Throws Fault.
void apply_directive(const Line& line, System& system);

/// Whether `to_text` would write anything that release 1.0 cannot read.
bool needs_flame_words(const System& system);

/// Reads `variation-first` or `affine-first`.
std::optional<Order> order_named(std::string_view name);
std::string_view name_of(Order order);

/// Gives every map the variations in `words`, in place of its own. Throws Error.
void set_variations(System& system, std::string_view words);

}  // namespace ifs
