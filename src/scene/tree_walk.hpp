// Definition 4.5 at one point, by walking the tree of inverse maps.
#pragma once

#include <cstdint>

#include "scene/escape_problem.hpp"

namespace ifs {

/// A point of a backward orbit.
struct Node {
  Point point;
  int set;
  int depth = 0;
  int step = -1;    ///< The one that the index map would show so far.
  float scale = 1;  ///< Times the Lipschitz constant of each step.

  [[nodiscard]] Node child(const EscapeProblem& problem, int by, Point preimage) const {
    const EscapeProblem::Step& taken = problem.steps[by];
    return {preimage, taken.next_set, depth + 1, problem.shown_step(step, by), scale * taken.contraction};
  }

  /// Raises the escape of the orbit's first point, `best`, to what it is by way of this one, whose own is `own`.
  void raise(const EscapeProblem& problem, Escape& best, Escape own) const {
    const float time = std::min(static_cast<float>(depth) + own.time, static_cast<float>(problem.cap));
    if (time > best.time) best = {time, problem.shown_step(step, own.step)};
  }
};

/// The walks of one thread, one after another.
class TreeWalk {
 public:
  explicit TreeWalk(const EscapeProblem& problem) : problem_(problem) {}

  /// Forgets the last result. Beyond `budget` nodes, none is expanded.
  void restart(std::uint64_t budget) {
    best_ = {};
    last_node_ = nodes_ + budget;
    complete_ = true;
  }

  /// Raises the result by the tree below `start`. `recall(node)` may know a node's own escape time, as an optional
  /// `Escape`, which ends that branch.
  void from(const Node& start, auto recall) {
    if (!problem_.region.holds(start.point)) return;
    const auto cap = static_cast<float>(problem_.cap);
    stack_.clear();
    for (Node node = start; best_.time < cap;) {
      if (const std::optional<Escape> known = node.depth == problem_.cap ? Escape{} : recall(node)) {
        node.raise(problem_, best_, *known);
      } else if (exhausted()) {
        node.raise(problem_, best_, {});
        complete_ = false;
      } else {
        // The preimage nearest the centre is followed first: it is the likeliest to reach the cap and so end the walk.
        ++nodes_;
        const auto later = [this, node](int step, Point p) { stack_.push_back(node.child(problem_, step, p)); };
        const EscapeProblem::Back back = problem_.step_back(node.set, node.point, later);
        if (back.inside()) {
          node = node.child(problem_, back.step, back.point);
          continue;
        }
        if (static_cast<float>(node.depth + 1) > best_.time)
          node.raise(problem_, best_, problem_.residue(node.point, back));
      }
      if (stack_.empty()) return;
      node = stack_.back();
      stack_.pop_back();
    }
  }

  /// The whole walk for a point of the picture, with nothing known.
  Escape at(Point p, std::uint64_t budget) {
    restart(budget);
    from({p, problem_.root_set}, [](const Node&) { return std::optional<Escape>(); });
    return best_;
  }

  /// A lower bound if the walk is not complete.
  [[nodiscard]] Escape result() const { return best_; }
  [[nodiscard]] bool complete() const { return complete_; }
  [[nodiscard]] bool exhausted() const { return nodes_ >= last_node_; }
  /// That were expanded, in all the walks.
  [[nodiscard]] std::uint64_t nodes() const { return nodes_; }

 private:
  const EscapeProblem& problem_;
  std::vector<Node> stack_;
  Escape best_;
  std::uint64_t nodes_ = 0;
  std::uint64_t last_node_ = 0;
  bool complete_ = true;
};

}  // namespace ifs
