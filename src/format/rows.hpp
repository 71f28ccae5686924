// Cells to rows. A row is a line, unless brackets say otherwise: so arrays and objects come out as a typed table would.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "format/cells.hpp"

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
};

/// A cell, or a list in brackets.
struct Item {
  Cell cell;  ///< Of a list, its place and its opening bracket.
  bool starts_line = false;
  int numbers = 0;
  int maps = 0;  ///< About how many of them the numbers make.
  std::vector<Item> items{};

  [[nodiscard]] bool is_list() const { return cell.mark != 0; }
};

/// Takes the cells and brackets of a text in order, and gives its rows. Throws Fault if they pass a limit.
class RowBuilder {
 public:
  /// Adds a cell, or opens a list if it is an opening bracket.
  void add(const Cell& cell, bool starts_line);
  void close(const Line& bracket);
  std::vector<Row> rows();

  /// The innermost list that is open; the whole text, if none is.
  [[nodiscard]] const Item& open_list() const { return open_.back(); }

 private:
  std::vector<Item> open_{Item{}};
  std::size_t cells_ = 0;
};

/// The rows of lines that have no comments. Throws Fault.
std::vector<Row> rows_of(std::span<const Line> lines, Comma comma);

/// The cell that names the numbers of a row: its key, or else the last word before them. May be null.
const Cell* label_of(const Row& row);

}  // namespace ifs
