// The deterministic algorithm: Algorithm 1 of the course "Fractal Methods in Computer Graphics".
//
// With a starting shape, see shape.hpp. Without one, a point of the attractor is iterated, by default to the limit: the
// sets then only grow, so each iteration need only map what the last one added, which is scene/closure.hpp.
#include "ifs/error.hpp"
#include "render/deterministic/shape.hpp"
#include "scene/closure.hpp"
#include "scene/obstacles.hpp"

namespace ifs {

Field render(const System& system, const View& view, const Deterministic& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const Deterministic& options, const Progress& progress) const {
  if (options.iterations.value_or(0) < 0) throw Error("--iterations cannot be negative");
  if (options.iterations && !options.shape.empty())
    return ShapeImages(*model_, view, options).after(*options.iterations, progress);

  const Scene scene(model_->as_set(), view, options.part, options.trace, {Trace::map});
  refuse(obstacle_to_marking(*model_));
  Field field = scene.coverage_field();
  cover_closure(scene, {.max_iterations = options.iterations.value_or(INT_MAX)}, field, progress);
  return field;
}

}  // namespace ifs
