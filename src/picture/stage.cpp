#include "picture/stage.hpp"

#include <algorithm>
#include <utility>

#include "base/limits.hpp"
#include "base/stopwatch.hpp"
#include "format/words.hpp"
#include "image/colorize.hpp"
#include "picture/bands.hpp"
#include "picture/framing.hpp"
#include "picture/map_colors.hpp"
#include "picture/moment.hpp"
#include "picture/setting_table.hpp"

namespace ifs {
namespace {

/// An image, and the PNG encoder's copies of it.
constexpr double bytes_per_pixel = 11;

/// Cells across a pixel give its edge 17 levels. A large picture, whose pixels are small, gets fewer.
constexpr int finest_cells = 4;
constexpr int coarsest_cells = 2;
constexpr double affordable_cells = 4e7;

const Recipe& checked(const Recipe& recipe) {
  check_settings(recipe.settings);
  check_use(recipe.settings);
  return recipe;
}

bool draws_detail(Algorithm algorithm, ColorMode mode) {
  return covers_samples(algorithm) && (mode == ColorMode::map || mode == ColorMode::address);
}

Settings completed(Settings settings, const System& system, const View& view) {
  settings.algorithm = chosen_algorithms(settings);
  settings.size = {view.size().width, view.size().height};
  settings.supersample = view.size().supersample;
  settings.view = view.box();
  settings.rotate = system.maps[0].affine3 ? std::optional(system.rotation) : std::nullopt;
  settings.angle = settings.rotate || system.angle == 0 ? std::nullopt : std::optional(system.angle);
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
  system.angle = recipe.settings.angle.value_or(system.angle);
  // The last of the three turns is in the plane of the picture.
  if (!system.maps.empty() && system.maps[0].affine3) system.rotation.z += std::exchange(system.angle, 0);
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
                    .gamma = settings.gamma.value_or(Coloring{}.gamma),
                    .depth = settings.depth.value_or(Coloring{}.depth)};
  coloring.palette = palette_for(system.system(), settings, coloring.mode);
  if (coloring.mode == ColorMode::flame) coloring.look = look();
  // A line that is one sample wide would fade as the samples got smaller. A flame's own filters see to that.
  const bool fades =
      view.size().supersample > 1 && needs_exposure(coloring.mode) && !draws_detail(algorithm, coloring.mode);
  if (fades) coloring.line_width = 1;
  if (settings.line_width) coloring.line_width = *settings.line_width == hairline ? std::nullopt : settings.line_width;
  return coloring;
}

Shot Stage::shot_for(Algorithm algorithm) const {
  Shot shot{.view = view, .history = settings.moment.has_value(), .steady = !settings.exposure.empty()};
  if (settings.line_width == hairline || !draws_detail(algorithm, coloring_for(algorithm).mode)) return shot;
  const int samples = view.size().supersample;
  const auto fineness_for = [samples](int cells) { return (cells + samples - 1) / samples; };
  const auto affordable = static_cast<int>(std::sqrt(affordable_cells / count_samples(view.size())));
  shot.fineness = std::clamp(affordable, fineness_for(coarsest_cells), fineness_for(finest_cells));
  return shot;
}

Picture Stage::draw(Algorithm algorithm, const Progress& progress) const {
  const Algorithm chosen = delegate_of(algorithm, *this);
  Picture picture = needs_bands(*this, chosen) ? draw_in_bands(*this, chosen, progress) : picture_of(chosen, [&] {
    const ColorMode mode = coloring_for(chosen).mode;
    Field field = render_for(chosen, *this, shot_for(chosen), mode, progress);
    return settings.moment ? History(std::move(field), mode).at(*settings.moment) : std::move(field);
  });
  picture.run.algorithm = algorithm;
  return picture;
}

Picture Stage::picture_of(Algorithm algorithm, const std::function<Field()>& render) const {
  const Stopwatch stopwatch;
  Field field = render();
  Run run{algorithm, algorithm, field.work, stopwatch.seconds(), field.warnings};
  const Coloring coloring = coloring_for(algorithm);
  Image image = develop(field, coloring,
                        settings.exposure.empty() ? std::nullopt : std::optional(exposure_of(settings.exposure)));
  return {std::move(image), recipe(), std::move(field), std::move(run)};
}

void add_run(const Run& part, Run& whole) {
  whole.seconds += part.seconds;
  whole.work = {whole.work.steps + part.work.steps, std::max(whole.work.iterations, part.work.iterations),
                whole.work.restarts + part.work.restarts, whole.work.restart_pixels + part.work.restart_pixels};
  for (const std::string& warning : part.warnings) {
    if (std::ranges::count(whole.warnings, warning) == 0) whole.warnings.push_back(warning);
  }
}

}  // namespace ifs
