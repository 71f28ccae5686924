#include "system/dimension.hpp"

#include <algorithm>

#include "system/orbit.hpp"

namespace ifs {
namespace {

/// Whether the graph, each map weighted by its ratio to the power `dimension`, has a spectral radius above 1.
bool grows(const Model& model, double dimension) {
  // Power iteration on the sets of successors. Adding the identity keeps a periodic graph from oscillating.
  const SetFamily& successors = model.graph.successors;
  std::vector<double> weights;
  for (const Transform& t : model.maps) weights.push_back(std::pow(t.mean_ratio, dimension));
  std::size_t edges = 1;
  for (const auto& set : successors.sets) edges += set.size();
  std::vector<double> sizes(successors.count(), 1);
  double growth = 0;
  for (std::size_t round = std::clamp<std::size_t>(2000000 / edges, 10, 500); round > 0; --round) {
    std::vector<double> next = sizes;
    for (int set = 0; set < successors.count(); ++set) {
      for (const int map : successors.sets[set]) next[set] += weights[map] * sizes[successors.set_of[map]];
    }
    growth = std::ranges::max(next);
    std::ranges::transform(next, sizes.begin(), [&](double size) { return size / growth; });
  }
  return growth > 2;
}

}  // namespace

std::optional<double> similarity_dimension(const Model& model) {
  // Files round their coefficients to a few places.
  constexpr double tolerance = 2e-3;
  const auto is_contracting_similarity = [&](const Transform& t) {
    return t.contraction < 1 - 1e-9 && t.contraction <= t.mean_ratio * (1 + tolerance);
  };
  if (model.nonlinear || !std::ranges::all_of(model.maps, is_contracting_similarity)) return std::nullopt;
  double low = 0;
  double high = 1;
  while (grows(model, high)) high *= 2;
  for (int i = 0; i < 45; ++i) {
    const double middle = (low + high) / 2;
    (grows(model, middle) ? low : high) = middle;
  }
  return low;
}

double box_dimension(const Model& model, const Box& frame) {
  // Boxes are counted at two sizes, coarse enough for the orbit to find nearly all of them.
  constexpr int points = 1 << 20;
  const int fine_bits = model.spatial ? 7 : 9;
  constexpr int octaves = 3;
  const double side = longer_side(frame);
  if (side < 1e-12) return 0;
  const int cells = 1 << fine_bits;
  // A 3D set may reach further in depth than across, so z wraps around, in twice the room.
  const auto key = [&](const std::array<int, 3>& cell, int shift) {
    return (static_cast<std::size_t>((cell[2] & (2 * cells - 1)) >> shift) * cells + (cell[1] >> shift)) * cells +
           (cell[0] >> shift);
  };
  std::vector<bool> fine(static_cast<std::size_t>(cells) * cells * (model.spatial ? 2 * cells : 1));
  std::vector<bool> coarse(fine.size());
  Orbit orbit(model, Random(0));
  for (int i = 0; i < points; ++i) {
    const OrbitPoint at = orbit.next_finished();
    if (!contains(frame, at.point())) continue;
    const auto cell_of = [&](double offset) {
      return static_cast<int>(std::floor(std::clamp(offset / side * (cells - 1e-3), -1e9, 1e9)));
    };
    const std::array cell{cell_of(at.position[0] - frame.xmin), cell_of(at.position[1] - frame.ymin),
                          cell_of(at.position[2])};
    fine[key(cell, 0)] = true;
    coarse[key(cell, octaves)] = true;
  }
  const auto count = [](const std::vector<bool>& boxes) {
    return std::max(1.0, static_cast<double>(std::count(boxes.begin(), boxes.end(), true)));
  };
  return std::log2(count(fine) / count(coarse)) / octaves;
}

}  // namespace ifs
