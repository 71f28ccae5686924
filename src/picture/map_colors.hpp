// Most of Fractint's palettes start with black, which on a dark background would hide a whole map. So the maps are
// spread over the colours that show. A map that names its own place in the palette keeps it.
#pragma once

#include "ifs/settings.hpp"

namespace ifs {

/// The settings' palette, for drawing this system in this mode; empty if they have none.
Palette palette_for(const System& system, const Settings& settings, ColorMode mode);

/// Where some maps name their places, the palette must stay whole, so the others are given places that show.
void place_unplaced_maps(System& system, const Settings& settings);

}  // namespace ifs
