// From a lattice to the picture. The paper's buffer is the picture, and so must contain the region. Here a sample looks
// its value up where the lattice is smooth. Where that is rough, it takes the last iterations itself: each step back
// magnifies, and soon lands where the lattice is smooth. So any view can be drawn, and finer than the lattice.
#include <algorithm>

#include "base/parallel.hpp"
#include "render/escape_field/methods.hpp"
#include "scene/tree_walk.hpp"
#include "scene/zoom.hpp"

namespace ifs::escape_field {
namespace {

/// The steps back that a sample may take, beside those that its zoom needs. One on the attractor would never stop.
constexpr int affine_effort = 32;
constexpr int nonlinear_effort = 8;
constexpr int max_zoom_effort = 200;
/// Every sample tries every start, so the shared descent stops before there are more.
constexpr std::size_t max_starts = 200;
/// A start over more cells than this is taken to be rough without looking.
constexpr std::size_t max_surveyed_cells = 1 << 14;

/// A sequence of steps that all the samples take together.
struct Start {
  Affine place;  // From a sample to the end of its orbit.
  Node node;
};

class Resolver {
 public:
  Resolver(const EscapeProblem& problem, const Lattice& lattice)
      : problem_(problem),
        lattice_(lattice),
        rough_(lattice.find_rough_cells()),
        starts_{{inverse(problem.scene.to_sample), {{}, problem.root_set}}} {
    const bool affine = !problem.scene.model.nonlinear;
    while (affine && is_close_up(problem.scene) && descend()) {
    }
    const double finest =
        lipschitz(std::ranges::min(starts_, {}, [](const Start& s) { return lipschitz(s.place); }).place);
    const double zoom_steps =
        std::log(std::max(1.0, lattice.pitch() / finest)) / -std::log(std::max(problem.slowest, 0.5));
    effort_ =
        (affine ? affine_effort : nonlinear_effort) + static_cast<int>(std::min<double>(zoom_steps, max_zoom_effort));
  }

  [[nodiscard]] bool is_crowded() const { return crowded_; }

  /// With `ForIndex`, a cell whose nodes disagree on the index map counts as rough too.
  template <bool ForIndex>
  Escape at(Point sample, std::uint64_t& lookups) const {
    thread_local std::vector<Candidate> storage;
    std::vector<Candidate>& open = storage;
    Escape best;
    const auto look_up = [&](const Node& node) {
      ++lookups;
      if (node.depth == problem_.cap) return node.raise(best, problem_, {});
      if (node.set == problem_.stored_sets) return open.push_back({node, {}, static_cast<float>(problem_.cap)});
      const Lattice::Cell cell = lattice_.cell_at(node.set, node.point);
      const Escape guess = lattice_.at(cell);
      if (rough_[cell.corner] == 0 && !(ForIndex && is_mixed(cell))) return node.raise(best, problem_, guess);
      // The field may peak between the nodes, by about as much as it varies among them.
      const auto [low, high] = std::ranges::minmax(lattice_.corners(lattice_.times, cell));
      open.push_back({node, guess,
                      std::min(static_cast<float>(node.depth + 1) + 2 * high - low, static_cast<float>(problem_.cap))});
    };
    for (const Start& start : starts_) {
      Node node = start.node;
      node.point = start.place(sample);
      if (problem_.region.holds(node.point)) look_up(node);
    }
    for (int effort = effort_; !open.empty();) {
      std::iter_swap(std::ranges::max_element(open, {}, &Candidate::guessed_time), open.end() - 1);
      const auto [node, guess, most] = open.back();
      open.pop_back();
      if (most <= best.time) continue;
      const auto follow = [&, from = node](int step, Point p, double /*gauge*/) {
        look_up(from.child(problem_, step, p));
      };
      const std::optional<Escape> known = effort-- > 0 ? problem_.step_back(node.set, node.point, follow) : guess;
      if (known) node.raise(best, problem_, *known);
      if (effort < 0) open.clear();
    }
    return best;
  }

