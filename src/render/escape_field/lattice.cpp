#include "render/escape_field/lattice.hpp"

#include <algorithm>

#include "base/limits.hpp"

namespace ifs::escape_field {

Axis::Axis(double low, double high, double pitch)
    : start(low), per_unit(1 / pitch), core(static_cast<int>((high - low) / pitch) + 1) {
  before = static_cast<int>(compressed(std::max(0.0, low + 1) / pitch)) + 2;
  const int after = static_cast<int>(compressed(std::max(0.0, 1 - high) / pitch)) + 3;
  const int count = (before + core + after + tile_side - 1) / tile_side * tile_side;
  for (int i = -before; i < count - before; ++i) {
    const double cells = i < 0 ? -expanded(-i) : i > core ? core + expanded(i - core) : i;
    nodes.push_back(static_cast<float>(low + pitch * cells));
  }
}

Lattice::Lattice(const EscapeProblem& problem, const Box& attractor, int bytes_per_node)
    : core_box(image_box(problem.from_model, attractor)) {
  const Scene& scene = problem.scene;
  const auto samples = static_cast<double>(scene.samples());
  // The last steps are taken at the picture's own samples, and the faster they contract, the coarser the lattice may
  // be.
  const double coarseness = std::clamp(0.35 / std::pow(problem.slowest, 3.5), 1.0, 4.0);
  const double size = std::max(longer_side(core_box), 1e-3);
  const double resolution = std::max(problem.sample_size, size / std::max(std::sqrt(samples), 512.0));
  pitch = std::min(coarseness * resolution, size / (problem.slowest > 0.7 ? 320 : 192));

  const double budget = problem.stored_sets == 1 ? std::max(18 * samples, 8e6) : std::max(18 * samples, 4e8);
  const auto bytes = [&] { return static_cast<double>(this->size()) * problem.stored_sets * bytes_per_node; };
  do {
    const Box core = grown(core_box, 8 * pitch);
    x = Axis(core.xmin, core.xmax, pitch);
    y = Axis(core.ymin, core.ymax, pitch);
    pitch *= 1.05;
  } while (bytes() > budget && pitch < size / 16);
  pitch = 1 / x.per_unit;
  require_memory(bytes() + 9 * samples);
  double narrowest = 1;
  for (const Affine& map : problem.forward) narrowest = std::min(narrowest, std::abs(axes(map).minor));
  misses_detail = problem.resolves || std::pow(narrowest, problem.cap) < 16 * pitch;

  const double cell_in_samples = pitch / problem.sample_size;
  smooth_scale = 3 / cell_in_samples;
  if (problem.slowest > 0.7) {
    // Slow maps branch too much to be followed further than the zoom demands, and one step more.
    fine_scale = std::max(problem.slowest * 1.0001 * problem.sample_size / resolution, 0.5 / cell_in_samples);
    smooth_scale = std::max(smooth_scale, 1.0001 * problem.sample_size / resolution);
  } else {
    // The smallest images of the disc under the cap should span a few cells. Those of the faster maps soon are far
    // smaller than a sample, and are followed less far.
    const auto scale_for = [&](double ratio, double least) {
      return std::clamp(std::pow(ratio, problem.cap) / (3 * pitch), least / cell_in_samples, 0.51 / cell_in_samples);
    };
    fine_scale = std::min(scale_for(problem.slowest, 0.002), scale_for(narrowest, 0.02));
  }
}

}  // namespace ifs::escape_field
