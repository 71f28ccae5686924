#pragma once

#include <optional>

#include "system/model.hpp"

namespace ifs {

/// For a system of contracting similarities, the d at which the ratios to the power d sum to 1; for a recurrent one, at
/// which the graph weighted with them has spectral radius 1 (Mauldin and Williams). Overlap is not accounted for.
std::optional<double> similarity_dimension(const Model& model);

}  // namespace ifs
