// Continuous escape time: Definition 4.5 of Hepting and Hart, capped at a number of iterations. For a recurrent system
// it is the maximum over the maps j of a field that starts with the inverse of j and goes on through j's predecessors.
#include <algorithm>

#include "base/limits.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "render/escape_field/disc.hpp"
#include "render/escape_field/methods.hpp"
#include "scene/footprint_search.hpp"
#include "scene/obstacles.hpp"

namespace ifs {
namespace {

const Scene& accepted(const Scene& scene) {
  refuse(obstacle_to_escape_field(scene.model));
  return scene;
}

struct Setup {
  Setup(const Model& model, const View& view, const EscapeField& options)
      : scene(model, view, options.part, options.trace, {Trace::address}),
        enclosure(accepted(scene).model.enclosure()),
        problem(scene, escape_field::invariant_disc(scene, enclosure.box(), options.disc), options.iterations) {}

  Scene scene;
  const Enclosure& enclosure;
  EscapeProblem problem;
};

/// The buffer costs least for each sample, but first it has its lattices to fill, however small the picture is. The
/// tree has no such cost, and is safe where the images of the disc overlap little, so that its branches die out.
EscapeMethod cheapest_method(const EscapeProblem& problem) {
  double most_area = 0;
  for (const auto& set : problem.sets.sets) {
    double area = 0;
    for (const int map : set) area += std::abs(determinant(problem.forward[map]));
    most_area = std::max(most_area, area);
  }
  const bool branches_die_out = most_area < 0.8 && problem.slowest < 0.7;
  const bool small = static_cast<double>(problem.scene.samples()) < 30000.0 * problem.stored_sets;
  return branches_die_out && small ? EscapeMethod::tree : EscapeMethod::buffer;
}

}  // namespace

EscapeMethod choose_escape_method(const System& system, const View& view, const EscapeField& options) {
  return PreparedSystem(system).choose_escape_method(view, options);
}

EscapeMethod PreparedSystem::choose_escape_method(const View& view, const EscapeField& options) const {
  return cheapest_method(Setup(*model_, view, options).problem);
}

Field render(const System& system, const View& view, const EscapeField& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const EscapeField& options, const Progress& progress) const {
  const Setup setup(*model_, view, options);
  const auto& [scene, enclosure, problem] = setup;
  const bool labelled = options.trace == Trace::address;
  require_memory(static_cast<double>(scene.samples()) * (labelled ? 9 : 5));
  Field field{.size = scene.size,
              .quantity = Quantity::escape_time,
              .covered = make_plane<std::uint8_t>(options.mark_attractor ? scene.samples() : 0),
              .escape = make_plane<float>(scene.samples()),
              .label = make_plane<float>(labelled ? scene.samples() : 0),
              .work = {.iterations = problem.cap}};

  const EscapeMethod method = options.method == EscapeMethod::automatic ? cheapest_method(problem) : options.method;
  if (method == EscapeMethod::buffer) escape_field::draw_by_buffer(problem, enclosure, field, progress);
  if (method == EscapeMethod::tree) escape_field::draw_by_tree(problem, field, progress);
  if (method == EscapeMethod::grid) escape_field::draw_by_grid(problem, enclosure, field, progress);
  for (float& label : field.label) label = label < 0 ? -1 - label : label;
  if (!options.mark_attractor) return field;

  // Under a low cap, the attractor as far as it is resolved is all that has not escaped.
  bool mark_capped = !problem.resolves;
  if (method != EscapeMethod::buffer) {
    // The tree and the grid follow only a sample's centre. To tell the attractor they walk the tree with its footprint.
    try {
      cover_by_backtracking(scene, enclosure, LookAhead(scene, 1), 1, field, {});
    } catch (const Error&) {
      std::ranges::fill(field.covered, 0);
      field.warnings.emplace_back(
          "the maps overlap too much to trace the attractor, so only what reaches the cap is marked");
      mark_capped = true;
    }
  }
  const float cap = static_cast<float>(problem.cap) - 1e-3F;
  for (std::size_t i = 0; mark_capped && i < field.covered.size(); ++i) {
    if (field.escape[i] >= cap) field.covered[i] = 1;
  }
  return field;
}

}  // namespace ifs
