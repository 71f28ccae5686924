// Tree traversal (section 4.1 of the paper): Definition 4.5 itself, at the centre of each sample.
#include <fmt/format.h>

#include <utility>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "ifs/error.hpp"
#include "render/escape_field/methods.hpp"
#include "scene/tree_walk.hpp"

namespace ifs::escape_field {
namespace {

Error too_large(const EscapeProblem& problem) {
  return Error{
      fmt::format("the images of the disc overlap so much that a tree {} deep is too large; lower --iterations, or use "
                  "-a escape-buffer",
                  problem.cap)};
}

/// Walks a few scattered samples, so that a hopeless render is refused before it starts.
void check_by_trial(const EscapeProblem& problem, double max_steps) {
  constexpr int trials = 1000;
  const Scene& scene = problem.scene;
  const auto allowed =
      static_cast<std::uint64_t>(max_steps * std::min(1.0, trials / static_cast<double>(scene.samples())));
  Random random(0);
  std::uint64_t steps = 0;
  for (int i = 0; i < trials && std::cmp_less(i, scene.samples()); ++i) {
    const Point sample{static_cast<double>(random.below(scene.columns)) + 0.5,
                       static_cast<double>(random.below(scene.rows)) + 0.5};
    steps += walk_tree(problem, problem.from_sample(sample), problem.root_set, allowed - steps).steps;
    if (steps > allowed) throw too_large(problem);
  }
}

}  // namespace

void draw_by_tree(const EscapeProblem& problem, Field& field, const Progress& progress) {
  const Scene& scene = problem.scene;
  const double max_steps = std::max(2e9, 2000 * static_cast<double>(scene.samples()));
  check_by_trial(problem, max_steps);
  const auto limit = static_cast<std::uint64_t>(2 * max_steps);
  std::atomic<std::uint64_t> total = 0;
  Meter meter(progress, scene.rows);
  parallel_for(scene.rows, [&](int row) {
    std::uint64_t steps = 0;
    for (int column = 0; column < scene.columns; ++column) {
      const Walk walk =
          walk_tree(problem, problem.from_sample({column + 0.5, row + 0.5}), problem.root_set, limit - steps);
      field.escape[scene.index(column, row)] = static_cast<float>(walk.time);
      if (!field.label.empty()) field.label[scene.index(column, row)] = walk.label;
      steps += walk.steps;
      if (steps > limit) throw too_large(problem);
    }
    if ((total += steps) > limit) throw too_large(problem);
    meter.add();
  });
  field.work.steps += total;
}

}  // namespace ifs::escape_field
