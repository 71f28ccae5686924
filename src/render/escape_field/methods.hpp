// The three ways to the field. The tree draws the picture itself; the other two fill a lattice, from which it is
// resolved.
#pragma once

#include "render/escape_field/lattice.hpp"

namespace ifs::escape_field {

/// Each adds its work and warnings to `field`.
void fill_by_buffer(const EscapeProblem& problem, Lattice& lattice, Field& field, const Progress& progress);
void fill_by_grid(const EscapeProblem& problem, Lattice& lattice, Field& field, const Progress& progress);

/// These fill `escape`, and `label` if the field has that layer. The tree throws Error if it is too large.
void draw_from_lattice(const EscapeProblem& problem, const Lattice& lattice, Field& field, const Progress& progress);
void draw_by_tree(const EscapeProblem& problem, Field& field, const Progress& progress);

}  // namespace ifs::escape_field
