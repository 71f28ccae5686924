#include <map>

#include "image/colorize.hpp"
#include "image/palette.hpp"
#include "image/svg.hpp"
#include "picture/stage.hpp"
#include "render/deterministic/outlines.hpp"
#include "scene/detail.hpp"

namespace ifs {
namespace {

/// Whether a polygon has no inside to fill, as under the map of a fern's stem.
bool is_flat(const Polygon& outline) {
  constexpr double least_aspect = 1e-4;
  const Point along =
      std::ranges::max(outline, {}, [&](Point p) { return length_squared(p - outline[0]); }) - outline[0];
  return std::ranges::all_of(
      outline, [&](Point p) { return std::abs(cross(p - outline[0], along)) <= least_aspect * length_squared(along); });
}

}  // namespace

std::string draw_svg(const Recipe& recipe, std::string_view title) {
  Recipe flat = recipe;
  Settings& s = flat.settings;
  if (s.algorithm.empty()) s.algorithm = {Algorithm::deterministic};
  if (s.algorithm[0] != Algorithm::deterministic || s.shape.index() == 0 || !s.iterations || s.compare || s.frames)
    throw SettingError("an SVG holds the images of one shape, so it needs -a deterministic, --shape and --iterations");
  if (s.gray || s.depth) throw SettingError("--gray and --depth are for PNG, not SVG; --color mask draws in one ink");
  s.color = s.color.value_or(ColorMode::map);
  s.supersample = 1;
  // It has no background of its own, so the colours are those for paper.
  s.background = s.background.value_or(white);
  const Stage stage(flat);
  const Coloring coloring = stage.coloring_for(Algorithm::deterministic);
  const Palette palette = palette_of(coloring);
  const Deterministic options = deterministic_options(stage, coloring.mode);

  std::map<Ink, Layer> layers;
  for_each_outline(stage.system.model(), stage.view, options, [&](const Polygon& outline, double label) {
    const bool plain = coloring.mode == ColorMode::mask;
    Layer& layer = layers[plain ? 0 : ink_of(label)];
    layer.color = plain ? mask_ink(background_of(coloring)) : color_at(palette, label);
    if (outline.size() == 1) return layer.dots.push_back(outline[0]);
    (options.shape.size() > 2 && !is_flat(outline) ? layer.polygons : layer.lines).push_back(outline);
  });
  constexpr double usual_line_width = 1.5;
  constexpr double usual_dot_width = 4;
  constexpr double hairline_width = 0.25;
  const double usual_width = s.line_width == hairline    ? hairline_width
                             : options.shape.size() == 1 ? usual_dot_width
                                                         : usual_line_width;
  Drawing drawing{stage.view.size(),
                  title,
                  recipe.settings.background,
                  coloring.line_width.value_or(usual_width),
                  coloring.line_width.has_value(),
                  s.dpi};
  for (auto& [ink, layer] : layers) drawing.layers.push_back(std::move(layer));
  return encode_svg(drawing);
}

}  // namespace ifs
