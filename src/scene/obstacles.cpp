#include "scene/obstacles.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ifs/error.hpp"
#include "system/enclosure.hpp"

namespace ifs {

namespace {

/// What only the chaos game can draw.
Obstacle obstacle_in_flame(const Model& model) {
  for (const Transform& t : model.maps) {
    if (!t.random) continue;
    const auto& terms = t.blend.terms;
    const auto term =
        std::ranges::max(terms, {}, [](const Blend::Term& one) { return std::pair(one.random(), one.branches()); });
    return fmt::format(
        "map {} has the variation {}, which {}; use -a chaos", t.number, signature_of(term.variation).name,
        term.branches() > 1 ? "has too many branches to visit" : "is random, so that a point has no fixed image");
  }
  if (model.final) return "the system has a final transform that cannot be folded into its maps; use -a chaos";
  return std::nullopt;
}

}  // namespace

Obstacle obstacle_to_marking(const Model& model) {
  if (!model.spatial) return obstacle_in_flame(model);
  return fmt::format("map {} is 3D, and this algorithm works in the plane; use -a chaos", model.maps[0].number);
}

Obstacle obstacle_to_escape_time(const Model& model) {
  if (Obstacle obstacle = obstacle_in_flame(model)) return obstacle;
  const auto fault = model.obstacle_to_enclosing();
  if (!fault) return std::nullopt;
  return fmt::format("{}, and escape time needs contracting affine maps of the plane; use -a {}", *fault,
                     model.spatial ? "chaos" : "chaos, deterministic or sdfs");
}

Obstacle obstacle_to_escape_field(const Model& model) {
  if (Obstacle obstacle = obstacle_to_escape_time(model)) return obstacle;
  const Transform& worst = model.least_contracting();
  if (worst.contraction < 1 - 1e-6) return std::nullopt;
  return fmt::format(
      "map {} does not contract (it scales lengths by up to {:.4g}), so no disc contains its own images; "
      "use -a escape-time or chaos",
      worst.number, worst.contraction);
}

void refuse(const Obstacle& obstacle) {
  if (obstacle) throw Error(*obstacle);
}

}  // namespace ifs
