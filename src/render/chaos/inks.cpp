#include "render/chaos/inks.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace ifs::chaos {
namespace {

/// A palette as long as a flame's is cut into steps.
constexpr int flame_colors = 256;
/// Neighbours in a flame's palette may differ wholly, so a smooth one needs this many steps.
constexpr int most_steps = 16 * flame_colors;
/// Opacities are rounded to this many levels a unit, which bounds the size of the table.
constexpr double opacity_levels = 1000;

std::uint64_t ink_at(const Look& look, double address, double strength) {
  static const Palette white{{255, 255, 255}};
  const Palette& palette = look.palette.empty() ? white : look.palette;
  const auto size = static_cast<double>(palette.size());
  const bool stepped = size >= flame_colors;
  const double position = std::min(address * (stepped ? size : size - 1), size - 1);
  const auto below = static_cast<std::size_t>(position);
  const double share = stepped && !look.smooth_palette ? 0 : position - std::floor(position);
  std::uint64_t ink = 0;
  for (const auto channel : {&Color::alpha, &Color::blue, &Color::green, &Color::red}) {
    const double from = palette[below].*channel;
    const double to = palette[std::min(below + 1, palette.size() - 1)].*channel;
    ink = ink << 16 | static_cast<std::uint64_t>(strength * (from + share * (to - from)));
  }
  return ink;
}

}  // namespace

double strength_of(double opacity) { return std::pow(opacity, std::numbers::ln10 / std::numbers::ln2); }

Inks::Inks(const Model& model, const Look& look) {
  const int colors = static_cast<int>(look.palette.size());
  steps = colors < flame_colors || look.smooth_palette ? most_steps : std::min(colors, most_steps);
  std::map<double, int> first_of_opacity;
  for (const Transform& t : model.maps) {
    const double opacity = std::round(t.opacity * opacity_levels) / opacity_levels;
    const auto [place, is_new] = first_of_opacity.try_emplace(opacity, static_cast<int>(table.size()));
    first_of_map.push_back(place->second);
    for (int step = 0; is_new && step <= steps; ++step)
      table.push_back(ink_at(look, (step + 0.5) / steps, strength_of(opacity)));
  }
}

}  // namespace ifs::chaos
