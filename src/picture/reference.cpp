#include "picture/reference.hpp"

#include <algorithm>

#include "ifs/error.hpp"
#include "scene/obstacles.hpp"

namespace ifs {

Reference render_reference(const PreparedSystem& system, const View& view, std::optional<int> part,
                           std::optional<std::uint64_t> points) {
  const Size& size = view.size();
  const Model& model = system.model();
  if (!obstacle_to_escape_time(model)) {
    try {
      const EscapeTime fine{.delta = 1.0 / 256, .part = part};
      return {pixel_mask(system.render(view, fine)), "a search with backtracking to 1/256 of a pixel"};
    } catch (
        const Error&) {  // NOLINT(bugprone-empty-catch): too much overlap for the search; go on to the next method.
    }
  }
  const std::uint64_t samples = std::uint64_t{1} * size.width * size.height * size.supersample * size.supersample;
  const std::uint64_t many = std::min<std::uint64_t>(
      16 * std::max({points.value_or(0), 100 * samples, std::uint64_t{10'000'000}}), 100'000'000'000);
  Reference reference{pixel_mask(system.render(view, Chaos{.points = many, .seed = 0x5EED, .part = part})),
                      "a chaos game of 16 times the points"};
  if (obstacle_to_marking(model)) return reference;

  // Both methods find only true points, and each finds some that the other misses.
  const View finer(view.box(), {size.width, size.height, 3 * size.supersample});
  const std::vector<std::uint8_t> marked = pixel_mask(system.render(finer, Deterministic{.part = part}));
  std::ranges::transform(reference.mask, marked, reference.mask.begin(), std::bit_or{});
  reference.method += " joined with the deterministic set at 3 times the size";
  return reference;
}

}  // namespace ifs
