#include "picture/stage.hpp"

#include <algorithm>
#include <chrono>

#include "base/limits.hpp"
#include "format/words.hpp"
#include "picture/framing.hpp"
#include "picture/map_colors.hpp"
#include "picture/setting_table.hpp"

namespace ifs {
namespace {

/// An image, and the PNG encoder's copies of it.
constexpr double bytes_per_pixel = 11;

const Recipe& checked(const Recipe& recipe) {
  check_settings(recipe.settings);
  check_use(recipe.settings);
  return recipe;
}

Settings completed(Settings settings, const System& system, const View& view) {
  settings.algorithm = chosen_algorithms(settings);
  settings.size = {view.size().width, view.size().height};
  settings.supersample = view.size().supersample;
  settings.view = view.box();
  settings.rotate = system.maps[0].affine3 ? std::optional(system.rotation) : std::nullopt;
  settings.seed = settings.seed.value_or(Chaos{}.seed);
  const bool wants_flame = system.look || settings.brightness || settings.vibrancy;
  const auto offers_flame = [](Algorithm algorithm) { return info_of(algorithm).offers(ColorMode::flame); };
  if (!settings.color && wants_flame && std::ranges::any_of(settings.algorithm, offers_flame))
    settings.color = ColorMode::flame;
  // A look has a gamma of its own.
  if (settings.color != ColorMode::flame && !system.look) settings.gamma = settings.gamma.value_or(Coloring{}.gamma);
  if (!settings.compare) settings.color = settings.color.value_or(info_of(settings.algorithm[0]).colors[0]);
  return only_stored(settings);
}

}  // namespace

System varied_system(const Recipe& recipe) {
  System system = recipe.system;
  if (recipe.settings.variation) set_variations(system, *recipe.settings.variation);
  system.order = recipe.settings.order.value_or(system.order);
  system.rotation = recipe.settings.rotate.value_or(system.rotation);
  place_unplaced_maps(system, recipe.settings);
  return system;
}

PreparedSystem prepare(const Recipe& recipe) { return PreparedSystem(varied_system(recipe)); }

Stage::Stage(const Recipe& recipe)
    : system(prepare(checked(recipe))),
      view(view_for(system, recipe.settings)),
      settings(completed(recipe.settings, system.system(), view)) {
  require_memory(bytes_per_pixel * view.size().width * view.size().height);
}

Look Stage::look() const {
  Look look = system.system().look.value_or(Look{});
  if (Palette chosen = palette_for(system.system(), settings, ColorMode::flame); !chosen.empty())
    look.palette = std::move(chosen);
  if (look.palette.empty()) look.palette = named_palette("aurora");
  look.background = settings.background.value_or(look.background);
  look.gamma = settings.gamma.value_or(look.gamma);
  look.brightness = settings.brightness.value_or(look.brightness);
  look.vibrancy = settings.vibrancy.value_or(look.vibrancy);
  return look;
}

Coloring Stage::coloring_for(Algorithm algorithm) const {
  const AlgorithmInfo& info = info_of(algorithm);
  Coloring coloring{.mode = settings.color && info.offers(*settings.color) ? *settings.color : info.colors[0],
                    .background = settings.background,
                    .gamma = settings.gamma.value_or(Coloring{}.gamma)};
  coloring.palette = palette_for(system.system(), settings, coloring.mode);
  if (coloring.mode == ColorMode::flame) coloring.look = look();
  return coloring;
}

Picture Stage::draw(Algorithm algorithm, const Progress& progress) const {
  const Algorithm chosen = delegate_of(algorithm, *this);
  Picture picture = picture_of(chosen, [&](ColorMode mode) { return render_for(chosen, *this, mode, progress); });
  picture.run.algorithm = algorithm;
  return picture;
}

Picture Stage::picture_of(Algorithm algorithm, const std::function<Field(ColorMode)>& render) const {
  const Coloring coloring = coloring_for(algorithm);
  const auto start = std::chrono::steady_clock::now();
  Field field = render(coloring.mode);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  Run run{algorithm, algorithm, field.work, elapsed.count(), field.warnings};
  Image image = colorize(field, coloring);
  return {std::move(image), recipe(), std::move(field), std::move(run)};
}

}  // namespace ifs
