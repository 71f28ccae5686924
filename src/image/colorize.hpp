// `colorize`, in the steps that a poster takes apart.
#pragma once

#include "image/exposure.hpp"

namespace ifs {

/// In pixels. The work of a pen goes with its width.
inline constexpr double max_line_width = 200;

Color background_of(const Coloring& coloring);
/// The colouring's own, or the one that suits its mode and background.
Palette palette_of(const Coloring& coloring);
/// What `ColorMode::mask` draws the attractor in.
Color mask_ink(Color background);

/// Colours a field that is all of a picture of this size, or a band of it. The halos are left to the caller.
Image paint(const Traced& marks, const Coloring& coloring, const Exposure& exposure, const Size& picture);

/// `colorize`, with an exposure of the caller's if one is given.
Image develop(const Field& field, const Coloring& coloring, std::optional<Exposure> exposure);

}  // namespace ifs
