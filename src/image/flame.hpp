#pragma once

#include "ifs/image.hpp"

namespace ifs {

/// `colorize`, for `ColorMode::flame`.
Image colorize_flame(const Field& field, const Look& look);

}  // namespace ifs
