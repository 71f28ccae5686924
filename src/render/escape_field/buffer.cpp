// The escape buffer: Figures 3 and 4 of Hepting and Hart. Lines 0 to 2 are `start_band`, line 6 is `look_up` and
// `raise`, and the loop is `fill_by_buffer`. Figure 4 keeps a buffer for each map; in our lattice, maps with the same
// predecessors share one, which holds their maximum. We depart further:
// - Line 6 holds only where the preimage is in the region, which is a `Link`; otherwise every node would gain 1.
// - Preimages do not change, so they are found once (`start_band`), and look-ups at them are bilinear.
// - The paper updates in place. We look up, then raise, so that the result does not depend on the threads.
// - A link that has stopped rising is dropped, and iteration ends when none is left.
// - The buffer is not the picture: resolve.cpp draws any view from it.
#include <algorithm>
#include <numeric>

#include "base/parallel.hpp"
#include "render/escape_field/methods.hpp"

namespace ifs::escape_field {
namespace {

/// The nodes that one thread takes at a time.
constexpr std::size_t band_nodes = 8192;
/// A rise of less than this in one iteration does not show, even if it went on for many.
constexpr float least_rise = 0.004F;
/// A few seconds. Only a solid attractor under a very slow map, or a cap far above the default, needs more.
constexpr std::uint64_t max_lookups = 500'000'000;

/// A node x, and its preimage in the region under one map.
struct Link {
  std::uint32_t node;
  int step;
  Lattice::Cell preimage;
  Escape offer{1};  // E(preimage) + 1, as last looked up.
  bool rising = true;
};

using Band = std::vector<Link>;

/// Lines 0 to 2: E(x) = res(x), which is 1 inside the region's first image. Returns the links of these nodes.
Band start_band(const EscapeProblem& problem, Lattice& lattice, std::size_t first, std::size_t last) {
  Band links;
  links.reserve(last - first);
  for (auto node = static_cast<std::uint32_t>(first); node < last; ++node) {
    const Point x = lattice.point_of(node);
    if (!problem.region.holds(x)) continue;
    const auto link = [&](int step, Point preimage) {
      links.push_back({node, step, lattice.cell_at(problem.steps[step].next_set, preimage)});
    };
    const EscapeProblem::Back nearest = problem.step_back(lattice.set_of(node), x, link);
    if (nearest.inside()) link(nearest.step, nearest.point);
    lattice.store(node, nearest.inside() ? Escape{1, nearest.step} : problem.residue(x, nearest));
  }
  return links;
}

/// The right side of line 6: E(S^-1(x)) + 1.
void look_up(const EscapeProblem& problem, const Lattice& lattice, Band& links) {
  for (Link& link : links) {
    const Escape there = lattice.at(link.preimage);
    const float time = std::min(there.time + 1, static_cast<float>(problem.cap));
    link.rising = time > link.offer.time + least_rise;
    link.offer = {time, problem.shown_step(link.step, there.step)};
  }
}

/// The rest of line 6: E(x) = max(E(x), that).
void raise(Lattice& lattice, Band& links) {
  for (const Link& link : links) {
    if (link.offer.time > lattice.times[link.node]) lattice.store(link.node, link.offer);
  }
  std::erase_if(links, [](const Link& link) { return !link.rising; });
}

std::uint64_t count_links(const std::vector<Band>& bands) {
  return std::transform_reduce(bands.begin(), bands.end(), std::uint64_t{0}, std::plus{},
                               [](const Band& band) { return band.size(); });
}

}  // namespace

void fill_by_buffer(const EscapeProblem& problem, Lattice& lattice, Field& field, const Progress& progress) {
  std::vector<Band> bands((lattice.size() + band_nodes - 1) / band_nodes);
  parallel_for(lattice.size(), band_nodes, [&](std::size_t first, std::size_t last) {
    bands[first / band_nodes] = start_band(problem, lattice, first, last);
  });

  const std::uint64_t all_links = count_links(bands);
  Work& work = field.work;
  for (std::uint64_t links = all_links; links > 0 && work.iterations < problem.cap; links = count_links(bands)) {
    if ((work.steps += links) > max_lookups) {
      field.warnings.push_back("the maps contract so slowly that the buffer was stopped after " +
                               std::to_string(work.iterations) + " iterations");
      return;
    }
    parallel_for(bands.size(), [&](std::size_t band) { look_up(problem, lattice, bands[band]); });
    parallel_for(bands.size(), [&](std::size_t band) { raise(lattice, bands[band]); });
    ++work.iterations;
    if (progress) progress(1 - static_cast<double>(links) / static_cast<double>(all_links));
  }
}

}  // namespace ifs::escape_field
