// The motions that change the system or the view. Each gives the recipe at a phase from 0 to 1, but for its exposure.
#pragma once

#include "picture/stage.hpp"

namespace ifs {

using RecipeAt = std::function<Recipe(double phase)>;

/// Gives a dive a zoom, if it has none, and a centre at which it stays among detail, if the middle of the view may not.
void aim_dive(Recipe& recipe);

// `still` is the stage of the recipe, and `asked` are its settings before they were completed.

RecipeAt zoom_motion(const Stage& still, const Settings& asked);
/// Phase 1 would be phase 0 again.
RecipeAt turn_motion(const Stage& still, const Settings& asked);
RecipeAt morph_motion(const Stage& still, const Settings& asked, const std::vector<Keyframe>& keyframes);

}  // namespace ifs
