#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace ifs {

/// The images of a shape, given in the system's coordinates, under every composition of `iterations` maps.
/// Throws Error if they are too many.
Field draw_shape_images(const Scene& scene, const std::vector<Point>& shape, int iterations, const Progress& progress);

/// The iterations after which the shape's images are smaller than a sample, or as many as can be drawn quickly.
int useful_shape_iterations(const Model& model, const View& view, const std::vector<Point>& shape);

}  // namespace ifs
