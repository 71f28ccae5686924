#include "ifs/describe.hpp"

#include <algorithm>

#include "ifs/prepared.hpp"
#include "system/dimension.hpp"

namespace ifs {

Description describe(const System& system) { return PreparedSystem(system).describe(); }

Description PreparedSystem::describe() const {
  const Model& model = *model_;
  const std::vector<double> weights = probabilities(model.system);
  const auto bends = [](const Transform& t) { return !t.blend.terms.empty(); };
  Description description{.bounds = model.bounds().box,
                          .bounds_are_whole = model.bounds().whole,
                          .nonlinear = model.final || std::ranges::any_of(model.maps, bends),
                          .recurrent = !model.graph.complete(),
                          .spatial = model.spatial};
  for (const Map& map : model.system.maps) {
    MapDescription facts{.probability = weights[description.maps.size()],
                         .contraction = map.affine3 ? lipschitz(*map.affine3) : lipschitz(map.affine),
                         .determinant = (map.affine3 ? determinant(*map.affine3) : determinant(map.affine)) + 0.0};
    if (const auto point = fixed_point(map.affine3.value_or(embedded(map.affine)))) {
      facts.fixed_point.assign(point->begin(), point->begin() + (map.affine3 ? 3 : 2));
    }
    description.maps.push_back(std::move(facts));
  }

  const Box& box = description.bounds;
  const Point low = model.to_model({box.xmin, box.ymin});
  const Point high = model.to_model({box.xmax, box.ymax});
  const std::optional<double> exact = similarity_dimension(model);
  description.dimension = exact ? *exact : box_dimension(model, including(including(empty_box, low), high));
  description.dimension_is_estimate = !exact;
  return description;
}

}  // namespace ifs
