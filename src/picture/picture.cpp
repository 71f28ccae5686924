#include "ifs/picture.hpp"

#include <algorithm>

#include "picture/stage.hpp"
#include "render/deterministic/shape.hpp"

namespace ifs {
namespace {

/// Unless `iterations` asks for more: their numbers then have three digits.
constexpr int max_frames = 999;

bool is_blank(const Field& field) {
  if (field.quantity == Quantity::escape_time) return false;
  return std::ranges::all_of(field.hits, [](float hits) { return hits == 0; }) &&
         std::ranges::all_of(field.covered, [](std::uint8_t covered) { return covered == 0; });
}

int count_frames(const Stage& stage, const Picture& last) {
  if (stage.settings.iterations) return *stage.settings.iterations;
  if (stage.settings.shape.index() > 0)
    return useful_shape_iterations(stage.system.model(), stage.view, starting_shape(stage));
  return std::min(last.run.work.iterations, max_frames);
}

/// Frame k is the picture that k iterations give, so each has a recipe of its own.
void draw_frames(Stage stage, int count, const Progress& progress, const FrameSink& on_frame) {
  for (int k = 1; k <= count; ++k) {
    stage.settings.iterations = k;
    on_frame(stage.draw(stage.settings.algorithm[0]));
    if (progress) progress(static_cast<double>(k) / count);
  }
}

}  // namespace

Picture draw(const Recipe& recipe, const Progress& progress, const FrameSink& on_frame) {
  if (recipe.settings.compare) throw SettingError("the recipe is that of a comparison; use compare or draw_png");
  const Stage stage(recipe);
  const bool frames = recipe.settings.frames && on_frame;
  Picture picture = stage.draw(stage.settings.algorithm[0], frames ? Progress{} : progress);
  if (is_blank(picture.field))
    picture.run.warnings.emplace_back("the picture is blank: nothing that was drawn falls in this view");
  if (frames) draw_frames(stage, count_frames(stage, picture), progress, on_frame);
  return picture;
}

std::string draw_png(const Recipe& recipe, const Progress& progress) {
  const auto encode = [](const auto& drawn) { return encode_with_recipe(drawn.image, drawn.recipe); };
  return recipe.settings.compare ? encode(compare(recipe, progress)) : encode(draw(recipe, progress));
}

}  // namespace ifs
