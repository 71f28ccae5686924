// What keeps each family of algorithm from drawing a system. The chaos game draws them all.
#pragma once

#include <optional>
#include <string>

#include "system/model.hpp"

namespace ifs {

/// Names the map at fault and an algorithm that can draw the system; none if there is no obstacle.
using Obstacle = std::optional<std::string>;

/// For the deterministic algorithm and SDFS.
Obstacle obstacle_to_marking(const Model& model);
Obstacle obstacle_to_escape_time(const Model& model);
Obstacle obstacle_to_escape_field(const Model& model);

/// Throws Error if there is an obstacle.
void refuse(const Obstacle& obstacle);

}  // namespace ifs
