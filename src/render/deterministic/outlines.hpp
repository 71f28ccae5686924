// Algorithm 1 to the letter, as outlines and not as samples.
#pragma once

#include <functional>

#include "base/polygon.hpp"
#include "scene/scene.hpp"

namespace ifs {

/// Calls `found(outline, label)`, in samples, for each image of the options' shape that meets the view. A line that a
/// map tears comes in parts. Throws Error if there are too many, or a polygon is torn.
void for_each_outline(const Model& model, const View& view, const Deterministic& options,
                      const std::function<void(const Polygon&, double)>& found);

}  // namespace ifs
