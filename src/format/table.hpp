// Rows to the systems that they hold.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/columns.hpp"
#include "format/rows.hpp"
#include "ifs/system.hpp"

namespace ifs {

/// Where the rows stand.
enum class Context { whole_file, braces, braces_3d };

/// One system, or the reason that it could not be read.
struct Table {
  Line place;
  std::string title{};
  System system{};
  std::vector<Line> row_places{};  ///< One for each map.
  std::vector<Fault> warnings{};
  std::vector<Fault> doubts{};  ///< Warnings that the columns may mean something else.
  std::optional<Fault> fault{};
  bool is_unusual = false;  ///< Its lines are not rows of six or seven numbers.
};

/// There is at least one table, and exactly one in braces; it may have no maps. `columns` overrules the rows' own.
/// Throws Fault for what spoils them all.
std::vector<Table> read_tables(std::vector<Row> rows, Context context, const std::optional<Columns>& columns);

}  // namespace ifs
