// Algorithm 1 with a starting shape. While they are few enough, the N^M images are drawn to the letter, depth first,
// and none is followed below the size of a sample. Beyond that, each iteration is built on the last, on a lattice.
#pragma once

#include <optional>

#include "render/deterministic/shape_bounds.hpp"
#include "render/deterministic/shape_lattice.hpp"

namespace ifs {

class ShapeImages {
 public:
  /// `options.iterations` is not used. Throws Error.
  ShapeImages(const Model& model, const Shot& shot, const Deterministic& options);

  /// The images under every composition of so many maps. The count must not fall from one call to the next.
  Field after(int iterations, const Progress& progress = {});

 private:
  /// Each returns false, having drawn nothing, if the images are too many.
  bool draw_affine(int iterations, Canvas& canvas, Work& work, const Progress& progress) const;
  bool draw_nonlinear(int iterations, Canvas& canvas, Work& work, const Progress& progress) const;

  Scene scene_;
  Polygon shape_;
  ShapeBounds bounds_;
  std::optional<ShapeLattice> lattice_;
};

/// The iterations after which a shape's images are smaller than a sample of the whole picture, or else a dozen or two.
int useful_shape_iterations(const Model& model, const Size& size, double zoom);

}  // namespace ifs
