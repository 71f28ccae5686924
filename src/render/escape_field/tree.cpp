// Tree traversal (section 4.1 of Hepting and Hart): Definition 4.5 itself, at the centre of each sample.
#include <fmt/format.h>

#include <utility>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "ifs/error.hpp"
#include "render/escape_field/methods.hpp"
#include "scene/tree_walk.hpp"

namespace ifs::escape_field {
namespace {

/// Inverse maps: about ten seconds' work for each million samples, or for a smaller picture.
constexpr double steps_per_sample = 2000;
constexpr double least_steps = 2e9;
constexpr double cost_of_nonlinear_step = 8;

Error too_large(const EscapeProblem& problem) {
  return Error{
      fmt::format("the images of the region overlap so much that a tree {} deep is too large; lower --iterations, or "
                  "use -a escape-buffer",
                  problem.cap)};
}

/// Walks a few scattered samples, so that a hopeless render is refused before it starts.
void check_by_trial(const EscapeProblem& problem, double max_nodes) {
  constexpr int trials = 1000;
  const Scene& scene = problem.scene;
  const Affine to_model = inverse(scene.to_sample);
  const auto allowed =
      static_cast<std::uint64_t>(max_nodes * std::min(1.0, trials / static_cast<double>(scene.samples())));
  Random random(0);
  TreeWalk walk(problem);
  for (int i = 0; i < trials && std::cmp_less(i, scene.samples()); ++i) {
    const Point sample{static_cast<double>(random.below(scene.columns)) + 0.5,
                       static_cast<double>(random.below(scene.rows)) + 0.5};
    walk.at(to_model(sample), allowed - walk.nodes());
    if (!walk.complete()) throw too_large(problem);
  }
}

}  // namespace

void draw_by_tree(const EscapeProblem& problem, Field& field, const Progress& progress) {
  const Scene& scene = problem.scene;
  const std::size_t breadth = problem.breadth();
  const double max_nodes = std::max(least_steps, steps_per_sample * static_cast<double>(scene.samples())) /
                           static_cast<double>(breadth) / (scene.model.nonlinear ? cost_of_nonlinear_step : 1);
  check_by_trial(problem, max_nodes);
  // The trial may have missed the worst places.
  const auto limit = static_cast<std::uint64_t>(2 * max_nodes);
  const Affine to_model = inverse(scene.to_sample);
  std::atomic<std::uint64_t> total = 0;
  Meter meter(progress, scene.rows);
  parallel_for(scene.rows, [&](int row) {
    TreeWalk walk(problem);
    for (int column = 0; column < scene.columns; ++column) {
      const Escape escape = walk.at(to_model({column + 0.5, row + 0.5}), limit - walk.nodes());
      field.escape[scene.index(column, row)] = escape.time;
      if (!field.label.empty()) field.label[scene.index(column, row)] = problem.label_of(escape.step);
      if (!walk.complete()) throw too_large(problem);
    }
    if ((total += walk.nodes()) > limit) throw too_large(problem);
    meter.add();
  });
  field.work.steps += total * breadth;
}

}  // namespace ifs::escape_field
