#include "image/levels.hpp"

#include <cmath>

namespace ifs {
namespace {

/// In rings: within this of the attractor a glow stays at its brightest, and half a picture away it is gone.
constexpr double glow_core = 0.05;
constexpr double glow_reach = 24;
/// Keeps fine detail from drowning.
constexpr double glow_contrast = 1.3;

/// The light falls with the logarithm of the distance. `place` is from 0, at the furthest sample, to 1.
double glow_level(double place, const Exposure& exposure) {
  const auto faded = [](double distance) { return std::log1p(distance / glow_core); };
  const double level = 1 - faded(exposure.span * (1 - place)) / faded(std::min(exposure.span, glow_reach));
  return std::pow(std::max(0.0, level), glow_contrast * exposure.power);
}

double escape_level(double place, double power) {
  // The offset keeps the curve from rising vertically at 0.
  const double offset = power < 1 ? 0.002 : 0;
  const auto raised = [&](double x) { return std::pow(x + offset, power) - std::pow(offset, power); };
  return raised(place) / raised(1);
}

}  // namespace

HitLevels::HitLevels(const Exposure& exposure) : exposure_(exposure), levels_(HitBins::count, 255) {
  levels_[0] = 0;
  for (int bin = 1; bin < HitBins::count && HitBins::hits_in(bin) < exposure.span; ++bin)
    levels_[bin] = static_cast<std::uint8_t>(exact(HitBins::hits_in(bin)));
}

float HitLevels::exact(double hits) const {
  if (!(hits > 0)) return 0;
  const double knee = std::max(exposure_.low, 1e-9);
  const double share = std::log1p(hits / knee) / std::log1p(exposure_.span / knee);
  return static_cast<float>(share < 1 ? 1 + 254 * std::pow(share, exposure_.power) : 255);
}

EscapeLevels::EscapeLevels(const Exposure& exposure, Quantity quantity)
    : low_(static_cast<float>(exposure.low)),
      steps_per_unit_(steps / static_cast<float>(exposure.span)),
      curve_(steps + 1) {
  for (int i = 0; i <= steps; ++i) {
    const double place = 1.0 * i / steps;
    curve_[i] = static_cast<float>(quantity == Quantity::distance ? glow_level(place, exposure)
                                                                  : escape_level(place, exposure.power));
  }
}

}  // namespace ifs
