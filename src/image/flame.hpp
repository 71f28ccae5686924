#pragma once

#include "ifs/image.hpp"

namespace ifs {

/// The pixels of `ColorMode::flame`.
template <class Pixel>
std::vector<Pixel> paint_flame(const Field& field, const Look& look);

}  // namespace ifs
