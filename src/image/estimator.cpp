#include "image/estimator.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

/// Each count up to this has a kernel of its own; higher ones share.
constexpr int exact_counts = 100;
/// flam3's factor on the brightness.
constexpr double brightness_scale = 268.0 / 256;

/// A Gaussian, cut off at three standard deviations. The radius is in samples; 0 spreads nothing.
Footprint gaussian_disc(double radius) {
  const auto weight = [&](int x, int y) {
    const double squared = x * x + y * y;
    return squared == 0 ? 1 : squared > radius * radius ? 0 : std::exp(-4.5 * squared / (radius * radius));
  };
  double total = 0;
  for (int y = -static_cast<int>(radius); y <= radius; ++y) {
    for (int x = -static_cast<int>(radius); x <= radius; ++x) total += weight(x, y);
  }
  // flam3 counts the samples at exactly the radius along the axes, but gives them nothing.
  const int reach = std::max(0, static_cast<int>(std::ceil(radius)) - 1);
  Footprint disc{reach, {}};
  for (int y = 0; y <= reach; ++y) {
    for (int x = -reach - Footprint::padding; x <= reach + Footprint::padding; ++x)
      disc.weights.push_back(Rgba{} + static_cast<float>(std::abs(x) > reach ? 0 : weight(x, y) / total));
  }
  return disc;
}

}  // namespace

Estimator::Estimator(const Field& field, const Look& look)
    : field_(field),
      columns_(field.size.width * field.size.supersample + 2 * field.margin),
      rows_(field.size.height * field.size.supersample + 2 * field.margin),
      curve_(look.estimator_curve),
      gain_(static_cast<float>(look.brightness * brightness_scale)),
      kernel_of_(make_plane<std::uint16_t>(field.colors.size())) {
  const double widest = widest_spread(look, field.size.supersample);
  const double narrowest = std::min(field.size.supersample * look.estimator_minimum + 1, widest);
  for (double radius = widest + 1; radius > narrowest;) {
    const auto number = static_cast<double>(kernels_.size());
    narrowest_count_ =
        number < exact_counts ? number + 1 : exact_counts + 1 + std::pow(number - exact_counts, 1 / curve_);
    radius = widest / std::pow(narrowest_count_, curve_);
    kernels_.push_back(gaussian_disc(std::max(radius, narrowest)));
  }
  if (kernels_.size() > 1) parallel_for(rows_, [&](std::size_t row) { choose_kernels(static_cast<int>(row)); });
}

int Estimator::kernel_for(float count) const {
  const int last = static_cast<int>(kernels_.size()) - 1;
  if (!(count < narrowest_count_)) return last;
  if (count > exact_counts) {
    const float beyond = std::pow(count - exact_counts, static_cast<float>(curve_));
    return static_cast<int>(std::min(exact_counts + beyond, static_cast<float>(last)));
  }
  return static_cast<int>(std::ceil(std::max(count, 1.0F))) - 1;
}

/// By the points in about a pixel round each sample of the row.
void Estimator::choose_kernels(int row) {
  const int half = field_.size.supersample / 2;
  const float side_ratio = static_cast<float>(field_.size.supersample) / static_cast<float>(2 * half + 1);
  std::vector<float> column_counts(columns_ + 2 * half);
  for (int y = std::max(0, row - half); y <= std::min(rows_ - 1, row + half); ++y) {
    for (int column = 0; column < columns_; ++column)
      column_counts[column + half] += field_.colors[index(column, y)][3];
  }
  for (int column = 0; column < columns_; ++column) {
    float count = 0;
    for (int x = column; x <= column + 2 * half; ++x) count += column_counts[x];
    kernel_of_[index(column, row)] = static_cast<std::uint16_t>(kernel_for(count * side_ratio * side_ratio));
  }
}

Rgba Estimator::log_scaled(std::size_t sample) const {
  // log1p takes several times as long. Below this its series is closer than the rounding of 1 + density.
  constexpr float faint = 0.004F;
  const Rgba sums = to_rgba(field_.colors[sample]);
  const auto density = static_cast<float>(sums[3] * field_.exposure);
  return sums * (gain_ * (density < faint ? density * (1 - density / 2) : std::log(1 + density)) / sums[3]);
}

Band Estimator::band(int top, int bottom) const {
  // A band has room beside the field for the widest kernel, so that none need be clipped.
  const int reach = kernels_[0].reach;
  const int row_groups = (columns_ + 2 * reach) / group_samples + 1;
  Band band{top, bottom, row_groups, std::vector<SampleGroup>(static_cast<std::size_t>(row_groups) * (bottom - top))};
  std::vector<Splat> splats(columns_ + 1);
  for (int row = std::max(0, top - reach); row < std::min(rows_, bottom + reach); ++row) {
    const int gap = std::max(top - row, row - bottom + 1);
    std::size_t count = 0;
    // Without a branch, which sparse rows would mispredict.
    for (int column = 0; column < columns_; ++column) {
      const Footprint& kernel = kernels_[kernel_of_[index(column, row)]];
      splats[count].footprint = &kernel;
      splats[count].column = column + reach;
      count += static_cast<int>(field_.colors[index(column, row)][3] > 0) & static_cast<int>(kernel.reach >= gap);
    }
    const auto found = std::span(splats).first(count);
    for (Splat& splat : found) splat.value = log_scaled(index(splat.column - reach, row));
    add_splats(found, row, band);
  }
  return band;
}

const Rgba* Estimator::row_of(const Band& band, int row) const {
  return reinterpret_cast<const Rgba*>(&band.groups[static_cast<std::size_t>(row - band.top) * band.row_groups]) +
         kernels_[0].reach;
}

}  // namespace ifs
