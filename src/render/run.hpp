// The algorithms, as the library itself calls them: the public `render` is one of these on a plain shot of the view.
#pragma once

#include "scene/scene.hpp"

namespace ifs {

Field run(const Model& model, const Shot& shot, const Chaos& options, const Progress& progress);
Field run(const Model& model, const Shot& shot, const Deterministic& options, const Progress& progress);
Field run(const Model& model, const Shot& shot, const Sdfs& options, const Progress& progress);
Field run(const Model& model, const Shot& shot, const EscapeTime& options, const Progress& progress);
Field run(const Model& model, const Shot& shot, const EscapeField& options, const Progress& progress);
Field run(const Model& model, const Shot& shot, const Distance& options, const Progress& progress);

/// What `Chaos::points` is if it is not set.
std::uint64_t default_points(const System& system, const Size& size);

}  // namespace ifs
