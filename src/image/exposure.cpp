#include "image/exposure.hpp"

#include <cmath>
#include <numeric>

#include "base/limits.hpp"
#include "image/levels.hpp"

namespace ifs {
namespace {

/// Quantiles come from about half as many samples as this, which is plenty, unless too few of those have hits.
constexpr std::size_t hit_samples = 100000;
constexpr std::size_t escape_samples = 50000;
constexpr std::size_t enough_hit_samples = 2000;
/// The quantiles that get full brightness: a few hot samples must not dim the rest.
constexpr double brightest_hits = 0.99;
constexpr double brightest_escape = 0.998;
/// The median of the attractor's surroundings gets this dark level.
constexpr double median_level = 0.3;
/// A set that covers less of the picture than this is brightened: lines and dust look dimmer than areas.
constexpr double thin_coverage = 0.1;

/// In pixels. A narrower pen would leave gaps between the points that a search finds.
constexpr double least_pen = 1;
/// The pen is widened until a thin set has about this share of the picture, but not so far that it hides the detail.
constexpr double inked_share = 0.016;
constexpr double widest_pens_per_side = 240;
constexpr double widest_small_pen = 2.5;

/// An odd one does not keep to the same columns.
std::size_t stride_for(const Size& size, std::size_t wanted) {
  return static_cast<std::size_t>(count_samples(size)) / wanted * 2 + 1;
}

double count_touched_pixels(const Field& field) {
  const auto count = [](const auto& plane) {
    std::uint32_t touched = 0;
    for (const auto value : plane) touched += value != 0 ? 1 : 0;
    return static_cast<double>(touched);
  };
  if (field.size.supersample > 1) return count(pixel_mask(field));
  return field.quantity == Quantity::hits ? count(field.hits) : count(field.covered);
}

}  // namespace

Exposure blended(const Exposure& from, const Exposure& to, double share) {
  // Hits change by factors.
  const auto mix = [share](double a, double b) {
    return a > 0 && b > 0 ? a * std::pow(b / a, share) : std::lerp(a, b, share);
  };
  return {mix(from.low, to.low), mix(from.span, to.span), mix(from.power, to.power), mix(from.pen, to.pen),
          std::lerp(from.halo, to.halo, share)};
}

Exposure fitted_exposure(const Traced& marks, const Coloring& coloring) {
  LightMeter meter(marks.field().size, coloring);
  meter.read(marks);
  return meter.exposure();
}

void LightMeter::read(const Traced& marks) {
  const Field& field = marks.field();
  quantity_ = field.quantity;
  if (!needs_exposure(coloring_.mode)) return;
  if (quantity_ == Quantity::hits) read_hits(marks.hits());
  // A small sample that has many hits shows that this is no dust, and saves counting.
  const bool is_dense = static_cast<double>(sampled_) < count_samples(size_) / 2 &&
                        std::reduce(bins_.begin(), bins_.end()) >= enough_hit_samples;
  if (!field.distance.empty()) {
    const auto [nearest, furthest] = std::ranges::minmax(field.distance);
    times_.insert(times_.end(), {ring_at(nearest, size_), ring_at(furthest, size_)});
  } else if (!shows_marks_alone()) {
    read_escape(marks);
  } else {
    touched_ += is_dense ? count_samples(size_) : count_touched_pixels(field);
  }
}

bool LightMeter::shows_marks_alone() const {
  const bool by_label = coloring_.mode == ColorMode::map || coloring_.mode == ColorMode::address;
  return quantity_ == Quantity::hits || (quantity_ == Quantity::coverage && by_label);
}

void LightMeter::read_hits(const std::vector<float>& hits) {
  bins_.resize(HitBins::count);
  const std::size_t stride = stride_for(size_, hit_samples);
  const bool whole = static_cast<double>(hits.size()) == count_samples(size_);
  for (const std::size_t step : {whole ? stride : 1, std::size_t{1}}) {
    if (whole) std::ranges::fill(bins_, 0);
    // Those with hits are gathered first, without a branch that could not be predicted.
    std::array<float, 1024> found;
    for (std::size_t i = 0; i < hits.size();) {
      std::size_t count = 0;
      for (const std::size_t end = std::min(hits.size(), i + step * found.size()); i < end; i += step) {
        found[count] = hits[i];
        count += hits[i] > 0 ? 1 : 0;
      }
      for (std::size_t k = 0; k < count; ++k) ++bins_[HitBins::of(found[k])];
    }
    sampled_ = (whole ? 0 : sampled_) + hits.size() / step;
    if (step == 1 || std::reduce(bins_.begin(), bins_.end()) >= enough_hit_samples) break;
  }
}

void LightMeter::read_escape(const Traced& marks) {
  const Field& field = marks.field();
  const float trapped = field.trapped_time.value_or(std::numeric_limits<float>::infinity());
  for (std::size_t i = 0; i < field.escape.size(); i += stride_for(size_, escape_samples)) {
    if (field.escape[i] > 0 && field.escape[i] < trapped && (i >= field.covered.size() || field.covered[i] == 0))
      times_.push_back(field.escape[i]);
  }
}

Exposure LightMeter::exposure() const {
  if (!needs_exposure(coloring_.mode)) return {};
  if (quantity_ == Quantity::distance && !times_.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(times_);
    return {lowest, std::max(highest - lowest, 1e-3F), Coloring{}.gamma / coloring_.gamma};
  }
  if (!shows_marks_alone()) return fit_escape();
  Exposure exposure = quantity_ == Quantity::hits ? fit_hits() : Exposure{};
  const double side = std::min(size_.width, size_.height);
  const double widest = std::max(widest_small_pen, side / widest_pens_per_side);
  // In quarters, which the usual cells can draw without blending two pens.
  exposure.pen = std::round(4 * std::clamp(inked_share * side * side / (touched_ + 1), least_pen, widest)) / 4;
  exposure.halo = touched_ <= side / 2 && coloring_.line_width.value_or(0) <= least_pen ? 1 : 0;
  return exposure;
}

Exposure LightMeter::fit_hits() const {
  std::vector<std::size_t> at_most(HitBins::count);
  std::partial_sum(bins_.begin(), bins_.end(), at_most.begin());
  const auto quantile = [&](double share) {
    const auto rank = static_cast<std::size_t>(share * static_cast<double>(at_most.back()));
    return static_cast<int>(std::ranges::upper_bound(at_most, rank) - at_most.begin());
  };
  const int top = std::clamp(quantile(brightest_hits), 1, HitBins::count - 1);
  const double coverage = static_cast<double>(at_most.back()) / static_cast<double>(std::max<std::size_t>(sampled_, 1));
  // Below the knee the curve is linear, so that a lone hit among many is not made bright.
  return {HitBins::hits_in(std::min(quantile(0.5), top)) / 4, HitBins::hits_in(top),
          1 / (coloring_.gamma * std::clamp(std::sqrt(thin_coverage / (coverage + 1e-9)), 1.0, 2.0))};
}

Exposure LightMeter::fit_escape() const {
  std::vector<float> times = times_.empty() ? std::vector<float>{0, 1} : times_;
  const auto quantile = [&](double share) {
    const auto at = times.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(times.size() - 1));
    std::ranges::nth_element(times, at);
    return *at;
  };
  const float low = quantile(0);
  const float span = std::max(quantile(brightest_escape) - low, 1e-3F);
  const double median = std::clamp((quantile(0.5) - low) / span, 0.01F, 0.9F);
  return {low, span, std::log(median_level) / std::log(median) * Coloring{}.gamma / coloring_.gamma};
}

}  // namespace ifs
