// Definition 4.5 at one point, by walking the tree of inverse maps.
#pragma once

#include <cstdint>

#include "scene/escape_problem.hpp"

namespace ifs {

struct Walk {
  Escape escape;            ///< A lower bound if the walk is not `complete`.
  std::uint64_t nodes = 0;  ///< That were expanded.
  bool complete = true;
};

/// A point of a backward orbit, inside the region.
struct Node {
  Point point;
  int set;
  int depth = 0;
  int step = -1;  ///< The one that the index map would show so far.

  [[nodiscard]] Node child(const EscapeProblem& problem, int by, Point preimage) const {
    return {preimage, problem.steps[by].next_set, depth + 1, problem.shown_step(step, by)};
  }
  /// Raises `best` to the escape time of the orbit's start, given that of this point.
  void raise(Escape& best, const EscapeProblem& problem, Escape own) const {
    const float time = std::min(static_cast<float>(depth) + own.time, static_cast<float>(problem.cap));
    if (time > best.time) best = {time, problem.shown_step(step, own.step)};
  }
};

/// Gives up after `budget` nodes. `recall(node)` returns an optional `Escape`, which ends that branch.
Walk walk_tree(const EscapeProblem& problem, Point start, int set, std::uint64_t budget, auto recall) {
  Walk walk;
  if (!problem.region.holds(start)) return walk;
  thread_local std::vector<Node> storage;
  std::vector<Node>& stack = storage;
  stack.assign(1, {start, set});
  while (!stack.empty() && walk.escape.time < static_cast<float>(problem.cap)) {
    const Node node = stack.back();
    stack.pop_back();
    std::optional<Escape> known = node.depth == problem.cap ? Escape{} : recall(node);
    if (!known && walk.nodes++ >= budget) {
      node.raise(walk.escape, problem, {});
      walk.complete = false;
      break;
    }
    // The preimage nearest the centre goes on top: it is the likeliest to reach the cap and so end the walk.
    double nearest = infinity;
    const auto push = [&](int step, Point preimage, double gauge) {
      stack.push_back(node.child(problem, step, preimage));
      if (gauge >= nearest) std::swap(stack.back(), stack.end()[-2]);
      nearest = std::min(nearest, gauge);
    };
    if (!known) known = problem.step_back(node.set, node.point, push);
    if (known) node.raise(walk.escape, problem, *known);
  }
  return walk;
}

inline Walk walk_tree(const EscapeProblem& problem, Point start, int set, std::uint64_t budget) {
  return walk_tree(problem, start, set, budget, [](const Node&) { return std::optional<Escape>(); });
}

}  // namespace ifs
