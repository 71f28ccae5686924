#include "picture/bands.hpp"

#include "base/limits.hpp"
#include "base/stopwatch.hpp"
#include "image/colorize.hpp"
#include "image/halo.hpp"
#include "scene/scene.hpp"

namespace ifs {
namespace {

/// Four sums in the field, and as many in each of two threads' histograms, in place of the hits and a label.
constexpr double flame_bytes = 26;
constexpr double flame_pen_bytes = 16;
/// Of the budget: what a band may take, however much the picture itself does.
constexpr double least_band_share = 0.15;
/// In pixels beyond a pen's reach: relief looks at its neighbours, and a search at the edges of the set.
constexpr int spare_rows = 3;

double bytes_per_row(const Stage& stage, Algorithm algorithm) {
  const Coloring coloring = stage.coloring_for(algorithm);
  const int fineness = stage.shot_for(algorithm).fineness;
  // Escape time tests a cell as it does a sample; the others only ink it.
  const double for_cells = fineness * fineness * (algorithm == Algorithm::escape_time ? 7 : 2);
  const double for_flame =
      coloring.mode != ColorMode::flame ? 0 : flame_bytes + (coloring.line_width ? flame_pen_bytes : 0);
  return (bytes_per_sample(algorithm) + for_cells + for_flame) * count_samples(stage.view.size()) /
         stage.view.size().height;
}

double image_bytes(const Stage& stage) {
  const double per_pixel = sizeof(Color) + (stage.settings.depth == 16 ? sizeof(DeepColor) : 0);
  return per_pixel * stage.view.size().width * stage.view.size().height;
}

/// Calls `action(render, top, bottom, first)` for each band of rows. The field that `render()` gives starts at row
/// `first`, and has up to `overlap` rows more above and below.
void for_each_band(const Stage& stage, Algorithm algorithm, int overlap, const Progress& progress, auto action) {
  const Size& size = stage.view.size();
  const double held = image_bytes(stage) + (sizeof(float) + 1.0) * size.width * size.height;
  const double room = std::max(stage.memory_budget - held, least_band_share * stage.memory_budget);
  const double rows = std::min(room / bytes_per_row(stage, algorithm), max_samples / count_samples(size) * size.height);
  const double own_rows = std::max({rows - 2 * overlap, rows / 4, 1.0});
  const std::int64_t bands = needs_bands(stage, algorithm)
                                 ? std::min<std::int64_t>(std::llround(std::ceil(size.height / own_rows)), size.height)
                                 : 1;
  Shot shot = stage.shot_for(algorithm);
  if (bands > 1 && shot.history)
    throw Error("the frame is too large to record the algorithm's steps; lower --size or --supersample");
  for (std::int64_t band = 0; band < bands; ++band) {
    const auto top = static_cast<int>(band * size.height / bands);
    const auto bottom = static_cast<int>((band + 1) * size.height / bands);
    shot.top = std::max(0, top - overlap);
    shot.bottom = std::min(size.height, bottom + overlap);
    const Progress part = part_of(progress, 1.0 * top / size.height, 1.0 * bottom / size.height);
    action([&] { return render_for(algorithm, stage, shot, stage.coloring_for(algorithm).mode, part); }, top, bottom,
           shot.top);
    if (part) part(1);
  }
}

/// The layer that holds a field's main quantity, once that has one sample a pixel.
std::vector<float>& values_of(Field& field) {
  switch (field.quantity) {
    case Quantity::hits: return field.hits;
    case Quantity::coverage: return field.covered_share;
    case Quantity::distance: return field.distance;
    case Quantity::escape_time: break;
  }
  return field.escape;
}

}  // namespace

double bytes_to_draw(const Stage& stage, Algorithm algorithm) {
  return image_bytes(stage) + bytes_per_row(stage, algorithm) * stage.view.size().height;
}

bool needs_bands(const Stage& stage, Algorithm algorithm) {
  return bytes_to_draw(stage, algorithm) > stage.memory_budget || count_samples(stage.view.size()) > max_samples;
}

Exposure measure_exposure(const Stage& stage, Algorithm algorithm, const Progress& progress) {
  const Coloring coloring = stage.coloring_for(algorithm);
  if (!needs_exposure(coloring.mode)) return {};
  Stage plain = stage;
  if (covers_samples(algorithm)) plain.settings.line_width = hairline;  // The meter does not read a detail.
  LightMeter meter(stage.view.size(), coloring);
  for_each_band(plain, algorithm, 0, progress,
                [&](auto render, int, int, int) { meter.read(Traced(render(), coloring)); });
  return meter.exposure();
}

Picture draw_in_bands(const Stage& stage, Algorithm algorithm, const Progress& progress) {
  const Size& size = stage.view.size();
  const Coloring coloring = stage.coloring_for(algorithm);
  const bool held = !stage.settings.exposure.empty();
  const double measuring = held || !needs_exposure(coloring.mode) ? 0 : 0.45;
  const Exposure exposure =
      held ? exposure_of(stage.settings.exposure) : measure_exposure(stage, algorithm, part_of(progress, 0, measuring));

  Picture picture{
      {size.width, size.height}, stage.recipe(), {.size = {size.width, size.height}}, {algorithm, algorithm}};
  const int overlap = spare_rows + static_cast<int>(coloring.line_width.value_or(exposure.pen) / 2);
  for_each_band(
      stage, algorithm, overlap, part_of(progress, measuring, 1), [&](auto render, int top, int bottom, int first) {
        const auto append = [&]<class T>(const std::vector<T>& band, std::vector<T>& whole) {
          if (band.empty()) return;
          whole.reserve(static_cast<std::size_t>(size.width) * size.height);
          whole.insert(whole.end(), band.begin() + std::ptrdiff_t{top - first} * size.width,
                       band.begin() + std::ptrdiff_t{bottom - first} * size.width);
        };
        const Stopwatch stopwatch;
        const Field field = render();
        add_run({.work = field.work, .seconds = stopwatch.seconds(), .warnings = field.warnings}, picture.run);
        // Each band plays the same points.
        if (field.quantity == Quantity::hits) picture.run.work = field.work;
        picture.field.quantity = field.quantity;
        append(pixel_values(field), values_of(picture.field));
        if (!field.covered.empty()) append(pixel_mask(field), picture.field.covered);
        const Image image = paint(Traced(field, coloring), coloring, exposure, size);
        append(image.pixels, picture.image.pixels);
        append(image.deep, picture.image.deep);
      });
  picture.field.work = picture.run.work;
  add_halos(picture.image, background_of(coloring), exposure.halo);
  return picture;
}

}  // namespace ifs
