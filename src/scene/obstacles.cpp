#include "scene/obstacles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ifs/error.hpp"
#include "scene/inverses.hpp"

namespace ifs {

namespace {

/// What `fault(transform)` finds first, among the maps and the final transform, after the name of the one at fault.
Obstacle first_fault(const Model& model, auto fault) {
  for (const Transform& t : model.maps) {
    if (const Obstacle found = fault(t)) return fmt::format("map {} {}", t.number, *found);
  }
  const Obstacle found = model.final ? fault(*model.final) : std::nullopt;
  return found ? Obstacle("the final transform " + *found) : std::nullopt;
}

Obstacle randomness(const Transform& t) {
  if (!t.random) return std::nullopt;
  const auto term = std::ranges::max(t.blend.terms, {},
                                     [](const Blend::Term& one) { return std::pair(one.random(), one.branches()); });
  return fmt::format(
      "has the variation {}, which {}; use -a chaos", signature_of(term.variation).name,
      term.branches() > 1 ? "has too many branches to visit" : "is random, so that a point has no fixed image");
}

bool expands_on_average(const Model& model) {
  double growth = 0;
  for (const Transform& t : model.maps) {
    if (!t.blend.terms.empty()) return false;
    growth += t.probability * std::log(t.mean_ratio);
  }
  return model.graph.complete() && growth > 0;
}

Obstacle lack_of_inverse(const Transform& t) {
  if (has_inverse(t)) return std::nullopt;
  const auto& terms = t.blend.terms;
  const std::string_view part = terms.size() > 1           ? "a sum of variations"
                                : determinant(t.post) == 0 ? "its post transform"
                                                           : signature_of(terms[0].variation).name;
  return fmt::format("is nonlinear, and {} has no inverse in closed form; use -a escape-buffer, which needs none",
                     part);
}

}  // namespace

Obstacle obstacle_to_marking(const Model& model) {
  // Only under a camera is such a system accepted, since its orbits keep starting afresh.
  if (model.flame && expands_on_average(model))
    return "the maps expand on average, so there is no attractor; use -a chaos";
  if (!model.spatial) return first_fault(model, randomness);
  return fmt::format("map {} is 3D, and this algorithm works in the plane; use -a chaos", model.maps[0].number);
}

Obstacle obstacle_to_inverting(const Model& model) {
  if (Obstacle obstacle = obstacle_to_marking(model)) return obstacle;
  return first_fault(model, lack_of_inverse);
}

void refuse(const Obstacle& obstacle) {
  if (obstacle) throw Error(*obstacle);
}

}  // namespace ifs
