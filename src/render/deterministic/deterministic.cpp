// The deterministic algorithm: Algorithm 1 of the course "Fractal Methods in Computer Graphics".
//
// With a starting shape, see shape.hpp. Without one, a point of the attractor is iterated, by default to the limit: the
// sets then only grow, so each iteration need only map what the last one added, which is scene/closure.hpp.
#include "ifs/error.hpp"
#include "render/deterministic/shape.hpp"
#include "render/run.hpp"
#include "scene/closure.hpp"
#include "scene/obstacles.hpp"

namespace ifs {

Field run(const Model& model, const Shot& shot, const Deterministic& options, const Progress& progress) {
  if (options.iterations.value_or(0) < 0) throw Error("--iterations cannot be negative");
  if (options.iterations && !options.shape.empty())
    return ShapeImages(model, shot, options).after(*options.iterations, progress);

  const Scene scene(model.as_set(), shot, options.part, options.trace, {Trace::map, Trace::address});
  refuse(obstacle_to_marking(model));
  Field field = scene.coverage_field();
  cover_closure(scene, {.max_iterations = options.iterations.value_or(INT_MAX)}, field, progress);
  return field;
}

}  // namespace ifs
