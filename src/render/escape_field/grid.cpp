// The grid method (section 2 of the paper, after Hepting, Prusinkiewicz and Saupe): tree traversal that stores its
// results on a grid, and ends a branch that lands among stored values by interpolating them.
//
// The original fills the picture in scan order. For threads we fill a lattice band by band, each band seeing only the
// earlier ones, and put off any node whose tree is still large until more is known.

#include <algorithm>
#include <numeric>
#include <span>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "render/escape_field/lattice.hpp"
#include "render/escape_field/methods.hpp"
#include "scene/tree_walk.hpp"

namespace ifs::escape_field {
namespace {

constexpr float unknown = -1;

class Grid {
 public:
  Grid(const EscapeProblem& problem, const Box& attractor, bool labelled)
      : problem_(problem),
        lattice_(problem, attractor, 12),
        times_(make_plane<float>(lattice_.size() * problem.stored_sets, unknown)),
        labels_(make_plane<float>(labelled ? times_.size() : 0)),
        breadth_(std::ranges::max(problem.sets.sets, {}, &std::vector<int>::size).size()) {}

  void fill() {
    check_steps(static_cast<double>(breadth_) * static_cast<double>(times_.size() + problem_.scene.samples()));
    std::vector<std::uint32_t> open(times_.size());
    std::iota(open.begin(), open.end(), 0);
    // Enough for one branch to reach the cap, where that is not far.
    std::uint64_t budget = breadth_ * std::min(problem_.cap + 8, 80);
    const std::uint64_t allowed = std::max<std::uint64_t>(400 * times_.size(), 200'000'000);
    while (!open.empty()) {
      const std::size_t before = open.size();
      const bool last = steps_ + 2 * budget * before > allowed;
      std::size_t kept = 0;
      for (std::size_t start = 0; start < before; start += band_nodes) {
        for (const std::uint32_t node :
             fill_band(std::span(open).subspan(start, std::min(band_nodes, before - start)), budget, last)) {
          open[kept++] = node;
        }
      }
      open.resize(kept);
      // Dependencies run both ways, so the next round comes from the other side.
      std::ranges::reverse(open);
      if (20 * kept > 19 * before) budget *= 2;
    }
  }

  /// The walk for a sample of the picture.
  [[nodiscard]] Walk walk_from(Point start) const {
    const auto recall = [&](const Node& node) {
      // A coarse look-up will do where the field is nearly level.
      const double tolerance = node.scale <= lattice_.fine_scale     ? infinity
                               : node.scale <= lattice_.smooth_scale ? 0.1
                                                                     : -1;
      return tolerance < 0 ? std::nullopt : interpolate(node, tolerance);
    };
    const std::uint64_t budget = breadth_ * (200 + 4 * std::min(problem_.cap, 300));
    Walk walk = walk_tree(problem_, start, problem_.root_set, budget, recall);
    if (walk.complete) return walk;
    const Walk coarse = walk_tree(problem_, start, problem_.root_set, budget,
                                  [&](const Node& node) { return interpolate(node, infinity); });
    if (coarse.time > walk.time) return {coarse.time, coarse.label, walk.steps, false};
    return walk;
  }

  void check_steps(double steps) const {
    if (steps <= std::max(2e9, 2000 * static_cast<double>(problem_.scene.samples()))) return;
    throw Error(
        "the maps are too many, or overlap too much, for the grid; lower --iterations or --zoom, or use -a "
        "escape-buffer");
  }

  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  static constexpr std::size_t band_nodes = 8192;

  /// Returns the nodes that are put off.
  std::vector<std::uint32_t> fill_band(std::span<const std::uint32_t> nodes, std::uint64_t budget, bool last) {
    std::vector<Walk> walks(nodes.size());
    parallel_for(nodes.size(), [&](std::size_t i) {
      const auto columns = static_cast<std::uint32_t>(lattice_.x.size());
      const auto rows = static_cast<std::uint32_t>(lattice_.y.size());
      const Point p{lattice_.x.nodes[nodes[i] % columns], lattice_.y.nodes[nodes[i] / columns % rows]};
      walks[i] = walk_tree(problem_, p, static_cast<int>(nodes[i] / columns / rows), budget, [&](const Node& node) {
        return node.depth > 0 ? interpolate(node, infinity) : std::nullopt;
      });
    });
    std::vector<std::uint32_t> put_off;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      steps_ += walks[i].steps;
      if (!walks[i].complete && !last) {
        put_off.push_back(nodes[i]);
        continue;
      }
      times_[nodes[i]] = static_cast<float>(walks[i].time);
      if (!labels_.empty()) labels_[nodes[i]] = walks[i].label;
    }
    check_steps(static_cast<double>(steps_));
    return put_off;
  }

  /// None unless the four nodes around are known, and differ by at most `tolerance`.
  [[nodiscard]] std::optional<Known> interpolate(const Node& node, double tolerance) const {
    if (node.set >= problem_.stored_sets) return std::nullopt;
    const Point place{lattice_.x.place_of(node.point.x), lattice_.y.place_of(node.point.y)};
    const int column = static_cast<int>(place.x);
    const int row = static_cast<int>(place.y);
    const std::size_t upper = node.set * lattice_.size() + lattice_.index(column, row);
    const std::size_t lower = upper + lattice_.x.size();
    const float least =
        std::min(std::min(times_[upper], times_[upper + 1]), std::min(times_[lower], times_[lower + 1]));
    const float most = std::max(std::max(times_[upper], times_[upper + 1]), std::max(times_[lower], times_[lower + 1]));
    if (least == unknown || most - least > tolerance) return std::nullopt;
    const Point within{place.x - column, place.y - row};
    const auto along = [&](std::size_t left) { return times_[left] + within.x * (times_[left + 1] - times_[left]); };
    const std::size_t nearest = (within.y < 0.5 ? upper : lower) + (within.x < 0.5 ? 0 : 1);
    return Known{along(upper) + within.y * (along(lower) - along(upper)), labels_.empty() ? 0 : labels_[nearest]};
  }

  const EscapeProblem& problem_;
  Lattice lattice_;
  std::vector<float> times_;  // For each stored set, each node.
  std::vector<float> labels_;
  std::size_t breadth_;
  std::uint64_t steps_ = 0;
};

}  // namespace

void draw_by_grid(const EscapeProblem& problem, const Enclosure& enclosure, Field& field, const Progress& progress) {
  const Scene& scene = problem.scene;
  Grid grid(problem, enclosure.box(), !field.label.empty());
  grid.fill();
  Meter meter(progress, 2.0 * scene.rows);
  meter.add(scene.rows);
  std::atomic<std::uint64_t> total = grid.steps();
  std::atomic<std::uint64_t> blurred = 0;
  parallel_for(scene.rows, [&](int row) {
    std::uint64_t steps = 0;
    for (int column = 0; column < scene.columns; ++column) {
      const Walk walk = grid.walk_from(problem.from_sample({column + 0.5, row + 0.5}));
      field.escape[scene.index(column, row)] = static_cast<float>(walk.time);
      if (!field.label.empty()) field.label[scene.index(column, row)] = walk.label;
      steps += walk.steps;
      if (!walk.complete) ++blurred;
    }
    grid.check_steps(static_cast<double>(total += steps));
    meter.add();
  });
  field.work.steps += total;
  if (100 * blurred > scene.samples()) field.warnings.emplace_back(blurred_warning);
}

}  // namespace ifs::escape_field
