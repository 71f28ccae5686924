// Hepting and Hart's infinity circle: a disc that contains its images, condition (8).
#pragma once

#include <optional>

#include "scene/scene.hpp"

namespace ifs {

/// Half the side of the default view, as a share of the attractor's.
inline constexpr double half_default_view = 0.55;

/// The given disc in the model's coordinates, or else one that depends on the system alone. Throws Error if an image
/// of the given one leaves it. Every map must contract.
Disc invariant_disc(const Scene& scene, const Box& attractor, const std::optional<Disc>& given);

}  // namespace ifs
