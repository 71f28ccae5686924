// Senile depth-first search with random restarts: Greer, "Improved Method for Generating Fractal Images".
//
// The search marks the sample of each exact image of a point and descends, or backs up if it is marked. Its stack is a
// ring that forgets its oldest entries. When it ends, a random orbit looks for an unmarked sample to start from again.
// Each search begins at a new mark and the marks are finite, so it terminates. We keep marks for each state of a
// recurrent system, and beyond the view.
#include "ifs/error.hpp"
#include "render/run.hpp"
#include "scene/marks.hpp"
#include "scene/obstacles.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

class SenileSearch {
 public:
  SenileSearch(const Model& model, Marker& marker, std::size_t memory)
      : model_(model), marker_(marker), memory_(memory) {}

  /// Searches from a point that has just been marked. Returns the steps taken.
  std::uint64_t run(const OrbitPoint& start) {
    std::uint64_t steps = 0;
    push({start.point(), start.address}, start.map);
    while (remembered_ > 0) {
      Frame& frame = ring_[top_];
      const std::vector<int>& successors = model_.graph.successors.of(frame.map);
      if (frame.successor == std::ssize(successors)) {
        top_ = (top_ == 0 ? memory_ : top_) - 1;
        --remembered_;
        continue;
      }
      const int map = successors[frame.successor];
      const Addressed image{model_.apply(map, frame.at.point, frame.branch),
                            model_.maps[map].address_after(frame.at.address)};
      if (++frame.branch == model_.maps[map].branches) {
        frame.branch = 0;
        ++frame.successor;
      }
      ++steps;
      if (marker_.visit(image, map)) push(image, map);
    }
    return steps;
  }

 private:
  struct Frame {
    Addressed at;
    int map = 0;        // That made the point.
    int successor = 0;  // The next one to try, and its branch.
    int branch = 0;
  };

  void push(const Addressed& at, int map) {
    top_ = remembered_ == 0 || top_ + 1 == memory_ ? 0 : top_ + 1;
    // The ring grows as it is used, so a huge depth costs nothing.
    if (top_ == ring_.size()) ring_.emplace_back();
    ring_[top_] = {at, map};
    remembered_ = std::min(remembered_ + 1, memory_);
  }

  const Model& model_;
  Marker& marker_;
  std::size_t memory_;
  std::vector<Frame> ring_;
  std::size_t top_ = 0;
  std::size_t remembered_ = 0;
};

/// A random orbit, computed a little ahead so that the cache misses of its marks overlap.
class RestartOrbit {
 public:
  RestartOrbit(const Model& model, Marker& marker, std::uint64_t seed) : orbit_(model, Random(seed)), marker_(marker) {}

  const OrbitPoint& next() {
    if (taken_ == ahead_.size()) {
      for (OrbitPoint& at : ahead_) at = orbit_.next();
      for (const OrbitPoint& at : ahead_) marker_.expect(at.point(), at.map);
      taken_ = 0;
    }
    return ahead_[taken_++];
  }

 private:
  /// More than the misses that a core can have in flight.
  static constexpr std::size_t lead = 64;

  Orbit orbit_;
  Marker& marker_;
  std::array<OrbitPoint, lead> ahead_{};
  std::size_t taken_ = ahead_.size();
};

}  // namespace

Field run(const Model& given, const Shot& shot, const Sdfs& options, const Progress& progress) {
  const Scene scene(given.as_set(), shot, options.part, options.trace, {Trace::map, Trace::address});
  const Model& model = scene.model;
  refuse(obstacle_to_marking(given));
  if (options.memory < 1) throw Error("--memory must be at least 1");
  Field field = scene.coverage_field();
  Canvas canvas(scene, field);
  const SearchPlan plan(scene, field.warnings);
  const std::vector<Pass> passes =
      plan.passes(plan.affordable_cells(1, fanout_of(model, [](const Transform&) { return 1; })));
  Meter meter(progress, static_cast<double>(2 * passes.size()));
  for (const Pass& pass : passes) {
    Marker marker(scene, pass, canvas);
    SenileSearch search(model, marker, options.memory);
    for (const OrbitPoint& start : pass.starts) {
      if (marker.visit({start.point(), start.address}, start.map)) field.work.steps += search.run(start);
    }
    meter.add();

    const std::uint64_t covered_before = canvas.flush();
    const Box core{0, 0, static_cast<double>(pass.columns), static_cast<double>(pass.rows)};
    RestartOrbit orbit(model, marker, options.seed);
    for (std::uint64_t idle = 0; idle < options.restart_steps; ++field.work.steps) {
      const OrbitPoint& at = orbit.next();
      ++idle;
      if (!marker.visit({at.point(), at.address}, at.map)) continue;
      // The far reaches of an unbounded set would bring news for minutes.
      const Point p = at.point();
      if (contains(core, pass.to_cell(p)) || contains(scene.frame(), scene.to_sample(p))) idle = 0;
      ++field.work.restarts;
      field.work.steps += search.run(at);
    }
    field.work.restart_pixels += canvas.flush() - covered_before;
    meter.add();
  }
  // With one mark to a sample, the search misses some all through a solid part. Plain SDFS is shown as it is.
  constexpr int missed_among_nine = 2;
  canvas.finish(options.restart_steps > 0 ? missed_among_nine : 0);
  return field;
}

}  // namespace ifs
