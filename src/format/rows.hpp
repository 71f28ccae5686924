// Cells to rows. A row is a line, unless brackets say otherwise: so arrays and objects come out as a typed table would.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "format/items.hpp"

namespace ifs {

struct Row {
  enum class Kind {
    line,
    title,     ///< Of a list of maps; it has no cells, and may be empty.
    ignored,   ///< Numbers that belong to no map.
    unclosed,  ///< A bracket that nothing closes.
  };

  Line place;
  Cells cells{};
  Cells headings{};     ///< One for each cell, if the cells have keys.
  std::string shape{};  ///< How brackets part the numbers: "331" for `[a b e] [c d f] p`.
  Kind kind = Kind::line;

  /// How many numbers it has.
  [[nodiscard]] std::size_t width() const { return count_numbers(cells); }
};

/// The rows of a whole text whose brackets are closed.
std::vector<Row> rows_of(const Item& text);

/// The rows of lines that have no comments. Throws Fault.
std::vector<Row> rows_of(std::span<const Line> lines, Comma comma);

/// The cell that names the numbers of a row: its key, or else the last word before them. May be null.
const Cell* label_of(const Row& row);

}  // namespace ifs
