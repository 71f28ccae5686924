#pragma once

#include "base/polygon.hpp"
#include "render/deterministic/raster.hpp"
#include "render/deterministic/words.hpp"

namespace ifs {

/// A point or a segment becomes one flat triangle.
std::vector<Triangle> triangles_of(const Polygon& shape);

/// Draws the image of triangles under a nonlinear word, quartering each up to `max_depth` times until it is straight.
void draw_bent(const Scene& scene, const std::vector<Letter>& word, const std::vector<Triangle>& triangles,
               int max_depth, Raster& raster);

}  // namespace ifs
