#include "animation/track.hpp"

#include <algorithm>

#include "picture/bands.hpp"

namespace ifs {

RecipeAt with_exposure(RecipeAt recipe, std::vector<std::pair<double, Exposure>> fits,
                       std::function<double(double)> place_of) {
  return [recipe = std::move(recipe), fits = std::move(fits), place_of = std::move(place_of)](double phase) {
    const double place = std::clamp(place_of(phase), fits.front().first, fits.back().first);
    const auto next = std::ranges::find_if(fits, [&](const auto& fit) { return fit.first >= place; });
    const auto last = next->first == place ? next : next - 1;
    const double share = last == next ? 0 : (place - last->first) / (next->first - last->first);
    Recipe frame = recipe(phase);
    frame.settings.exposure = numbers_of(blended(last->second, next->second, share));
    return frame;
  };
}

Exposure exposure_for(const Recipe& recipe) {
  const Stage stage(recipe);
  return measure_exposure(stage, delegate_of(stage.settings.algorithm[0], stage));
}

}  // namespace ifs
