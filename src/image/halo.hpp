#pragma once

#include "ifs/image.hpp"

namespace ifs {

/// Gives each pixel that is not `background` a soft halo, for a picture that would look empty. `strength` is from 0
/// to 1.
void add_halos(Image& image, Color background, double strength);

}  // namespace ifs
