// Valantinas and Zumbakis's escape time with tau steps ahead, from "On the Use of Shift Dynamics in Synthesizing
// Fractal Images": criterion (5), and the variable escape time of (6) and (7).
//
// As published (`greedy`), one wrong choice ends an orbit, which loses half of the paper's own dragon. By default the
// criterion only orders the branches of a search that backtracks, and that follows the sample's whole footprint.
#include <fmt/format.h>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "render/escape_time/greedy.hpp"
#include "scene/footprint_search.hpp"
#include "scene/obstacles.hpp"
#include "scene/tree_walk.hpp"

namespace ifs::escape_time {
namespace {

/// The paper's ball holds the attractor and the viewing window. Ours holds the default window, whatever the view.
Disc ball_for(const Scene& scene, const Enclosure& enclosure, const std::optional<Disc>& given) {
  if (!given) return {enclosure.box().center(), std::max(0.8 * longer_side(enclosure.box()), 2 * scene.sample_size())};
  const Disc disc = scene.to_model(*given);
  for (const OrbitPoint& seed : scene.model.seeds) {
    if (length(seed.point() - disc.center) > disc.radius * 1.001) throw Error("--disc must contain the attractor");
  }
  return disc;
}

void check_work(const Scene& scene, const LookAhead& look_ahead, const EscapeTime& options) {
  const bool everywhere = options.greedy || options.trace == Trace::domain;
  const double steps = static_cast<double>(scene.samples()) * static_cast<double>(look_ahead.breadth()) *
                       (everywhere ? 4.0 * scene.model.size() : 1);
  if (steps > std::max(2e10, 500 * static_cast<double>(scene.samples())) &&
      (everywhere || options.tau > EscapeTime{}.tau)) {
    throw Error(
        fmt::format("--tau {} looks at too many sequences of maps for a picture of this size; lower it", options.tau));
  }
}

/// Calls `action(index, point)` for the centre of each sample, and returns the sum of its results.
std::uint64_t for_each_sample(const Scene& scene, const Progress& progress, auto action) {
  const Affine to_model = inverse(scene.to_sample);
  Meter meter(progress, scene.rows);
  std::atomic<std::uint64_t> total = 0;
  parallel_for(scene.rows, [&](int row) {
    std::uint64_t steps = 0;
    for (int column = 0; column < scene.columns; ++column)
      steps += action(scene.index(column, row), to_model({column + 0.5, row + 0.5}));
    total += steps;
    meter.add();
  });
  return total;
}

void draw_greedily(const Scene& scene, const GreedyOrbit::Rules& rules, Field& field, const Progress& progress) {
  field.work.steps = for_each_sample(scene, progress, [&](std::size_t index, Point p) {
    GreedyOrbit orbit(rules, p);
    const int first = orbit.escaped() ? -1 : orbit.step();
    orbit.finish();
    field.covered[index] = orbit.escaped() ? 0 : 1;
    if (scene.trace == Trace::map && !orbit.escaped())
      field.label[index] = static_cast<float>(scene.model.maps[first].color);
    if (scene.trace == Trace::escape) field.escape[index] = static_cast<float>(orbit.escape_time());
    return orbit.steps();
  });
}

/// The longest stay in the disc that a short search finds.
void trace_escape(const Scene& scene, const Disc& disc, Field& field) {
  const EscapeProblem problem(scene, disc, std::nullopt);
  const std::uint64_t budget = std::uint64_t{1} * scene.model.size() * std::clamp(3 * problem.cap, 100, 400);
  field.work.steps += for_each_sample(scene, {}, [&](std::size_t index, Point p) {
    if (field.covered[index] != 0) {
      field.escape[index] = static_cast<float>(problem.cap);
      return std::uint64_t{0};
    }
    const Walk walk = walk_tree(problem, problem.from_model(p), problem.root_set, budget);
    field.escape[index] = static_cast<float>(walk.time);
    return walk.steps;
  });
}

void trace_domains(const Scene& scene, const GreedyOrbit::Rules& rules, Field& field) {
  for_each_sample(scene, {}, [&](std::size_t index, Point p) {
    field.label[index] = static_cast<float>(scene.model.maps[rules.look_ahead.choose(p, rules.first_maps)].color);
    return 0;
  });
  for (const int map : rules.first_maps) {
    if (const auto point = fixed_point(scene.model.maps[map].affine))
      field.fixed_points.push_back(scene.to_sample(*point));
  }
}

}  // namespace
}  // namespace ifs::escape_time

namespace ifs {

Field render(const System& system, const View& view, const EscapeTime& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const EscapeTime& options, const Progress& progress) const {
  using namespace escape_time;
  const Scene scene(*model_, view, options.part, options.trace, {Trace::map, Trace::escape, Trace::domain});
  refuse(obstacle_to_escape_time(scene.model));
  const double delta = options.delta.value_or(options.greedy ? 1 : default_delta);
  if (!(delta >= 1e-6 && delta <= 1e6)) throw Error("--delta must be from 0.000001 to 1000000");
  const LookAhead look_ahead(scene, options.tau);
  check_work(scene, look_ahead, options);
  const Enclosure& enclosure = scene.model.enclosure();
  const GreedyOrbit::Rules rules(scene, look_ahead, ball_for(scene, enclosure, options.disc),
                                 delta * scene.sample_size());

  Field field = scene.coverage_field();
  if (options.trace == Trace::escape) field.escape = make_plane<float>(scene.samples());
  if (options.greedy) {
    draw_greedily(scene, rules, field, progress);
  } else {
    cover_by_backtracking(scene, enclosure, look_ahead, delta, field, progress);
    if (options.trace == Trace::escape) trace_escape(scene, rules.disc, field);
  }
  if (options.trace == Trace::domain) trace_domains(scene, rules, field);
  return field;
}

}  // namespace ifs
