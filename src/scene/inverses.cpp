#include "scene/inverses.hpp"

#include "base/parallel.hpp"

namespace ifs {

bool has_inverse(const Transform& t) {
  const auto& terms = t.blend.terms;
  return terms.empty() ||
         (terms.size() == 1 && signature_of(terms[0].variation).inverse != nullptr && determinant(t.post) != 0);
}

Inverses::Inverses(const Scene& scene) : model_(scene.model), meshes_(model_.size()) {
  // In a tiny picture a sample is much of the attractor, and a map thickened so far would be another map.
  constexpr double most_thickening = 0.05;
  const Box& box = model_.extent().box;
  const double least = std::clamp(scene.sample_size() / std::max(longer_side(box), 1e-6), 1e-12, most_thickening);
  for (const Transform& t : model_.maps) {
    const bool singular = t.contraction < 1e-12 || std::abs(determinant(t.affine)) < 1e-12 * t.contraction;
    affines_.push_back(inverse(singular ? thickened(t.affine, least, box.center()) : t.affine));
  }
}

Inverses::Inverses(const Scene& scene, const Box& domain) : Inverses(scene) {
  int meshed_branches = 0;
  for (const Transform& t : model_.maps) {
    const Box input = model_.order == Order::affine_first ? image_box(t.affine, domain) : domain;
    reaches_.push_back(length(input.center()) + length({input.width(), input.height()}) / 2);
    meshed_branches += has_inverse(t) ? 0 : t.branches;
  }
  if (meshed_branches == 0) return;
  parallel_for(meshes_.size(), [&](int map) {
    if (!has_inverse(model_.maps[map]))
      meshes_[map] = std::make_unique<MeshInverse>(scene, map, domain, meshed_branches);
  });
}

void Inverses::add_nonlinear(int map, Point p, Preimages& list) const {
  if (meshes_[map]) return meshes_[map]->add_preimages(p, list);
  const Transform& t = model_.maps[map];
  const Blend::Term& term = t.blend.terms[0];
  if (t.post != Affine{}) p = inverse(t.post)(p);
  const bool affine_first = model_.order == Order::affine_first;
  const std::size_t first = list.found.size();
  list.reach = reaches_[map];
  signature_of(term.variation).inverse(1 / term.weight * (affine_first ? p : affines_[map](p)), term.parameters, list);
  for (std::size_t i = first; affine_first && i < list.found.size(); ++i)
    list.found[i].point = affines_[map](list.found[i].point);
}

Affine Inverses::linearised(int map, Point p, int branch) const {
  if (model_.maps[map].blend.terms.empty()) return inverse(affines_[map]);
  // The affine part is the thickened one, so that the result has an inverse too.
  const Affine affine = inverse(affines_[map]);
  const bool affine_first = model_.order == Order::affine_first;
  const Blend& blend = model_.maps[map].blend;
  const Point z = affine_first ? affine(p) : p;
  // About the root of the rounding error, where a difference quotient is best.
  const double step = 1e-8 * (1 + std::abs(z.x) + std::abs(z.y));
  const Point image = blend(z, branch);
  const Point across = 1 / step * (blend(z + Point{step, 0}, branch) - image);
  const Point up = 1 / step * (blend(z + Point{0, step}, branch) - image);
  const Affine tangent = Affine{across.x, up.x, across.y, up.y, image.x, image.y} * translation(-1 * z);
  return model_.maps[map].post * (affine_first ? tangent * affine : affine * tangent);
}

}  // namespace ifs
