#include "ifs/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "ifs/text.hpp"
#include "picture/setting_table.hpp"
#include "picture/stage.hpp"
#include "picture/values.hpp"

namespace ifs {
namespace {

/// Whether the algorithm can use this setting, at the value that `settings` has for it.
bool can_use(const AlgorithmInfo& info, const Setting& setting, const Settings& settings) {
  return info.uses(setting.name) && (setting.name != "color" || !settings.color || info.offers(*settings.color));
}

bool any_can_use(const std::vector<Algorithm>& chosen, const Setting& setting, const Settings& settings) {
  return std::ranges::any_of(chosen, [&](Algorithm one) { return can_use(info_of(one), setting, settings); });
}

/// Whether any of the changes would change what an exposure is fitted to.
bool changes_field(Settings changes) {
  changes.depth.reset();
  changes.dpi.reset();
  changes.gray = false;
  return std::ranges::any_of(setting_table(),
                             [&](const Setting& setting) { return setting.write(changes).has_value(); });
}

Settings merged(Settings base, const Settings& changes) {
  for (const Setting& setting : setting_table()) {
    if (setting.write(changes)) setting.copy(changes, base);
  }
  return base;
}

void forbid(bool wrong, const char* message) {
  if (wrong) throw SettingError(message);
}

}  // namespace

void parse_setting(Settings& settings, std::string_view name, std::string_view text) {
  const Setting* setting = find_setting(name);
  if (setting == nullptr) throw SettingError("there is no setting " + in_quotes(name));
  try {
    setting->read(text, settings);
  } catch (const SettingError& error) {
    throw SettingError(fmt::format("--{}: {}", name, error.what()));
  }
}

Size size_of(const Settings& settings) {
  const auto [width, height] = settings.size.value_or(Resolution{Size{}.width, Size{}.height});
  return {width, height, settings.supersample.value_or(Size{}.supersample)};
}

void check_settings(const Settings& s) {
  try {
    check_size(size_of(s));
  } catch (const Error& error) {
    throw SettingError(error.what());
  }
  // What is set in code must pass what its text would, or a recipe would be written that cannot be read.
  const auto* palette = std::get_if<std::string>(&s.palette);
  forbid(palette != nullptr && std::ranges::count(palette_names(), lowercase(*palette)) == 0,
         "--palette: no built-in palette has that name");
  Settings read;
  for (const Setting& setting : setting_table()) {
    if (const auto text = setting.write(s)) parse_setting(read, setting.name, *text);
  }
  forbid(read.algorithm != s.algorithm, "--algorithm: an algorithm is named twice");
  forbid(s.view && (s.center || s.zoom), "--view gives the whole view, so it cannot go with --center or --zoom");
  forbid(s.algorithm.size() > 1 && !s.compare, "several algorithms need --compare");
  forbid(s.compare && s.frames, "--compare writes one sheet, so it cannot go with --frames");
  forbid(s.compare && s.depth == 16, "--compare writes an 8-bit sheet, so it cannot go with --depth 16");
  forbid((s.brightness || s.vibrancy) && s.color && s.color != ColorMode::flame,
         "--brightness and --vibrancy are for --color flame");
  forbid(s.rotate && s.angle, "--rotate takes one angle or three, not both");
}

void check_use(const Settings& settings) {
  const std::vector<Algorithm> chosen = chosen_algorithms(settings);
  for (const Setting& setting : setting_table()) {
    const auto text = setting.write(settings);
    if (!text || any_can_use(chosen, setting, settings)) continue;
    std::vector<Algorithm> able;
    for (const AlgorithmInfo& info : algorithms()) {
      if (can_use(info, setting, settings)) able.push_back(info.algorithm);
    }
    throw SettingError(fmt::format("--{}{} is for {}, not {}; choose with -a", setting.name,
                                   setting.name == "color" ? ' ' + *text : "", text_of(able, ", "),
                                   text_of(chosen, ", ")));
  }
}

Settings overridden(const Settings& base, const Settings& changes) {
  Settings kept = base;
  if (changes.center || changes.zoom || changes.variation || changes.order || changes.rotate || changes.angle)
    kept.view.reset();
  if (changes_field(changes)) kept.exposure.clear();
  if (!changes.algorithm.empty() || changes.compare) kept.moment.reset();
  if (changes.view) {
    kept.center.reset();
    kept.zoom.reset();
  }
  if (!changes.algorithm.empty()) kept.compare = false;
  if (changes.compare) {
    kept.algorithm.clear();
    kept.depth.reset();
  }
  if (changes.color && changes.color != ColorMode::flame) kept.brightness = kept.vibrancy = std::nullopt;
  const std::vector<Algorithm> chosen = chosen_algorithms(merged(kept, changes));
  for (const Setting& setting : setting_table()) {
    if (!any_can_use(chosen, setting, base)) setting.copy({}, kept);
  }

  Settings settings = merged(kept, changes);
  check_settings(settings);
  check_use(settings);
  if (kept.points && !changes.points) {
    // A poster needs as many points for each sample as the original had.
    const double points =
        static_cast<double>(*kept.points) * (count_samples(size_of(settings)) / count_samples(size_of(base)));
    settings.points = static_cast<std::uint64_t>(std::clamp(std::round(points), 1.0, 1e12));
  }
  return settings;
}

}  // namespace ifs
