#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/polygon.hpp"
#include "scene/scene.hpp"

namespace ifs {

/// Stands in for the inverse of a map that has none, by working forward: a mesh of the domain is sent through the map,
/// and each triangle that lands on a point gives a preimage. Triangles that bend are split, and those that lie across a
/// cut or a pole are dropped.
class MeshInverse {
 public:
  /// The mesh is the coarser, the more `all_branches` there are in the system to share the memory.
  MeshInverse(const Scene& scene, int map, const Box& domain, int all_branches);

  /// For a point of the domain.
  void add_preimages(Point p, Preimages& list) const;

 private:
  struct Facet {
    std::array<float, 6> to_weights;  // From the image to the barycentric weights of corners 1 and 2.
    std::array<float, 6> to_source;   // From those to the source.
    std::array<float, 3> slack;       // How far below 0 each weight may be.
    int branch;
  };

  void add(const Triangle& source, const Triangle& image, int branch, int splits_left);
  void keep(const Triangle& source, const Triangle& image, int branch);
  [[nodiscard]] int bucket_along(double place) const;

  const Model& model_;
  int map_;
  Box domain_;
  double tolerance_;  // How far a triangle's image may be from straight.
  int tears_left_ = 0;
  Affine to_bucket_;
  std::vector<Facet> facets_;
  std::vector<std::vector<std::uint32_t>> buckets_;  // A grid over the domain: the facets that may meet each square.
};

}  // namespace ifs
