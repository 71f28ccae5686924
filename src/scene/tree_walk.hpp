// Definition 4.5 at one point, by walking the tree of inverse maps.
#pragma once

#include <cstdint>

#include "scene/escape_problem.hpp"

namespace ifs {

struct Walk {
  double time = 0;  ///< A lower bound if the walk is not `complete`.
  float label = 0;  ///< Of the sequence that gave the time.
  std::uint64_t steps = 0;
  bool complete = true;
};

struct Node {
  Point point;  ///< Inside the disc.
  int set;
  int depth;
  float label;   ///< Of the sequence that led here.
  double scale;  ///< An upper bound on the factor by which lengths here shrink on the way back to the root.
};

/// What is already known of the field at a node.
struct Known {
  double time;
  float label;
};

/// Gives up after `budget` steps. `recall(node)` returns an optional `Known`, which ends that branch.
Walk walk_tree(const EscapeProblem& problem, Point start, int set, std::uint64_t budget, auto recall) {
  Walk walk;
  if (!(length_squared(start) <= 1) || problem.cap == 0) return walk;
  thread_local std::vector<Node> storage;
  std::vector<Node>& stack = storage;
  stack.clear();
  const auto raise = [&](double time, float label) {
    if (time <= walk.time) return;
    walk.time = std::min<double>(time, problem.cap);
    walk.label = label;
  };
  const auto child_of = [&](const Node& node, int map, Point image) {
    return Node{image, problem.sets.set_of[map], node.depth + 1, joined_label(node.label, problem.label[map]),
                node.scale * problem.scene.model.maps[map].contraction};
  };
  for (Node node{start, set, 0, no_label, 1}; walk.time < problem.cap;) {
    if (node.depth == problem.cap) {
      raise(problem.cap, node.label);
    } else if (const std::optional<Known> known = recall(node)) {
      raise(node.depth + known->time, joined_label(node.label, known->label));
    } else if (walk.steps > budget) {
      raise(node.depth, node.label);
      walk.complete = false;
      break;
    } else {
      // The image nearest the centre is followed first: it is the likeliest to reach the cap and so end the walk.
      const std::vector<int>& maps = problem.sets.sets[node.set];
      double nearest = infinity;
      int nearest_map = maps[0];
      int inside = 0;
      for (const int map : maps) {
        const double distance = length_squared(problem.inverse[map](node.point));
        nearest_map = distance < nearest ? map : nearest_map;
        nearest = std::min(nearest, distance);
        inside += distance <= 1 ? 1 : 0;
      }
      walk.steps += maps.size();
      for (std::size_t i = 0; inside > 1 && i < maps.size(); ++i) {
        const Point image = problem.inverse[maps[i]](node.point);
        if (maps[i] != nearest_map && length_squared(image) <= 1) stack.push_back(child_of(node, maps[i], image));
      }
      if (inside > 0) {
        node = child_of(node, nearest_map, problem.inverse[nearest_map](node.point));
        continue;
      }
      if (node.depth + 1 > walk.time) {
        raise(node.depth + residue(length_squared(node.point), nearest),
              joined_label(node.label, problem.label[nearest_map]));
      }
    }
    if (stack.empty()) break;
    node = stack.back();
    stack.pop_back();
  }
  return walk;
}

inline Walk walk_tree(const EscapeProblem& problem, Point start, int set, std::uint64_t budget) {
  return walk_tree(problem, start, set, budget, [](const Node&) { return std::optional<Known>(); });
}

}  // namespace ifs
