#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/rows.hpp"

namespace ifs {

/// The rows of a JSON array or object; none if the text is anything else. The rows point into `text`, in which escaped
/// strings are decoded. Throws Fault if it passes a limit.
std::optional<std::vector<Row>> rows_of_json(std::string& text);

}  // namespace ifs
