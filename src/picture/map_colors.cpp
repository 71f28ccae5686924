#include "picture/map_colors.hpp"

#include <algorithm>

#include "image/palette.hpp"

namespace ifs {
namespace {

constexpr int places = 256;

Palette whole_palette(const Settings& settings) {
  if (const auto* name = std::get_if<std::string>(&settings.palette)) return named_palette(*name);
  const auto* colors = std::get_if<Palette>(&settings.palette);
  return colors != nullptr ? *colors : Palette{};
}

/// The places whose colours show; none if that is all of them, or none of them.
std::vector<double> places_that_show(const Palette& palette, const Settings& settings) {
  const auto shows = [&](Color color) { return shows_against(color, settings.background.value_or(night)); };
  if (std::ranges::all_of(palette, shows)) return {};
  std::vector<double> found;
  for (int i = 0; i < places; ++i) {
    if (shows(color_at(palette, i / (places - 1.0)))) found.push_back(i / (places - 1.0));
  }
  return found;
}

bool is_placed(const Map& map) { return map.color.has_value(); }

}  // namespace

Palette palette_for(const System& system, const Settings& settings, ColorMode mode) {
  Palette palette = whole_palette(settings);
  if ((mode != ColorMode::map && mode != ColorMode::address) || std::ranges::any_of(system.maps, is_placed))
    return palette;
  Palette shown;
  for (const double place : places_that_show(palette, settings)) shown.push_back(color_at(palette, place));
  return shown.empty() ? palette : shown;
}

void place_unplaced_maps(System& system, const Settings& settings) {
  if (std::ranges::none_of(system.maps, is_placed)) return;
  const std::vector<double> shown = places_that_show(whole_palette(settings), settings);
  for (std::size_t i = 0; i < system.maps.size() && !shown.empty(); ++i) {
    if (!is_placed(system.maps[i])) system.maps[i].color = shown[i * (shown.size() - 1) / (system.maps.size() - 1)];
  }
}

}  // namespace ifs
