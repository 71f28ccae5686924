#include "scene/escape_problem.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "ifs/error.hpp"

namespace ifs {
namespace {

constexpr int max_cap = 1000000;
/// Where the maps have no Lipschitz constant below 1, the cap is set as if they had this one: about 65 at the default
/// size, enough for the classic picture of a Julia set.
constexpr double nominal_contraction = 0.9;
/// A map whose mean ratio is above this would win nearly everywhere in the index map. A dragon's is just below.
constexpr double slow_ratio = 0.72;
/// Sets of more steps than this are indexed by a grid, with so many squares across.
constexpr std::size_t few_steps = 24;
constexpr int index_squares = 48;
/// Enough for the symmetries of a 32-gon; an irrational turn is followed this far.
constexpr std::size_t max_symmetries = 64;
/// Files round their coefficients.
constexpr double rounding = 2e-3;

/// Equation (12).
int iterations_to_resolve(double precision, double slowest) {
  const double count = std::log(precision) / std::log(std::clamp(slowest, 1e-9, 1 - 1e-9));
  return static_cast<int>(std::clamp(std::ceil(count), 1.0, double{max_cap}));
}

bool is_isometry(const Transform& t) {
  return std::abs(t.contraction - 1) < rounding && std::abs(t.mean_ratio - 1) < rounding;
}

/// A composition of isometries, and the one of them that is applied last.
struct Symmetry {
  Affine inverse;
  int outermost = -1;
};

std::vector<Symmetry> symmetries_of(const Model& model) {
  std::vector<Symmetry> group(1);
  for (std::size_t i = 0; i < group.size(); ++i) {
    for (int map = 0; map < model.size() && group.size() < max_symmetries; ++map) {
      if (!is_isometry(model.maps[map])) continue;
      const Affine m = group[i].inverse * inverse(model.maps[map].affine);
      const auto same = [&](const Symmetry& other) {
        const Affine& n = other.inverse;
        return length({m.a - n.a, m.c - n.c}) + length({m.b - n.b, m.d - n.d}) + length({m.e - n.e, m.f - n.f}) <
               20 * rounding;
      };
      if (std::ranges::none_of(group, same)) group.push_back({m, map});
    }
  }
  return group;
}

}  // namespace

EscapeProblem::EscapeProblem(const Scene& seen, const std::optional<Disc>& disc, std::optional<int> iterations)
    : scene(seen) {
  list_steps(!disc);
  std::vector<Affine> forward;
  for (std::size_t i = 0; !scene.model.nonlinear && i < steps.size(); ++i) forward.push_back(inverse(steps[i].inverse));
  Trap trap = choose_trap(scene, forward, disc);
  region = std::move(trap.region);
  nested = trap.holds_images;
  finish(iterations);
}

EscapeProblem::EscapeProblem(const Scene& seen, const Disc& ball) : scene(seen), region(ball) {
  list_steps(true);
  finish(std::nullopt);
}

/// An isometry would keep a point in the region for ever, and the field would be flat. Joined to the map that comes
/// before it, it takes no time, and the attractor is the same.
void EscapeProblem::list_steps(bool join_isometries) {
  const Model& model = scene.model;
  const bool joins = join_isometries && !model.nonlinear && model.graph.complete() && model.obstacle_to_enclosing() &&
                     model.size() * max_symmetries <= max_maps && !std::ranges::all_of(model.maps, is_isometry);
  const SetFamily& predecessors = model.predecessors();
  const Inverses affine_parts(scene);
  sets.resize(predecessors.count());
  std::vector<std::vector<int>> steps_of_map(model.size());
  std::vector<int> roots;
  for (const Symmetry& symmetry : joins ? symmetries_of(model) : std::vector<Symmetry>(1)) {
    for (int map = 0; map < model.size(); ++map) {
      const Transform& t = model.maps[map];
      if (joins && is_isometry(t)) continue;
      const int outermost = symmetry.outermost < 0 ? map : symmetry.outermost;
      const bool whole_is_drawn = joins && scene.part >= 0 && is_isometry(model.maps[scene.part]);
      if (scene.draws(outermost) || whole_is_drawn) roots.push_back(static_cast<int>(steps.size()));
      steps_of_map[map].push_back(static_cast<int>(steps.size()));
      steps.push_back({map, outermost, predecessors.set_of[map], affine_parts.affine(map) * symmetry.inverse,
                       static_cast<float>(t.blend.terms.empty() ? t.contraction : 1),
                       !model.nonlinear && t.mean_ratio > slow_ratio});
      slowest = std::max(slowest, model.nonlinear ? 1 : t.contraction);
    }
  }
  if (slowest >= 1 - 1e-6) slowest = nominal_contraction;
  for (int set = 0; set < predecessors.count(); ++set) {
    for (const int map : predecessors.sets[set]) std::ranges::copy(steps_of_map[map], std::back_inserter(sets[set]));
    std::ranges::sort(sets[set]);
  }
  if (roots.empty()) throw Error("every map has an opacity of 0, so there is nothing to draw");
  stored_sets = predecessors.count();
  root_set = static_cast<int>(std::ranges::find(sets, roots) - sets.begin());
  if (root_set == stored_sets) sets.push_back(roots);
}

void EscapeProblem::finish(std::optional<int> iterations) {
  const int needed = iterations_to_resolve(2 * scene.sample_size() / longer_side(region.box()), slowest);
  cap = iterations.value_or(needed);
  if (cap < 0 || cap > max_cap) throw Error("--iterations must be from 0 to 1000000");
  resolves = cap >= needed;
  for (Step& step : steps) step.to_unit = region.to_unit() * step.inverse;
  index_.resize(sets.size());
  if (scene.model.nonlinear) {
    inverses_ = std::make_unique<Inverses>(scene, region.box());
  } else {
    index_steps();
  }
  for (int set = 0; set < std::ssize(sets); ++set)
    breadth_ = std::max(breadth_, candidates(set, scene.model.seeds[0].point()).size());
}

/// In each square, only the steps that may lead into the region, or else lead nearest to it.
void EscapeProblem::index_steps() {
  const Box& box = region.box();
  const Point half{box.width() / index_squares / 2, box.height() / index_squares / 2};
  for (std::size_t set = 0; set < sets.size(); ++set) {
    // Many sets would take more memory than they save time.
    if (sets[set].size() <= few_steps * sets.size()) continue;
    index_[set].resize(std::size_t{index_squares} * index_squares);
    parallel_for(index_[set].size(), [&](int i) {
      const auto [row, column] = std::div(i, index_squares);
      const Box square =
          box_around({box.xmin + (2 * column + 1) * half.x, box.ymin + (2 * row + 1) * half.y}, half.x, half.y);
      double surely_within = infinity;
      std::vector<double> least;
      for (const int step : sets[set]) {
        const auto range = region.gauge_range(steps[step].inverse, square);
        least.push_back(range[0]);
        surely_within = std::min(surely_within, range[1]);
      }
      for (std::size_t k = 0; k < least.size(); ++k) {
        if (least[k] <= std::max(surely_within, 1.0)) index_[set][i].push_back(sets[set][k]);
      }
    });
  }
}

int EscapeProblem::square_of(Point p) const {
  const auto along = [](double offset, double size) {
    return std::clamp(static_cast<int>(offset / size * index_squares), 0, index_squares - 1);
  };
  const Box& box = region.box();
  return along(p.y - box.ymin, box.height()) * index_squares + along(p.x - box.xmin, box.width());
}

}  // namespace ifs
