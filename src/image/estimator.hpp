#pragma once

#include <vector>

#include "ifs/field.hpp"
#include "ifs/flame.hpp"
#include "image/rgba.hpp"

namespace ifs {

/// The field's `colors`, margin and all, scaled to the logarithm of their density and then spread: the fewer points a
/// sample has, the wider.
std::vector<Rgba> estimate_density(const Field& field, const Look& look);

}  // namespace ifs
