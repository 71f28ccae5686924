// The one table of flags, from which come the parser, --help, the man page and the completions.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "cli/options.hpp"

namespace ifs::cli {

struct Flag {
  std::string_view group;
  std::string_view letter;
  std::string_view name;
  std::string_view value;  ///< A placeholder; empty for a switch.
  std::string help;
  /// Throws SettingError. Unset for a flag that is the library's setting of the same name.
  std::function<void(std::string_view, Options&)> read{};
  bool repeatable = false;  ///< Otherwise the last value counts.
};

std::span<const Flag> flags();

}  // namespace ifs::cli
