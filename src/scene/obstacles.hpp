// What may keep an algorithm from drawing a system.
#pragma once

#include <optional>
#include <string>

#include "system/model.hpp"

namespace ifs {

/// Names the map at fault and an algorithm that can draw the system; none if there is no obstacle.
using Obstacle = std::optional<std::string>;

/// For the algorithms that apply every map to points of the plane.
Obstacle obstacle_to_marking(const Model& model);
/// For those that also need each map's inverse.
Obstacle obstacle_to_inverting(const Model& model);

/// Throws Error if there is an obstacle.
void refuse(const Obstacle& obstacle);

}  // namespace ifs
