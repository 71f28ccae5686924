#include "image/levels.hpp"

#include <cmath>
#include <numeric>

#include "ifs/image.hpp"

namespace ifs {
namespace {

/// Quantiles come from about half as many samples as this, which is plenty, unless too few of those have hits.
constexpr std::size_t hit_samples = 100000;
constexpr std::size_t escape_samples = 50000;
constexpr std::size_t enough_hit_samples = 2000;
/// The quantiles that get full brightness.
constexpr double brightest_hits = 0.99;
constexpr double brightest_escape = 0.998;
/// A set that covers less of the picture than this is brightened: lines and dust look dimmer than areas.
constexpr double thin_coverage = 0.1;
/// The bands of a distance field, along the picture's shorter side.
constexpr float rings_per_side = 48;
/// In rings: within this of the attractor a glow stays at its brightest. The contrast keeps fine detail from drowning.
constexpr double glow_core = 0.05;
constexpr double glow_contrast = 1.3;

}  // namespace

HitLevels::HitLevels(const std::vector<float>& hits, double gamma) : levels_(bins) {
  std::vector<std::size_t> at_most(bins);
  std::size_t sampled = 0;
  // A large picture is sampled, unless that finds too few hits. An odd stride does not keep to the same columns.
  const std::size_t stride = hits.size() / hit_samples * 2 + 1;
  for (const std::size_t step : {stride, std::size_t{1}}) {
    std::ranges::fill(at_most, 0);
    for (std::size_t i = 0; i < hits.size(); i += step) {
      if (hits[i] > 0) ++at_most[bin_of(hits[i])];
    }
    sampled = hits.size() / step;
    if (step == 1 || std::reduce(at_most.begin(), at_most.end()) >= enough_hit_samples) break;
  }
  std::partial_sum(at_most.begin(), at_most.end(), at_most.begin());
  const auto quantile = [&](double share) {
    const auto rank = static_cast<std::size_t>(share * static_cast<double>(at_most.back()));
    return static_cast<int>(std::ranges::upper_bound(at_most, rank) - at_most.begin());
  };
  const int top = std::clamp(quantile(brightest_hits), 1, bins - 1);
  // Below the knee the curve is linear, so that a lone hit among many is not made bright.
  const double knee = hits_in(std::min(quantile(0.5), top)) / 4;
  const double span = std::log1p(hits_in(top) / knee);
  const double coverage = static_cast<double>(at_most.back()) / static_cast<double>(sampled);
  const double power = 1 / (gamma * std::clamp(std::sqrt(thin_coverage / (coverage + 1e-9)), 1.0, 2.0));
  for (int bin = 1; bin < top; ++bin) {
    levels_[bin] = static_cast<std::uint8_t>(1 + 254 * std::pow(std::log1p(hits_in(bin) / knee) / span, power));
  }
  std::fill(levels_.begin() + top, levels_.end(), 255);
}

std::vector<float> distance_rings(const Field& field) {
  if (field.distance.empty()) return {};
  const float furthest = std::ranges::max(field.distance);
  const float side = static_cast<float>(std::min(field.size.width, field.size.height) * field.size.supersample);
  // Rings are counted from the attractor itself, and end at a whole one beyond the furthest sample.
  const float spacing = side / rings_per_side;
  const float outermost = std::ceil(furthest / spacing + 1e-3F);
  std::vector<float> rings(field.distance.size());
  std::ranges::transform(field.distance, rings.begin(), [&](float distance) { return outermost - distance / spacing; });
  return rings;
}

EscapeLevels::EscapeLevels(const Field& field, const std::vector<float>& values, double gamma) : curve_(steps + 1) {
  if (field.quantity == Quantity::distance) {
    fit_to_rings(values, gamma);
  } else {
    fit_to_escape(field, gamma);
  }
}

void EscapeLevels::fit_to_rings(const std::vector<float>& rings, double gamma) {
  const auto [lowest, highest] = std::ranges::minmax(rings);
  low_ = lowest;
  const double span = std::max(highest - lowest, 1e-3F);
  steps_per_unit_ = static_cast<float>(steps / span);
  // The light falls with the logarithm of the distance, and is gone half a picture away, or at the furthest sample.
  const double dark = std::min(span, rings_per_side / 2.0);
  const auto faded = [](double distance) { return std::log1p(distance / glow_core); };
  for (int i = 0; i <= steps; ++i) {
    const double level = std::max(0.0, 1 - faded(span * (steps - i) / steps) / faded(dark));
    curve_[i] = static_cast<float>(std::pow(level, glow_contrast * Coloring{}.gamma / gamma));
  }
}

void EscapeLevels::fit_to_escape(const Field& field, double gamma) {
  const float trapped = field.trapped_time.value_or(std::numeric_limits<float>::infinity());
  std::vector<float> outside;
  const std::size_t stride = field.escape.size() / escape_samples * 2 + 1;
  for (std::size_t i = 0; i < field.escape.size(); i += stride) {
    if (field.escape[i] > 0 && field.escape[i] < trapped && (field.covered.empty() || field.covered[i] == 0))
      outside.push_back(field.escape[i]);
  }
  if (outside.empty()) outside = {0, 1};
  std::ranges::sort(outside);
  const auto quantile = [&](double share) {
    return outside[static_cast<std::size_t>(share * static_cast<double>(outside.size() - 1))];
  };
  low_ = quantile(0);
  const float span = std::max(quantile(brightest_escape) - low_, 1e-3F);
  steps_per_unit_ = steps / span;
  constexpr double median_level = 0.3;
  const double median = std::clamp((quantile(0.5) - low_) / span, 0.01F, 0.9F);
  const double power = std::log(median_level) / std::log(median) * Coloring{}.gamma / gamma;
  // The offset keeps the curve from rising vertically at 0.
  const double offset = power < 1 ? 0.002 : 0;
  const auto raised = [&](double x) { return std::pow(x + offset, power) - std::pow(offset, power); };
  for (int i = 0; i <= steps; ++i) curve_[i] = static_cast<float>(raised(1.0 * i / steps) / raised(1));
}

}  // namespace ifs
