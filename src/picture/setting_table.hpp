// The one table of settings, from which come their parsing, their checks and their place in recipes.
#pragma once

#include <functional>
#include <span>

#include "ifs/settings.hpp"

namespace ifs {

struct Setting {
  std::string_view name;
  /// False if a recipe holds its effect in the system or the view, or it has none on the pixels.
  bool stored;
  std::function<void(std::string_view, Settings&)> read;
  /// None if it is unset; empty for a switch that is on.
  std::function<std::optional<std::string>(const Settings&)> write;
  std::function<void(const Settings& from, Settings& to)> copy;
};

std::span<const Setting> setting_table();
/// Null if there is none of that name.
const Setting* find_setting(std::string_view name);

/// Without the settings that are not `stored`.
Settings only_stored(const Settings& settings);

/// Throws SettingError for a setting that none of the chosen algorithms can use.
void check_use(const Settings& settings);

}  // namespace ifs
