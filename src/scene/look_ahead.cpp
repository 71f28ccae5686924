#include "scene/look_ahead.hpp"

#include <fmt/format.h>

#include "ifs/error.hpp"

namespace ifs {
namespace {

constexpr std::size_t max_sequences = 1 << 22;
/// A variation's inverse has about two branches, and takes as long as this many affine maps.
constexpr std::size_t nonlinear_branches = 2;
constexpr std::size_t nonlinear_cost = 8;

Error too_many(int tau) { return Error{fmt::format("--tau {} looks at too many sequences of maps; lower it", tau)}; }

Box surroundings(const Model& model) { return grown(model.extent().box, longer_side(model.extent().box) / 2); }

}  // namespace

LookAhead::LookAhead(const Scene& scene, int tau)
    : predecessors_(scene.model.predecessors()), inverses_(scene, surroundings(scene.model)), tau_(tau) {
  if (tau < 1 || tau > 1000) throw Error("--tau must be from 1 to 1000");
  if (scene.model.nonlinear) {
    breadth_ = nonlinear_cost;
    for (int step = 1; step < tau; ++step) {
      breadth_ *= nonlinear_branches * scene.model.size();
      if (breadth_ > max_sequences) throw too_many(tau);
    }
    return;
  }
  rests_.assign(predecessors_.count(), {Affine{}});
  for (int step = 1; step < tau; ++step) {
    std::vector<std::vector<Affine>> longer(rests_.size());
    std::size_t total = 0;
    for (int set = 0; set < predecessors_.count(); ++set) {
      for (const int map : predecessors_.sets[set]) {
        const std::vector<Affine>& rests = rests_[predecessors_.set_of[map]];
        total += rests.size();
        if (total > max_sequences) throw too_many(tau);
        for (const Affine& rest : rests) longer[set].push_back(rest * inverses_.affine(map));
      }
      breadth_ = std::max(breadth_, longer[set].size());
    }
    rests_ = std::move(longer);
  }
}

double LookAhead::search(Point p, int map, Point preimage, int steps) const {
  if (steps == 0) return length_squared(preimage - p);
  double best = infinity;
  for (const int next : predecessors_.of(map)) {
    inverses_.for_each(next, preimage, [&](Point further, int /*branch*/) {
      best = std::min(best, search(p, next, further, steps - 1));
    });
  }
  return best;
}

LookAhead::Choice LookAhead::choose(Point p, const std::vector<int>& maps) const {
  Choice chosen;
  double best = infinity;
  for (const int map : maps) {
    inverses_.for_each(map, p, [&](Point preimage, int branch) {
      const double distance = score(p, map, preimage);
      if (chosen.map >= 0 && !(distance < best)) return;
      best = distance;
      chosen = {map, preimage, branch};
    });
  }
  return chosen;
}

}  // namespace ifs
