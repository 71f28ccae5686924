#pragma once

#include "ifs/settings.hpp"

namespace ifs {

/// The view that the settings ask for. By default it holds the attractor, and any images of a shape that are drawn.
View view_for(const PreparedSystem& system, const Settings& settings);

/// The middle of the drawn points in that part of the box which has most of them.
Point densest_spot(const Model& model, const Box& box, std::optional<int> part);

/// None if no shape is set.
std::vector<Point> starting_shape(const PreparedSystem& system, const Settings& settings);

/// The last iteration of a shape that is drawn; none if the shape is not, or there is none.
std::optional<int> shape_iterations(const PreparedSystem& system, const Settings& settings);

}  // namespace ifs
