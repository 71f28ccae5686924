#include "scene/obstacles.hpp"

#include <fmt/format.h>

#include "ifs/error.hpp"
#include "scene/inverses.hpp"

namespace ifs {

Obstacle obstacle_to_marking(const Model& model) {
  if (!model.spatial) return std::nullopt;
  return fmt::format("map {} is 3D, and this algorithm works in the plane; use -a chaos", model.maps[0].number);
}

Obstacle obstacle_to_inverting(const Model& model) {
  if (Obstacle obstacle = obstacle_to_marking(model)) return obstacle;
  const auto t = std::ranges::find_if_not(model.maps, has_inverse);
  if (t == model.maps.end()) return std::nullopt;
  const auto& terms = t->blend.terms;
  return fmt::format(
      "map {} is nonlinear, and {} has no inverse in closed form; use -a escape-buffer, which needs none", t->number,
      terms.size() > 1 ? "a sum of variations" : signature_of(terms[0].variation).name);
}

void refuse(const Obstacle& obstacle) {
  if (obstacle) throw Error(*obstacle);
}

}  // namespace ifs
