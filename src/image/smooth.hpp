#pragma once

#include <array>

#include "ifs/image.hpp"
#include "scene/detail.hpp"

namespace ifs {

struct Stroke {
  double width;       ///< In pixels.
  bool widens_areas;  ///< Otherwise a filled shape keeps its very edge.
};

/// Gives each pixel the share of it that the pen covers, in the colours of the inks; that of ink 0 is the background.
template <class Pixel>
std::vector<Pixel> paint_smooth(const Detail& detail, const Size& size, const Stroke& stroke,
                                const std::array<Pixel, 256>& colors);

/// For a field that has none: its samples, as cells.
Detail plain_detail(const Field& field);

}  // namespace ifs
