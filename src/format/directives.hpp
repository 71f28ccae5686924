// The lines of a table that speak of its whole system, such as `order=affine-first`.
#pragma once

#include <span>

#include "format/rows.hpp"
#include "ifs/system.hpp"

namespace ifs {

/// No layout looks at such a line, whatever numbers it holds.
bool is_directive(const Row& row);

/// Throws Fault.
void apply_directives(std::span<const Row> directives, System& system);

}  // namespace ifs
