// A table to the entry that the library gives out.
#pragma once

#include <string>

#include "format/table.hpp"
#include "ifs/format.hpp"

namespace ifs {

ParseError error_from(const Fault& fault, const std::string& source);

/// Checks what only the whole system can show. `holder` is "file" or "entry", for the message if there are no maps.
Entry entry_of(Table table, std::string_view holder, const std::string& source);

}  // namespace ifs
