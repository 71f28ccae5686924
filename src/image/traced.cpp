#include "image/traced.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/plane.hpp"
#include "image/pen.hpp"
#include "scene/detail.hpp"

namespace ifs {
namespace {

std::vector<float> spread(const Pen& pen, const std::vector<float>& plane) {
  std::vector<float> sums = make_plane<float>(plane.size());
  pen.spread(plane, 1, sums);
  return sums;
}

/// Each point becomes a disc, and a label the mean of those that fall on it.
void spread_hits(const Pen& pen, const Field& field, Field& into) {
  if (field.label.size() == field.hits.size()) {
    std::vector<float> weighted = make_plane<float>(field.hits.size());
    std::ranges::transform(field.hits, field.label, weighted.begin(), std::multiplies{});
    into.label = spread(pen, weighted);
  }
  into.hits = spread(pen, field.hits);
  for (std::size_t i = 0; i < into.label.size(); ++i) into.label[i] /= std::max(into.hits[i], 1.0F);
}

void spread_colors(int diameter, const Field& field, Field& into) {
  const int columns = field.size.width * field.size.supersample + 2 * field.margin;
  const Pen pen(diameter, columns);
  into = {.size = field.size,
          .colors = make_plane<std::array<float, 4>>(field.colors.size()),
          .margin = field.margin,
          .exposure = field.exposure / pen.area()};
  const std::size_t count = 4 * field.colors.size();
  pen.spread({reinterpret_cast<const float*>(field.colors.data()), count}, 4,
             {reinterpret_cast<float*>(into.colors.data()), count});
}

}  // namespace

Traced::Traced(const Field& field, const Coloring& coloring) : field_(field) {
  const auto diameter = static_cast<int>(std::lround(coloring.line_width.value_or(0) * field.size.supersample));
  if (diameter < 2 || coloring.mode == ColorMode::mask || is_smooth(field, coloring)) return;
  const auto samples = static_cast<std::size_t>(count_samples(field.size));
  const Pen pen(diameter, field.size.width * field.size.supersample);
  if (coloring.mode == ColorMode::flame) {
    if (field.margin >= 0 && field.colors.size() >= samples) spread_colors(diameter, field, own_);
  } else if (field.hits.size() == samples) {
    spread_hits(pen, field, own_);
  } else if (field.covered.size() == samples) {
    own_.covered = pen.widened(field.covered);
  }
}

bool is_smooth(const Field& field, const Coloring& coloring) {
  const bool by_label = coloring.mode == ColorMode::map || coloring.mode == ColorMode::address;
  return by_label && field.quantity == Quantity::coverage &&
         (coloring.line_width || (field.detail && !field.detail->points.empty()));
}

}  // namespace ifs
