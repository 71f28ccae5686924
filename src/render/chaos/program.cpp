#include <algorithm>

#include "render/chaos/kernel.hpp"

namespace ifs::chaos {
namespace {

std::vector<float> column_of(const Model& model, auto value) {
  constexpr int widest_vector = 16;
  std::vector<float> column(std::max(model.size(), widest_vector));
  std::ranges::transform(model.maps, column.begin(), [&](const Transform& t) {
    // Denormal floats are slow, and too small to matter in a model of unit size.
    const double exact = value(t);
    return std::abs(exact) < 1e-20 ? 0.0F : static_cast<float>(std::clamp(exact, -1e30, 1e30));
  });
  return column;
}

/// The term of a map for one variation; its weight is 0 if the map has none.
Blend::Term term_of(const Transform& t, int variation) {
  const auto term = std::ranges::find(t.blend.terms, variation, &Blend::Term::variation);
  if (term != t.blend.terms.end()) return *term;
  return {variation, t.blend.terms.empty() && variation == linear_variation ? 1.0 : 0.0};
}

Program::Term columns_for(const Model& model, int variation) {
  Program::Term term{variation, column_of(model, [&](const Transform& t) { return term_of(t, variation).weight; }), {}};
  for (int i = 0; i < signature_of(variation).parameter_count(); ++i)
    term.parameters.push_back(
        column_of(model, [&](const Transform& t) { return term_of(t, variation).parameters[i]; }));
  return term;
}

}  // namespace

Program::Program(const Model& model)
    : color(column_of(model, [](const Transform& t) { return t.color; })),
      color_speed(column_of(model, [](const Transform& t) { return t.color_speed; })),
      maps(model.size()),
      affine_first(model.order == Order::affine_first),
      spatial(model.spatial),
      recurrent(!model.graph.complete()),
      may_overflow(model.nonlinear || model.least_contracting().contraction > 1) {
  for (int i = 0; i < 9; ++i) matrix[i] = column_of(model, [i](const Transform& t) { return t.spatial.matrix[i]; });
  for (int i = 0; i < 3; ++i)
    translation[i] = column_of(model, [i](const Transform& t) { return t.spatial.translation[i]; });
  for (int variation = 0; model.nonlinear && variation < variation_numbers; ++variation) {
    const auto has_it = [&](const Transform& t) { return term_of(t, variation).weight != 0; };
    if (std::ranges::any_of(model.maps, has_it)) terms.push_back(columns_for(model, variation));
  }
}

}  // namespace ifs::chaos
