#include "ifs/picture.hpp"

#include <algorithm>

#include "base/stopwatch.hpp"
#include "picture/bands.hpp"
#include "picture/framing.hpp"
#include "picture/stage.hpp"
#include "render/deterministic/shape.hpp"

namespace ifs {
namespace {

/// Unless `iterations` asks for more: their numbers then have three digits.
constexpr int max_frames = 999;

bool is_blank(const Field& field) {
  if (field.quantity == Quantity::escape_time || field.quantity == Quantity::distance) return false;
  return std::ranges::all_of(field.hits, [](float hits) { return hits == 0; }) &&
         std::ranges::all_of(field.covered, [](std::uint8_t covered) { return covered == 0; });
}

bool is_solid(const Field& field) {
  // Bare corners alone tell nothing of a shape.
  constexpr int samples_per_blank = 10;
  return !field.covered.empty() &&
         std::ranges::count(field.covered, 0) <= std::ssize(field.covered) / samples_per_blank;
}

/// Frame k is the picture that k iterations give, so each has a recipe of its own. The run ends with the still picture.
Picture draw_frames(const Stage& stage, std::optional<int> of_shape, const Progress& progress,
                    const FrameSink& on_frame) {
  const Algorithm algorithm = stage.settings.algorithm[0];
  std::optional<Picture> still;
  if (!stage.settings.iterations) still = stage.draw(algorithm);
  const int count = of_shape ? *of_shape
                    : still  ? std::min(still->run.work.iterations, max_frames)
                             : *stage.settings.iterations;

  std::optional<ShapeImages> images;
  if (of_shape && !needs_bands(stage, algorithm))
    images.emplace(stage.system.model(), stage.shot_for(algorithm),
                   deterministic_options(stage, stage.coloring_for(algorithm).mode));
  Stage step = stage;
  double seconds = still ? still->run.seconds : 0;
  for (int k = 0; true; ++k) {
    step.settings.iterations = k;
    Picture frame = images ? step.picture_of(algorithm, [&] { return images->after(k); }) : step.draw(algorithm);
    seconds += frame.run.seconds;
    on_frame(frame);
    if (progress) progress((k + 1.0) / (count + 1));
    if (k < count) continue;
    Picture last = std::move(still).value_or(std::move(frame));
    last.run.seconds = seconds;
    return last;
  }
}

}  // namespace

Picture draw(const Recipe& recipe, const Progress& progress, const FrameSink& on_frame) {
  if (recipe.settings.compare) throw SettingError("the recipe is that of a comparison; use compare or draw_png");
  const Stopwatch stopwatch;
  const Stage stage(recipe);
  const double framing = stopwatch.seconds();
  Picture picture = recipe.settings.frames && on_frame
                        ? draw_frames(stage, shape_iterations(stage.system, recipe.settings), progress, on_frame)
                        : stage.draw(stage.settings.algorithm[0], progress);
  // To frame a shape is to iterate it.
  if (!std::holds_alternative<std::monostate>(recipe.settings.shape)) picture.run.seconds += framing;
  if (is_blank(picture.field))
    picture.run.warnings.emplace_back("the picture is blank: nothing that was drawn falls in this view");
  const Settings& asked = recipe.settings;
  if (!asked.view && !asked.zoom && is_solid(picture.field) && !stage.system.model().extent().whole)
    picture.run.warnings.emplace_back(
        "the attractor fills the view; -a chaos shows its measure, and a --zoom below 1 more of it");
  return picture;
}

std::string draw_png(const Recipe& recipe, const Progress& progress) {
  const auto encode = [](const auto& drawn) { return encode_with_recipe(drawn.image, drawn.recipe); };
  return recipe.settings.compare ? encode(compare(recipe, progress)) : encode(draw(recipe, progress));
}

}  // namespace ifs
