// Posters. Where the samples do not fit in memory, the picture is drawn in bands of rows, twice: once to fit one
// exposure to all of it, and once to colour it.
#pragma once

#include "picture/stage.hpp"

namespace ifs {

/// What drawing the picture whole would take.
double bytes_to_draw(const Stage& stage, Algorithm algorithm);
bool needs_bands(const Stage& stage, Algorithm algorithm);

/// Renders the picture, in bands if need be, only to fit its exposure.
Exposure measure_exposure(const Stage& stage, Algorithm algorithm, const Progress& progress = {});

Picture draw_in_bands(const Stage& stage, Algorithm algorithm, const Progress& progress);

}  // namespace ifs
