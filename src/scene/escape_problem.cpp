#include "scene/escape_problem.hpp"

#include <algorithm>

#include "ifs/error.hpp"
#include "scene/inverses.hpp"

namespace ifs {
namespace {

constexpr int max_cap = 1000000;

/// Equation (12).
int iterations_to_resolve(double precision, double slowest) {
  const double count = std::log(precision) / std::log(std::clamp(slowest, 1e-9, 1 - 1e-9));
  return static_cast<int>(std::clamp(std::ceil(count), 1.0, double{max_cap}));
}

}  // namespace

EscapeProblem::EscapeProblem(const Scene& seen, const Disc& disc, std::optional<int> iterations)
    : scene(seen),
      from_model(scaling(1 / disc.radius) * translation(-1 * disc.center)),
      from_sample(from_model * ifs::inverse(scene.to_sample)),
      sample_size(scene.sample_size() / disc.radius),
      slowest(scene.model.least_contracting().contraction),
      cap(iterations.value_or(iterations_to_resolve(sample_size, slowest))),
      resolves(cap >= iterations_to_resolve(sample_size, slowest)),
      inverse(inverse_maps(scene)),
      sets(scene.model.predecessors()),
      stored_sets(sets.count()) {
  if (cap < 0 || cap > max_cap) throw Error("--iterations must be from 0 to 1000000");
  const Affine to_model = ifs::inverse(from_model);
  for (Affine& map : inverse) map = from_model * map * to_model;
  for (const Transform& t : scene.model.maps) {
    forward.push_back(from_model * t.affine * to_model);
    label.push_back(static_cast<float>(t.mean_ratio > 0.72 ? -1 - t.color : t.color));
  }
  const std::vector<int> roots = scene.outermost_maps();
  root_set = static_cast<int>(std::ranges::find(sets.sets, roots) - sets.sets.begin());
  if (root_set == stored_sets) sets.sets.push_back(roots);
}

}  // namespace ifs
