// From the buffer to the picture. The paper's buffer is the picture, and so must contain the disc. Here each tile of
// the picture takes the buffer's last iterations itself: it follows the inverse maps until the lattice is fine enough
// for it, which is one or two steps for the whole attractor and some thirty at a zoom of 10^9.

#include <algorithm>
#include <numeric>

#include "base/parallel.hpp"
#include "render/escape_field/buffer.hpp"
#include "render/escape_field/methods.hpp"

namespace ifs::escape_field {
namespace {

/// A sample is on the attractor if a witness lies within this distance of its centre.
constexpr float mark_distance = 0.8F;

struct Branch {
  Affine place;    // From the tile to the disc.
  Affine to_tile;  // The other way, by the maps themselves, which may be singular.
  int set;
  int depth;
  float label;
  bool to_mark;  // Whether its witnesses have yet to be asked.
  Summary below{};
  bool residue_only = false;  // Its children are taken care of; what is left is where they all escape.
};

class Resolver {
 public:
  Resolver(const EscapeProblem& problem, const Enclosure& enclosure, const Buffer& buffer, bool marking)
      : problem_(problem),
        enclosure_(enclosure),
        buffer_(buffer),
        from_model_(problem.from_model),
        marking_(marking),
        max_expansions_(200 + 4 * std::min(problem.cap, 500)) {
    std::iota(tile_.x.begin(), tile_.x.end(), 0.0F);
    tile_.y = tile_.x;
    tile_.label.fill(0);
    tile_.witness.fill(0);
  }

  const Tile& resolve(int left, int top) {
    tile_.time.fill(0);
    tile_.label.fill(0);
    tile_.distance.fill(1e30F);
    least_time_ = 0;
    all_marked_ = false;
    expansions_ = 0;
    const std::uint64_t blurred_before = blurred_lookups_;
    const Affine place = problem_.from_sample * translation({left + 0.5, top + 0.5});
    push({place, inverse(place), problem_.root_set, 0, no_label, marking_});
    while (!stack_.empty()) {
      const Branch branch = stack_.back();
      stack_.pop_back();
      visit(branch);
    }
    // Blurred witnesses are too sparse, but what reaches the cap is on the attractor too.
    for (int i = 0; blurred_lookups_ > blurred_before && i < tile_points; ++i) {
      if (tile_.time[i] >= static_cast<float>(problem_.cap)) tile_.distance[i] = 0;
    }
    return tile_;
  }

  [[nodiscard]] std::uint64_t lookups() const { return lookups_; }
  [[nodiscard]] std::uint64_t blurred_lookups() const { return blurred_lookups_; }

 private:
  static constexpr Box footprint{-1.5, -1.5, tile_side + 0.5, tile_side + 0.5};

  void push(Branch branch) {
    if (!disc_may_meet(branch.to_tile, footprint)) return;
    branch.below = branch.set < problem_.stored_sets ? buffer_.summary(branch.set, image_box(branch.place, footprint))
                                                     : Summary{0, true};
    stack_.push_back(branch);
  }

  void visit(const Branch& branch) {
    const auto depth = static_cast<float>(branch.depth);
    const auto cap = static_cast<float>(problem_.cap);
    if (branch.residue_only) {
      if (std::min(cap, depth + 1) > least_time_)
        least_time_ = buffer_.raise_to_residues(tile_, branch.place, branch.set, branch.depth, branch.label);
      return;
    }
    const bool stored = branch.set < problem_.stored_sets;
    const bool rough = !stored || (branch.below.near_attractor && buffer_.lattice().misses_detail);
    const bool may_raise = std::min(cap, rough ? cap : depth + branch.below.most_time + 0.1F) > least_time_;
    const bool may_mark =
        branch.to_mark && rough && !all_marked_ && enclosure_.may_meet(branch.to_tile * from_model_, footprint);
    if (!may_raise && !may_mark) return;
    if (!stored) return expand(branch, may_mark);

    const Lattice& lattice = buffer_.lattice();
    const double scale = lipschitz(branch.to_tile) * problem_.sample_size;
    const bool fine = scale <= (rough ? lattice.fine_scale : lattice.smooth_scale);
    const bool tired = expansions_ > (rough ? max_expansions_ : max_expansions_ / 8);
    const bool last = fine || tired || branch.depth >= problem_.cap + (problem_.resolves ? 4 : 0);
    // Witnesses are best asked as early as may be: further on, a sample beside the attractor is many cells from it.
    const bool marks_now = may_mark && (last || scale * lattice.pitch <= 0.51 * problem_.sample_size);
    if (marks_now) mark(branch);
    if (!last) return expand(branch, may_mark && !marks_now);
    lookups_ += tile_points;
    blurred_lookups_ += rough && tired && scale * lattice.pitch > 2 * problem_.sample_size && problem_.resolves ? 1 : 0;
    if (may_raise)
      least_time_ =
          raise_to_lookup(tile_, branch.place, buffer_.plane(branch.set), branch.depth, branch.label, problem_.cap);
  }