 private:
  /// A point of a sample's orbit in a rough cell.
  struct Candidate {
    Node node;
    Escape guess;
    float most;  // That the sample's time could be by way of it.

    [[nodiscard]] float guessed_time() const { return static_cast<float>(node.depth) + guess.time; }
  };

  [[nodiscard]] bool is_mixed(const Lattice::Cell& cell) const {
    const auto steps = lattice_.corners(lattice_.steps, cell);
    return std::ranges::count(steps, steps[0]) < std::ssize(steps);
  }

  /// The most that a start can give any sample; none if the lattice is too rough there to tell.
  [[nodiscard]] std::optional<float> most_time(const Start& start) const {
    if (start.node.set == problem_.stored_sets) return std::nullopt;
    std::optional<float> most;
    const Box box = image_box(start.place, problem_.scene.frame());
    for (const std::uint32_t corner : lattice_.cells_under(start.node.set, box, max_surveyed_cells)) {
      if (rough_[corner] != 0) return std::nullopt;
      const float time = std::ranges::max(lattice_.corners(lattice_.times, {corner, 0, 0}));
      most = std::max(most.value_or(0), static_cast<float>(start.node.depth) + time);
    }
    return most;
  }

  /// In a close-up, takes one more step back for all samples at once. That is sound while some sequence keeps the whole
  /// view in the region, for then none that is shorter can be the longest. Returns whether it did.
  bool descend() {
    const Box frame = problem_.scene.frame();
    const Box& region = problem_.region.box();
    const int depth = std::ranges::max(starts_, {}, [](const Start& start) { return start.node.depth; }).node.depth;
    std::vector<Start> next;
    bool holds_view = false;
    for (const Start& start : starts_) {
      const std::optional<float> most = most_time(start);
      const bool small = longer_side(image_box(start.place, frame)) > longer_side(region);
      if (most || small || start.node.depth < depth) {
        if (!most || *most > static_cast<float>(depth)) next.push_back(start);
        continue;
      }
      for (const int step : problem_.sets[start.node.set]) {
        const Affine place = problem_.steps[step].inverse * start.place;
        if (!overlaps(image_box(place, frame), region) || !overlaps(image_box(inverse(place), region), frame)) continue;
        next.push_back({place, start.node.child(problem_, step, {})});
        holds_view =
            holds_view || std::ranges::all_of(corners(frame), [&](Point p) { return problem_.region.holds(place(p)); });
      }
    }
    crowded_ = holds_view && next.size() > max_starts;
    if (!holds_view || crowded_ || depth == problem_.cap) return false;
    starts_ = std::move(next);
    return true;
  }

  const EscapeProblem& problem_;
  const Lattice& lattice_;
  std::vector<std::uint8_t> rough_;
  std::vector<Start> starts_;
  int effort_ = 0;
  bool crowded_ = false;
};

}  // namespace

void draw_from_lattice(const EscapeProblem& problem, const Lattice& lattice, Field& field, const Progress& progress) {
  const Scene& scene = problem.scene;
  const Resolver resolver(problem, lattice);
  Meter meter(progress, scene.rows);
  std::atomic<std::uint64_t> total = 0;
  parallel_for(scene.rows, [&](int row) {
    std::uint64_t lookups = 0;
    for (int column = 0; column < scene.columns; ++column) {
      const Point sample{column + 0.5, row + 0.5};
      const std::size_t i = scene.index(column, row);
      field.escape[i] = resolver.at<false>(sample, lookups).time;
      if (!field.label.empty()) field.label[i] = problem.label_of(resolver.at<true>(sample, lookups).step);
    }
    total += lookups;
    meter.add();
  });
  field.work.steps += total;
  if (resolver.is_crowded()) {
    field.warnings.emplace_back(
        "the images of the region overlap too much to be followed down to this zoom, so fine detail is blurred");
  }
}

}  // namespace ifs::escape_field
