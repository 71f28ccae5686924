#pragma once

#include "cli/options.hpp"

namespace ifs::cli {

/// Throws SettingError for bad usage. With --help or --version, no other value is read.
Options parse_command_line(int argc, const char* const* argv);

}  // namespace ifs::cli
