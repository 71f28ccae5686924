// Settles what the columns of a section are.
#pragma once

#include <optional>

#include "format/columns.hpp"
#include "format/sections.hpp"

namespace ifs {

/// Who says what the columns are. The later ones are the less to be doubted.
enum class Source { habit, layout, header, list };

struct Heading {
  Columns columns;
  Source source = Source::habit;
};

/// What the header or the `columns=` line of the section says, unless `given` overrules it. Throws Fault.
std::optional<Heading> stated_heading(Section& section, const std::optional<Columns>& given);

/// What the width and the brackets of the rows suggest. The section must have rows.
Heading usual_heading(const Section& section);

/// Drops the numbers of the rows, if they have them and the heading does not. Returns whether it did. Throws Fault.
bool drop_row_numbers(Section& section, const Heading& heading);

}  // namespace ifs
