#pragma once

#include "cli/options.hpp"

namespace ifs::cli {

/// Throws SettingError for bad usage. With --help or --version, no other value is read.
Options parse_command_line(int argc, const char* const* argv);

/// The settings that an input stores, changed by the flags. Throws SettingError if those do not fit them.
Settings settings_for(const Options& options, const Settings& stored);

/// The same for an animation; none for a still.
std::optional<Storyboard> storyboard_for(const Options& options, std::optional<Storyboard> stored);

}  // namespace ifs::cli