  void mark(const Branch& branch) {
    Probe probe = buffer_.probe_for(branch.to_tile, 1);
    probe.all_around = true;
    pull_witnesses(tile_, probe, buffer_.plane(branch.set), nullptr);
    all_marked_ =
        std::ranges::all_of(tile_.distance, [](float distance) { return distance <= mark_distance * mark_distance; });
  }

  void expand(const Branch& branch, bool to_mark) {
    ++expansions_;
    stack_.push_back(branch);
    stack_.back().residue_only = true;
    const auto first = std::ssize(stack_);
    for (const int map : problem_.sets.sets[branch.set]) {
      push({problem_.inverse[map] * branch.place, branch.to_tile * problem_.forward[map], problem_.sets.set_of[map],
            branch.depth + 1, joined_label(branch.label, problem_.label[map]), to_mark});
    }
    // The highest goes first, so that the others can be ruled out.
    std::sort(stack_.begin() + first, stack_.end(),
              [](const Branch& a, const Branch& b) { return a.below.most_time < b.below.most_time; });
  }

  const EscapeProblem& problem_;
  const Enclosure& enclosure_;
  const Buffer& buffer_;
  Affine from_model_;
  bool marking_;
  int max_expansions_;
  Tile tile_;
  std::vector<Branch> stack_;
  float least_time_ = 0;
  bool all_marked_ = false;
  int expansions_ = 0;
  std::uint64_t lookups_ = 0;
  std::uint64_t blurred_lookups_ = 0;
};

void copy_to_field(const Tile& tile, const Scene& scene, int left, int top, Field& field) {
  const int columns = std::min(tile_side, scene.columns - left);
  for (int row = 0; row < std::min(tile_side, scene.rows - top); ++row) {
    const std::size_t from = static_cast<std::size_t>(row) * tile_side;
    const std::size_t to = scene.index(left, top + row);
    std::copy_n(&tile.time[from], columns, &field.escape[to]);
    if (!field.label.empty()) std::copy_n(&tile.label[from], columns, &field.label[to]);
    if (field.covered.empty()) continue;
    std::transform(&tile.distance[from], &tile.distance[from] + columns, &field.covered[to],
                   [](float distance) { return static_cast<std::uint8_t>(distance <= mark_distance * mark_distance); });
  }
}

}  // namespace

void draw_by_buffer(const EscapeProblem& problem, const Enclosure& enclosure, Field& field, const Progress& progress) {
  const Scene& scene = problem.scene;
  Buffer buffer(problem, enclosure, !field.label.empty());
  if (!buffer.converge(progress)) {
    field.warnings.push_back("the maps contract so slowly that the buffer was stopped after " +
                             std::to_string(buffer.iterations()) + " iterations");
  }
  const Progress last_fifth = progress ? Progress([&](double done) { progress(0.8 + 0.2 * done); }) : Progress();
  Meter meter(last_fifth, scene.rows);
  std::atomic<std::uint64_t> lookups = buffer.lookups();
  std::atomic<std::uint64_t> blurred = 0;
  parallel_for(scene.rows, tile_side, [&](int top, int /*bottom*/) {
    Resolver resolver(problem, enclosure, buffer, !field.covered.empty());
    for (int left = 0; left < scene.columns; left += tile_side)
      copy_to_field(resolver.resolve(left, top), scene, left, top, field);
    lookups += resolver.lookups();
    blurred += resolver.blurred_lookups();
    meter.add(tile_side);
  });
  field.work.steps = lookups;
  // In place, an iteration may raise the field by more than 1.
  const Box disc{-1, -1, 1, 1};
  double highest = buffer.iterations();
  for (int set = 0; set < problem.stored_sets; ++set)
    highest = std::max<double>(highest, buffer.summary(set, disc).most_time);
  const double last_steps =
      std::log(std::min(1.0, buffer.lattice().fine_scale)) / std::log(std::max(problem.slowest, 1e-9));
  field.work.iterations = static_cast<int>(std::min<double>(problem.cap, std::ceil(highest + last_steps)));
  if (blurred > 0) field.warnings.emplace_back(blurred_warning);
}

}  // namespace ifs::escape_field
