#pragma once

#include "animation/motions.hpp"

namespace ifs {

/// The frames of an animation, at phases from 0 to 1.
struct Track {
  RecipeAt recipe;
  /// The picture of that recipe.
  std::function<Picture(double phase)> picture;
  bool sequential = false;  ///< Whether each frame is built on the last, and so is best drawn after it.
};

/// Adds an exposure that is fitted at these places, and eased between them. `place_of` must rise with the phase.
RecipeAt with_exposure(RecipeAt recipe, std::vector<std::pair<double, Exposure>> fits,
                       std::function<double(double)> place_of);

Exposure exposure_for(const Recipe& recipe);

/// The algorithm at work. Its last frame is the still.
Track steps_track(const Stage& still, int frames);

}  // namespace ifs
