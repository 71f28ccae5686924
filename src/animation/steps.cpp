// An algorithm at work, for little more than the cost of its still. The searches and the escape algorithms run once and
// record their history; the chaos game plays the start of its streams again; a shape's iterations build on each other.
#include <climits>
#include <mutex>

#include "animation/track.hpp"
#include "base/parallel.hpp"
#include "base/stopwatch.hpp"
#include "picture/bands.hpp"
#include "picture/framing.hpp"
#include "picture/moment.hpp"
#include "render/deterministic/shape.hpp"
#include "render/run.hpp"

namespace ifs {
namespace {

constexpr double first_points = 40;
/// The frame that is j before the last has 1 / (j + 1)^this of the points, so all together have about 0.6 of them.
constexpr double points_falloff = 2;
/// Fits of the exposure before the still's; the last has this share of the points.
constexpr int point_fits = 6;
constexpr double last_fit_share = 0.05;

/// The frame of a recipe that differs from the still's only in its settings.
Picture picture_of(const Stage& still, const Recipe& recipe, const std::function<Field()>& render) {
  Stage stage = still;
  stage.settings = recipe.settings;
  const Algorithm asked = still.settings.algorithm[0];
  Picture picture = render ? stage.picture_of(delegate_of(asked, still), render) : stage.draw(asked);
  picture.run.algorithm = asked;
  return picture;
}

Track piling_points(const Stage& still, int frames) {
  const auto all =
      static_cast<double>(still.settings.points.value_or(default_points(still.system.system(), still.view.size())));
  const auto points_at = [=](double phase) {
    const double left = (1 - phase) * (frames - 1);
    const double steady = std::min(1.0, first_points * std::pow(frames, points_falloff) / all);
    return std::max(1.0, std::round(all * std::pow(left + 1, -points_falloff) * std::pow(steady, 1 - phase)));
  };
  const auto with_points = [recipe = still.recipe()](double points) {
    Recipe frame = recipe;
    frame.settings.points = static_cast<std::uint64_t>(points);
    return frame;
  };
  const auto last = std::make_shared<const Picture>(still.draw(Algorithm::chaos));
  const Coloring coloring = still.coloring_for(Algorithm::chaos);
  std::vector<std::pair<double, Exposure>> fits;
  const double first = points_at(0);
  for (int i = 0; i < point_fits && first < last_fit_share * all; ++i) {
    const double points = std::round(first * std::pow(last_fit_share * all / first, i / (point_fits - 1.0)));
    fits.emplace_back(std::log(points), exposure_for(with_points(points)));
  }
  fits.emplace_back(std::log(all), fitted_exposure(Traced(last->field, coloring), coloring));
  const RecipeAt recipe = with_exposure([=](double phase) { return with_points(points_at(phase)); }, fits,
                                        [=](double phase) { return std::log(points_at(phase)); });
  return {recipe, [=](double phase) { return phase < 1 ? picture_of(still, recipe(phase), {}) : *last; }};
}

Track recorded_history(const Stage& still) {
  const Algorithm algorithm = delegate_of(still.settings.algorithm[0], still);
  const Coloring coloring = still.coloring_for(algorithm);
  Shot shot = still.shot_for(algorithm);
  shot.history = true;
  const Stopwatch stopwatch;
  const auto history =
      std::make_shared<const History>(render_for(algorithm, still, shot, coloring.mode, {}), coloring.mode);
  const double seconds = stopwatch.seconds();
  const Exposure exposure = fitted_exposure(Traced(history->last(), coloring), coloring);
  const RecipeAt recipe = [=](double phase) {
    Recipe frame = still.recipe();
    if (phase < 1) frame.settings.moment = phase;
    if (phase < 1) frame.settings.exposure = numbers_of(exposure);
    return frame;
  };
  return {recipe, [=](double phase) {
            Picture picture =
                picture_of(still, recipe(phase), [&] { return phase < 1 ? history->at(phase) : history->last(); });
            // The work was done once.
            if (phase < 1) picture.run.work = {};
            if (phase == 1) picture.run.seconds = seconds;
            return picture;
          }};
}

Track iterated_shape(const Stage& still) {
  const Model& model = still.system.model();
  const int last = still.settings.iterations.value_or(useful_shape_iterations(model, still.view.size(), 1));
  const Coloring coloring = still.coloring_for(Algorithm::deterministic);
  const auto finished = std::make_shared<const Picture>(still.draw(Algorithm::deterministic));
  const Exposure exposure = fitted_exposure(Traced(finished->field, coloring), coloring);
  const auto iterations_at = [=](double phase) { return std::min(last, static_cast<int>(phase * (last + 1))); };
  const auto is_finished = [=](double phase) {
    return phase == 1 || iterations_at(phase) == still.settings.iterations;
  };
  const RecipeAt recipe = [=](double phase) {
    Recipe frame = still.recipe();
    if (is_finished(phase)) return frame;
    frame.settings.iterations = iterations_at(phase);
    frame.settings.exposure = numbers_of(exposure);
    return frame;
  };

  struct Progression {
    std::mutex mutex;
    std::optional<ShapeImages> images;
    Picture shown;
  };
  const auto picture = [=, state = std::make_shared<Progression>()](double phase) {
    if (is_finished(phase)) return *finished;
    const int iterations = iterations_at(phase);
    const std::scoped_lock lock(state->mutex);
    const int reached = state->images ? state->shown.run.work.iterations : INT_MAX;
    if (reached > iterations)
      state->images.emplace(still.system.model(), still.shot_for(Algorithm::deterministic),
                            deterministic_options(still, coloring.mode));
    if (reached == iterations) {
      state->shown.run.seconds = 0;
      state->shown.run.work.steps = 0;
    } else {
      isolated(
          [&] { state->shown = picture_of(still, recipe(phase), [&] { return state->images->after(iterations); }); });
    }
    return state->shown;
  };
  return {recipe, picture, true};
}

}  // namespace

Track steps_track(const Stage& still, int frames) {
  const Algorithm algorithm = still.settings.algorithm[0];
  if (needs_bands(still, algorithm))
    throw Error("the frames are too large to record the algorithm's steps; lower --size or --supersample");
  if (algorithm == Algorithm::chaos) return piling_points(still, frames);
  return still.settings.shape.index() > 0 ? iterated_shape(still) : recorded_history(still);
}

}  // namespace ifs
