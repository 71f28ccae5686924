#pragma once

#include <memory>
#include <vector>

#include "scene/mesh_inverse.hpp"
#include "scene/scene.hpp"

namespace ifs {

/// Whether a map is affine, or has one variation and that an inverse in closed form.
bool has_inverse(const Transform& t);

/// The preimages of points under a model's maps, in its coordinates.
class Inverses {
 public:
  /// Of the affine parts alone. A singular one has no inverse, so it is first thickened until its image of the
  /// attractor is about a sample wide.
  explicit Inverses(const Scene& scene);
  /// Of the whole maps. Preimages in `domain` are all found, and some beyond it.
  Inverses(const Scene& scene, const Box& domain);

  /// Of the map's affine part.
  [[nodiscard]] const Affine& affine(int map) const { return affines_[map]; }

  /// Calls `visit(preimage, branch)` for each preimage of `p`.
  void for_each(int map, Point p, auto visit) const {
    if (model_.maps[map].blend.terms.empty()) return visit(affines_[map](p), 0);
    // One list for each thread, used as a stack, since `visit` may come here again.
    thread_local Preimages list;
    const std::size_t first = list.found.size();
    add_nonlinear(map, p, list);
    for (std::size_t i = first, last = list.found.size(); i < last; ++i) {
      const auto [point, branch] = list.found[i];
      visit(point, branch);
    }
    list.found.resize(first);
  }

  /// The affine map that agrees with `map` at and about `p`.
  [[nodiscard]] Affine linearised(int map, Point p, int branch) const;

 private:
  void add_nonlinear(int map, Point p, Preimages& list) const;

  const Model& model_;
  std::vector<Affine> affines_;
  std::vector<double> reaches_;                       // Of each map's variation, over the domain.
  std::vector<std::unique_ptr<MeshInverse>> meshes_;  // For the maps that have no inverse.
};

}  // namespace ifs
