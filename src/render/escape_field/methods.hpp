// The three ways to the field. Each fills `escape`, and `label` if the field has that layer.
#pragma once

#include "scene/escape_problem.hpp"
#include "system/enclosure.hpp"

namespace ifs::escape_field {

inline constexpr const char* blurred_warning =
    "the images of the disc overlap too much to be followed down to this zoom, so fine detail is blurred";

/// Throws Error if the tree is too large.
void draw_by_tree(const EscapeProblem& problem, Field& field, const Progress& progress);

void draw_by_grid(const EscapeProblem& problem, const Enclosure& enclosure, Field& field, const Progress& progress);

/// Fills `covered` too, if the field has that layer.
void draw_by_buffer(const EscapeProblem& problem, const Enclosure& enclosure, Field& field, const Progress& progress);

}  // namespace ifs::escape_field
