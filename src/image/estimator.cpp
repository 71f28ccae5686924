// Log-density display and density estimation: sections 4 and 9 of Draves and Reckase, "The Fractal Flame Algorithm",
// with the constants and the rounding of flam3.
#include "image/estimator.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

/// Each count up to this has a kernel of its own; higher ones share.
constexpr int exact_counts = 100;
/// flam3's factor on the brightness.
constexpr double brightness_scale = 268.0 / 256;
/// Rows that one task fills. Those above and below that reach them are read again for it.
constexpr int band_rows = 32;

/// A Gaussian, cut off at three standard deviations.
class Kernel {
 public:
  /// The radius is in samples; 0 spreads nothing.
  explicit Kernel(double radius) {
    const auto weight = [&](int x, int y) {
      return x == 0 && y == 0 ? 1 : std::exp(-4.5 * (x * x + y * y) / (radius * radius));
    };
    const auto half_width = [&](int y) { return static_cast<int>(std::sqrt(radius * radius - y * y)); };
    double total = 0;
    for (int y = -static_cast<int>(radius); y <= radius; ++y) {
      for (int x = -half_width(y); x <= half_width(y); ++x) total += weight(x, y);
    }
    // flam3 counts the samples at exactly the radius along the axes, but gives them nothing.
    reach_ = std::max(0, static_cast<int>(std::ceil(radius)) - 1);
    for (int y = 0; y <= reach_; ++y) {
      const int half = std::min(half_width(y), reach_);
      for (int x = -half; x <= half; ++x) weights_.push_back(static_cast<float>(weight(x, y) / total));
      starts_.push_back(static_cast<int>(weights_.size()));
    }
  }

  [[nodiscard]] int reach() const { return reach_; }
  /// The weights at this distance above or below the centre: an odd number.
  [[nodiscard]] std::span<const float> row(int distance) const {
    return {weights_.data() + starts_[distance], weights_.data() + starts_[distance + 1]};
  }

 private:
  int reach_;
  std::vector<float> weights_;
  std::vector<int> starts_{0};
};

class Estimator {
 public:
  Estimator(const Field& field, const Look& look)
      : field_(field),
        supersample_(field.size.supersample),
        columns_(field.size.width * supersample_ + 2 * field.margin),
        rows_(field.size.height * supersample_ + 2 * field.margin),
        curve_(look.estimator_curve),
        gain_(static_cast<float>(look.brightness * brightness_scale)) {
    const double widest = widest_spread(look, supersample_);
    const double narrowest = std::min(supersample_ * look.estimator_minimum + 1, widest);
    for (double radius = widest + 1; radius > narrowest;) {
      const auto index = static_cast<double>(kernels_.size());
      narrowest_count_ =
          index < exact_counts ? index + 1 : exact_counts + 1 + std::pow(index - exact_counts, 1 / curve_);
      radius = widest / std::pow(narrowest_count_, curve_);
      kernels_.emplace_back(std::max(radius, narrowest));
    }
  }

  [[nodiscard]] std::vector<Rgba> run() const {
    std::vector<std::uint16_t> kernel_of = make_plane<std::uint16_t>(kernels_.size() > 1 ? field_.colors.size() : 0);
    if (!kernel_of.empty())
      parallel_for(rows_, [&](std::size_t row) { choose_kernels(static_cast<int>(row), &kernel_of[row * columns_]); });
    std::vector<Rgba> spread = make_plane(field_.colors.size(), Rgba{});
    const int reach = kernels_[0].reach();
    // A band takes its sources in one order, so its sums do not depend on the threads.
    parallel_for(rows_, band_rows, [&](std::size_t first, std::size_t last) {
      const int top = static_cast<int>(first);
      const int bottom = static_cast<int>(last);
      for (int row = std::max(0, top - reach); row < std::min(rows_, bottom + reach); ++row) {
        for (int column = 0; column < columns_; ++column) {
          const std::size_t cell = index(column, row);
          const Kernel& kernel = kernels_[kernel_of.empty() ? 0 : kernel_of[cell]];
          if (field_.colors[cell][3] <= 0 || row + kernel.reach() < top || row - kernel.reach() >= bottom) continue;
          scatter(log_scaled(cell), kernel, column, row, top, bottom, spread);
        }
      }
    });
    return spread;
  }

 private:
  [[nodiscard]] std::size_t index(int column, int row) const {
    return static_cast<std::size_t>(row) * columns_ + column;
  }

  [[nodiscard]] Rgba log_scaled(std::size_t cell) const {
    const Rgba sums = to_rgba(field_.colors[cell]);
    return sums * (gain_ * static_cast<float>(std::log(1 + sums[3] * field_.exposure)) / sums[3]);
  }

  /// By the points in about a pixel round each sample of the row.
  void choose_kernels(int row, std::uint16_t* kernel_of) const {
    const int half = supersample_ / 2;
    const double side_ratio = supersample_ / (2 * half + 1.0);
    std::vector<float> column_counts(columns_ + 2 * half);
    for (int y = std::max(0, row - half); y <= std::min(rows_ - 1, row + half); ++y) {
      for (int column = 0; column < columns_; ++column)
        column_counts[column + half] += field_.colors[index(column, y)][3];
    }
    for (int column = 0; column < columns_; ++column) {
      float count = 0;
      for (int x = column; x <= column + 2 * half; ++x) count += column_counts[x];
      kernel_of[column] = static_cast<std::uint16_t>(kernel_for(count * side_ratio * side_ratio));
    }
  }

  [[nodiscard]] int kernel_for(double count) const {
    const int last = static_cast<int>(kernels_.size()) - 1;
    if (!(count < narrowest_count_)) return last;
    if (count > exact_counts)
      return static_cast<int>(std::min<double>(exact_counts + std::pow(count - exact_counts, curve_), last));
    return count > 1 ? static_cast<int>(std::ceil(count)) - 1 : 0;
  }

  void scatter(Rgba value, const Kernel& kernel, int column, int row, int top, int bottom,
               std::vector<Rgba>& spread) const {
    for (int y = std::max(top, row - kernel.reach()); y < std::min(bottom, row + kernel.reach() + 1); ++y) {
      const std::span<const float> weights = kernel.row(std::abs(y - row));
      const int left = column - static_cast<int>(weights.size() / 2);
      Rgba* const line = &spread[index(0, y)];
      const int end = std::min(columns_, left + static_cast<int>(weights.size()));
      for (int x = std::max(0, left); x < end; ++x) line[x] += weights[x - left] * value;
    }
  }

  const Field& field_;
  int supersample_;
  int columns_;
  int rows_;
  double curve_;
  float gain_;
  std::vector<Kernel> kernels_;  // From the widest down.
  double narrowest_count_ = 0;   // The least count that has the last kernel.
};

}  // namespace

std::vector<Rgba> estimate_density(const Field& field, const Look& look) { return Estimator(field, look).run(); }

}  // namespace ifs
