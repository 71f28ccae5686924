// Continuous escape time by Hepting and Hart's three methods, capped at a number of iterations. For a recurrent system
// it is the maximum over the maps j of a field that starts with the inverse of j and goes on through j's predecessors.
#include <algorithm>

#include "base/limits.hpp"
#include "base/plane.hpp"
#include "render/escape_field/methods.hpp"
#include "render/run.hpp"
#include "scene/attractor_mask.hpp"
#include "scene/obstacles.hpp"

namespace ifs {
namespace {

/// The buffer costs least for each sample, but first it has its lattice to fill, however small the picture is. The tree
/// has no such cost, and is safe where the images of the region overlap little, so that its branches die out.
EscapeMethod cheapest_method(const Scene& scene) {
  // Found by timing both on Hepting and Hart's gaskets.
  constexpr double little_overlap = 0.8;
  constexpr double fast_contraction = 0.7;
  constexpr double samples_per_lattice = 30000;
  const Model& model = scene.model;
  const auto overlaps_little = [&](const std::vector<int>& maps) {
    double area = 0;
    for (const int map : maps) area += std::abs(determinant(model.maps[map].affine));
    return area < little_overlap;
  };
  const bool branches_die_out = !model.nonlinear && model.least_contracting().contraction < fast_contraction &&
                                std::ranges::all_of(model.predecessors().sets, overlaps_little);
  const bool small = scene.picture_samples() < samples_per_lattice * model.predecessors().count();
  return branches_die_out && small ? EscapeMethod::tree : EscapeMethod::buffer;
}

void draw_times(EscapeMethod method, const EscapeProblem& problem, Field& field, const Progress& progress) {
  using namespace escape_field;
  if (method == EscapeMethod::tree) {
    draw_by_tree(problem, field, progress);
  } else {
    Lattice lattice(problem);
    (method == EscapeMethod::grid ? fill_by_grid : fill_by_buffer)(problem, lattice, field, part_of(progress, 0, 0.5));
    draw_from_lattice(problem, lattice, field, part_of(progress, 0.5, 1));
  }
  // The tree and the grid make no passes; what they count is the longest orbit that they followed.
  if (method != EscapeMethod::buffer)
    field.work.iterations = static_cast<int>(std::ceil(std::ranges::max(field.escape)));
}

void mark_attractor(const EscapeProblem& problem, Field& field) {
  Field mask = attractor_mask(problem.scene.refined(1, Trace::none));
  field.covered = std::move(mask.covered);
  field.warnings.insert(field.warnings.end(), mask.warnings.begin(), mask.warnings.end());
  if (problem.resolves || field.trapped_time) return;
  // Under a low cap, the attractor as far as it is resolved is all that has not escaped.
  const float cap = static_cast<float>(problem.cap) - 1e-3F;
  for (std::size_t i = 0; i < field.covered.size(); ++i) {
    if (field.escape[i] >= cap) field.covered[i] = 1;
  }
}

}  // namespace

EscapeMethod choose_escape_method(const System& system, const View& view, const EscapeField& options) {
  return PreparedSystem(system).choose_escape_method(view, options);
}

EscapeMethod PreparedSystem::choose_escape_method(const View& view, const EscapeField& options) const {
  refuse(obstacle_to_marking(*model_));
  return cheapest_method(Scene(*model_, {view}, options.part, options.trace, {Trace::address}));
}

Field run(const Model& model, const Shot& shot, const EscapeField& options, const Progress& progress) {
  const Scene scene(model.as_set(), shot, options.part, options.trace, {Trace::address});
  const EscapeMethod method = options.method == EscapeMethod::automatic ? cheapest_method(scene) : options.method;
  refuse(method == EscapeMethod::buffer ? obstacle_to_marking(model) : obstacle_to_inverting(model));
  const bool labelled = options.trace == Trace::address;
  require_memory(static_cast<double>(scene.samples()) * (labelled ? 9 : 5));
  const EscapeProblem problem(scene, options.disc, options.iterations);
  Field field{.size = scene.size,
              .quantity = Quantity::escape_time,
              .escape = make_plane<float>(scene.samples()),
              .label = make_plane<float>(labelled ? scene.samples() : 0)};
  if (scene.model.nonlinear || !problem.nested) field.trapped_time = static_cast<float>(problem.cap);
  if (!problem.nested) {
    field.warnings.push_back(std::string(options.disc ? "--disc does not hold its own images"
                                                      : "no region was found that holds its own images") +
                             ", so the field is the longest backward orbit that stays in " +
                             (options.disc ? "it" : "an ellipse with 99.9% of the measure") +
                             ", and its levels may not nest");
  }
  draw_times(method, problem, field, progress);
  if (field.trapped_time && problem.resolves && std::ranges::min(field.escape) >= *field.trapped_time)
    field.warnings.emplace_back(
        "no point of this view escapes, so the field is flat; -a distance shades around the set");
  if (options.mark_attractor) mark_attractor(problem, field);
  return field;
}

}  // namespace ifs
