#pragma once

#include "ifs/animation.hpp"

namespace ifs {

/// Of the text chunk that holds a recipe.
inline constexpr std::string_view recipe_keyword = "ifsrender";

/// What that chunk holds in an animated PNG.
std::string animation_text(const Recipe& recipe, const Storyboard& storyboard);

}  // namespace ifs
