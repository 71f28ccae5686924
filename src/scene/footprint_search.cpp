// A sample's footprint stays on the attractor under a sequence of inverse maps just when the sample meets the image of
// the attractor under the maps themselves (Definition 4.4 of Hepting and Hart). We carry that forward composition,
// which a singular map has too. The picture is cut into ever smaller tiles, each keeping the sequences that are still
// alive for it, so that the early steps are shared, and a tile with none is settled at once.
#include "scene/footprint_search.hpp"

#include <algorithm>
#include <bit>
#include <span>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "scene/address.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

/// A sequence of maps.
struct Branch {
  Affine to_sample;
  int set;        // Of the maps that may come next.
  int outermost;  // The first map.
  int innermost = 0;
  double score = 0;
  AddressMap address{};
};

using Branches = std::vector<Branch>;

struct Tile {
  int left, top, right, bottom;

  [[nodiscard]] Box box() const { return {1.0 * left, 1.0 * top, 1.0 * right, 1.0 * bottom}; }
  [[nodiscard]] int side() const { return std::max(right - left, bottom - top); }
};

/// The part of the model that a picture shows, and where to put the result.
struct Target {
  Affine to_sample;
  int columns;
  int rows;
  std::vector<int> first_maps;
  std::uint8_t* covered;
  float* label;
  bool by_address;
};

/// A small picture of the whole attractor. Where all its samples are covered, so are those of any small enough image.
class Interior {
 public:
  static constexpr int side = 256;

  Interior(const Affine& to_cell, const std::vector<std::uint8_t>& covered, std::vector<float> addresses)
      : to_cell_(to_cell), addresses_(std::move(addresses)), holes_((side + 1) * std::size_t{side + 1}) {
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        holes_[at(x + 1, y + 1)] =
            holes_[at(x, y + 1)] + holes_[at(x + 1, y)] - holes_[at(x, y)] + 1 - covered[y * side + x];
      }
    }
  }

  /// Whether every sample would hold a whole cell's image, however that is turned: it must be below 1 / sqrt(8).
  [[nodiscard]] bool is_fine_under(const Affine& to_sample) const { return lipschitz(to_sample) < 0.35 * to_cell_.a; }

  [[nodiscard]] bool fills(const Affine& to_sample, const Box& tile) const {
    const Box cells = image_box(to_cell_ * inverse(to_sample), tile);
    if (!(cells.xmin >= 1 && cells.ymin >= 1 && cells.xmax < side - 2 && cells.ymax < side - 2)) return false;
    const int left = static_cast<int>(cells.xmin) - 1;
    const int top = static_cast<int>(cells.ymin) - 1;
    const int right = static_cast<int>(cells.xmax) + 2;
    const int bottom = static_cast<int>(cells.ymax) + 2;
    return holes_[at(right, bottom)] - holes_[at(left, bottom)] - holes_[at(right, top)] + holes_[at(left, top)] == 0;
  }

  /// For a point of a tile that is filled.
  [[nodiscard]] double address_at(Point p) const {
    const Point cell = to_cell_(p);
    return addresses_[static_cast<std::size_t>(cell.y) * side + static_cast<std::size_t>(cell.x)];
  }

 private:
  static std::size_t at(int x, int y) { return static_cast<std::size_t>(y) * (side + 1) + x; }

  Affine to_cell_;
  std::vector<float> addresses_;
  std::vector<int> holes_;  // A summed-area table.
};

class Search {
 public:
  Search(const Scene& scene, const LookAhead& look_ahead, double delta, Target target, const Interior* interior,
         const Progress& progress)
      : scene_(scene),
        model_(scene.model),
        enclosure_(scene.model.enclosure()),
        look_ahead_(look_ahead),
        predecessors_(look_ahead.predecessors()),
        delta_(delta),
        target_(std::move(target)),
        interior_(interior),
        meter_(progress, 1.0 * target_.columns * target_.rows),
        max_steps_(std::max(least_picture_steps, mean_sample_steps * target_.columns * target_.rows)),
        close_up_(scene.address_share(enclosure_.diameter(target_.to_sample)) < 1),
        anchors_(points_of_sets(model_, predecessors_, enclosure_.disc().center)),
        by_color_(predecessors_.sets) {
    // Where parts overlap the highest colour wins, as in the other algorithms.
    const auto color = [&](int map) { return model_.maps[map].color; };
    std::ranges::stable_sort(target_.first_maps, std::greater{}, color);
    for (std::vector<int>& maps : by_color_) std::ranges::stable_sort(maps, std::greater{}, color);
  }

  /// Returns the steps taken.
  std::uint64_t run() {
    Branches branches;
    for (const int map : target_.first_maps) {
      branches.push_back({target_.to_sample * model_.maps[map].affine, predecessors_.set_of[map], map, map, 0,
                          address_after({target_.to_sample, 0, 0}, map)});
    }
    settle({0, 0, target_.columns, target_.rows}, branches, branches);
    return steps_;
  }

  /// The steps of a whole search do not depend on the threads, so neither does this.
  [[nodiscard]] bool gave_up() const { return steps_ > max_steps_; }

 private:
  // The sides of the tiles that are searched sample by sample, tested for being full, and no longer shared out.
  static constexpr int leaf_side = 4;
  static constexpr int solid_side = 32;
  static constexpr int task_side = 64;
  /// A few milliseconds for one sample, and for a picture about six times what the fern takes.
  static constexpr std::uint64_t max_sample_steps = 100000;
  static constexpr std::uint64_t mean_sample_steps = 30;
  static constexpr std::uint64_t least_picture_steps = 5'000'000;
  /// A piece is split for a tile until it is this many tiles across; splitting further would list more than it prunes.
  static constexpr double tiles_per_piece = 1.5;
  /// In samples. Thinner pieces lie over one another without end, and listing them would prune nothing.
  static constexpr double flat_width = 0.05;
  /// So many of the look-ahead's sequences cost as much as one step.
  static constexpr std::size_t sequences_per_step = 16;

  [[nodiscard]] AddressMap address_after(const Branch& branch, int map) const {
    if (!target_.by_address) return {};
    const double share = close_up_ ? scene_.address_share(enclosure_.diameter(branch.to_sample)) : 1;
    return branch.address.after(model_.maps[map], share);
  }

  void extend(const Branch& branch, const Box& box, Branches& into, std::uint64_t& steps) const {
    for (const int map : by_color_[branch.set]) {
      const Affine longer = branch.to_sample * model_.maps[map].affine;
      if (enclosure_.may_meet(longer, box))
        into.push_back({longer, predecessors_.set_of[map], branch.outermost, map, 0, address_after(branch, map)});
    }
    steps += predecessors_.sets[branch.set].size();
  }

  /// The branches that are alive for a tile, followed until their pieces are about its size, unless they are too many.
  Branches narrowed(const Branches& inherited, const Tile& tile, std::uint64_t& steps) const {
    const Box box = tile.box();
    // A small tile has few samples to share the cost of a long list.
    const std::size_t most = std::min(256, 16 + 2 * tile.side());
    Branches alive;
    std::ranges::copy_if(inherited, std::back_inserter(alive),
                         [&](const Branch& branch) { return enclosure_.may_meet(branch.to_sample, box); });
    steps += inherited.size();
    Branches longer;
    for (bool grew = true; grew && alive.size() < most && steps < 10 * max_sample_steps; alive.swap(longer)) {
      grew = false;
      longer.clear();
      for (const Branch& branch : alive) {
        const double size = enclosure_.diameter(branch.to_sample);
        const double width =
            std::abs(determinant(branch.to_sample)) * 4 * enclosure_.disc().radius * enclosure_.disc().radius / size;
        if (size > std::max(tiles_per_piece * tile.side(), delta_) && width > flat_width && longer.size() < most) {
          extend(branch, box, longer, steps);
          grew = true;
        } else {
          longer.push_back(branch);
        }
      }
    }
    return alive;
  }

  [[nodiscard]] bool is_done(const Tile& tile) const {
    for (int row = tile.top; row < tile.bottom; ++row) {
      const std::span samples(&target_.covered[index_of(tile.left, row)], tile.right - tile.left);
      if (std::ranges::find(samples, 0) != samples.end()) return false;
    }
    return true;
  }

  /// `coarse` are the branches of the last tile larger than `solid_side`.
  void settle(const Tile& tile, const Branches& inherited, const Branches& coarse) {
    if (gave_up()) return;
    std::uint64_t steps = 0;
    const Branches alive = tile.side() <= solid_side && is_done(tile) ? Branches{} : narrowed(inherited, tile, steps);
    const bool settled =
        alive.empty() || (tile.side() <= solid_side && fill_if_solid(tile, alive[0].outermost, coarse, steps));
    if (!settled && tile.side() <= leaf_side) search_samples(tile, alive, steps);
    if ((steps_ += steps) > max_steps_) return;
    if (settled || tile.side() <= leaf_side)
      return meter_.add(std::uint64_t{1} * (tile.right - tile.left) * (tile.bottom - tile.top));
    const int half = static_cast<int>(std::bit_ceil(static_cast<unsigned>(tile.side())) / 2);
    const auto quarter = [&](int i) {
      const int left = tile.left + i % 2 * half;
      const int top = tile.top + i / 2 * half;
      const Tile part{left, top, std::min(left + half, tile.right), std::min(top + half, tile.bottom)};
      if (part.left < part.right && part.top < part.bottom)
        settle(part, alive, tile.side() > solid_side ? alive : coarse);
    };
    if (tile.side() > task_side) return parallel_for(4, quarter);
    for (int i = 0; i < 4; ++i) quarter(i);
  }

  /// How far from the middle of its piece a point lies.
  [[nodiscard]] double eccentricity(const Branch& branch, Point p) const {
    const double distance = length_squared(inverse(branch.to_sample)(p) - enclosure_.disc().center);
    return distance >= 0 ? distance : infinity;
  }

  bool fill_if_solid(const Tile& tile, int outermost, const Branches& coarse, std::uint64_t& steps) {
    if (interior_ == nullptr) return false;
    const Box box = tile.box();
    Branches choices;
    std::ranges::copy_if(coarse, std::back_inserter(choices),
                         [&](const Branch& branch) { return branch.outermost == outermost; });
    for (int depth = 0; !choices.empty() && depth < 200; ++depth) {
      const Branch best =
          std::ranges::min(choices, {}, [&](const Branch& branch) { return eccentricity(branch, box.center()); });
      if (interior_->is_fine_under(best.to_sample)) {
        if (!interior_->fills(best.to_sample, box)) return false;
        const Affine back = inverse(best.to_sample);
        for (int row = tile.top; row < tile.bottom; ++row) {
          for (int column = tile.left; column < tile.right; ++column)
            cover(column, row, outermost, best.address(interior_->address_at(back({column + 0.5, row + 0.5}))));
        }
        return true;
      }
      choices.clear();
      extend(best, box, choices, steps);
    }
    return false;
  }

  /// Branch by branch, highest colour first, so that a known point found on the way settles whichever sample it is in.
  void search_samples(const Tile& tile, const Branches& alive, std::uint64_t& steps) {
    thread_local Branches stack;
    for (const Branch& branch : alive) {
      const Box reach = intersection(image_box(branch.to_sample, enclosure_.box()), tile.box());
      for (int row = static_cast<int>(reach.ymin); row <= reach.ymax && row < tile.bottom; ++row) {
        for (int column = static_cast<int>(reach.xmin); column <= reach.xmax && column < tile.right; ++column) {
          const Tile sample{column, row, column + 1, row + 1};
          if (target_.covered[index_of(column, row)] != 0) continue;
          ++steps;
          if (!enclosure_.may_meet(branch.to_sample, sample.box())) continue;
          stack.assign(1, branch);
          if (const auto address = survivor(sample.box(), tile, stack, steps))
            cover(column, row, branch.outermost, *address);
        }
      }
    }
  }

  /// Covers the sample of the tile in which a known point lies, and returns whether that is `sample`.
  bool plot_known_point(Point p, int outermost, double address, const Box& sample, const Tile& tile) {
    if (p.x >= tile.left && p.y >= tile.top && p.x < tile.right && p.y < tile.bottom)
      cover(static_cast<int>(p.x), static_cast<int>(p.y), outermost, address);
    return contains(sample, p);
  }

  /// The address of a piece that stays in the sample, if any does. Depth first, the branch that the look-ahead prefers
  /// before the others.
  std::optional<double> survivor(const Box& sample, const Tile& tile, Branches& stack, std::uint64_t& steps) {
    const std::uint64_t limit = steps + max_sample_steps * (1 + look_ahead_.breadth() / sequences_per_step);
    while (!stack.empty()) {
      const Branch branch = stack.back();
      stack.pop_back();
      const double address = branch.address();
      if (enclosure_.diameter(branch.to_sample) < delta_) return address;
      // So many pieces come so close that the sample can hardly be far from the attractor.
      if (steps > limit) return address;
      if (plot_known_point(branch.to_sample(anchors_[branch.set]), branch.outermost, address, sample, tile))
        return address;
      for (const int map : by_color_[branch.set]) {
        const Point known = branch.to_sample(model_.maps[map].affine(anchors_[predecessors_.set_of[map]]));
        const double its_address = address_after(branch, map)();
        if (plot_known_point(known, branch.outermost, its_address, sample, tile)) return its_address;
      }
      const std::size_t first = stack.size();
      extend(branch, sample, stack, steps);
      const std::span children = std::span(stack).subspan(first);
      if (children.size() < 2) continue;
      const Point preimage = inverse(branch.to_sample)(sample.center());
      const bool flat = !(length_squared(preimage) < 1e12);
      for (Branch& child : children) {
        child.score = flat ? length_squared(child.to_sample(anchors_[child.set]) - sample.center())
                           : look_ahead_.score(preimage, child.innermost,
                                               look_ahead_.inverses().affine(child.innermost)(preimage));
      }
      steps += children.size() * (look_ahead_.breadth() / sequences_per_step);
      std::ranges::sort(children, std::greater{}, &Branch::score);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t index_of(int column, int row) const {
    return static_cast<std::size_t>(row) * target_.columns + column;
  }

  /// The first to come stays.
  void cover(int column, int row, int map, double address) const {
    const std::size_t index = index_of(column, row);
    if (target_.covered[index] != 0) return;
    target_.covered[index] = 1;
    if (target_.label != nullptr)
      target_.label[index] = static_cast<float>(target_.by_address ? address : model_.maps[map].color);
  }

  const Scene& scene_;
  const Model& model_;
  const Enclosure& enclosure_;
  const LookAhead& look_ahead_;
  const SetFamily& predecessors_;
  double delta_;
  Target target_;
  const Interior* interior_;
  Meter meter_;
  std::uint64_t max_steps_;
  bool close_up_;
  std::vector<Point> anchors_;
  std::vector<std::vector<int>> by_color_;  // Each set of predecessors.
  std::atomic<std::uint64_t> steps_ = 0;
};

/// Only an attractor with an interior has full regions, and only a picture that is larger than theirs repays finding
/// them.
std::optional<Interior> find_interior(const Scene& scene, const LookAhead& look_ahead, double delta, Work& work) {
  const Model& model = scene.model;
  double area = 0;
  for (const Transform& t : model.maps) area += std::abs(determinant(t.affine));
  constexpr int side = Interior::side;
  if (area < 0.99 || !model.graph.complete() || scene.samples() <= std::size_t{side} * side) return std::nullopt;
  const Box& box = model.enclosure().box();
  const Affine to_cell = scaling(side / std::max(longer_side(box), 1e-9)) * translation({-box.xmin, -box.ymin});
  std::vector<std::uint8_t> covered(std::size_t{side} * side);
  std::vector<float> addresses(covered.size());
  const Progress silent;
  Search search(scene, look_ahead, std::min(delta, default_delta),
                {to_cell, side, side, model.graph.successors.sets[0], covered.data(), addresses.data(), true}, nullptr,
                silent);
  const std::uint64_t steps = search.run();
  if (search.gave_up()) return std::nullopt;
  work.steps += steps;
  return Interior(to_cell, covered, std::move(addresses));
}

}  // namespace

bool cover_by_backtracking(const Scene& scene, const LookAhead& look_ahead, double delta, Field& field,
                           const Progress& progress) {
  if (scene.model.obstacle_to_enclosing()) return false;
  const std::optional<Interior> interior = find_interior(scene, look_ahead, delta, field.work);
  std::vector<std::uint8_t> before = make_plane<std::uint8_t>(field.covered.size());
  std::ranges::copy(field.covered, before.begin());
  Target target{scene.to_sample,
                scene.columns,
                scene.rows,
                scene.outermost_maps(),
                field.covered.data(),
                field.label.empty() ? nullptr : field.label.data(),
                scene.trace == Trace::address};
  Search search(scene, look_ahead, delta, std::move(target), interior ? &*interior : nullptr, progress);
  const std::uint64_t steps = search.run();
  if (search.gave_up()) {
    field.covered = std::move(before);
    std::ranges::fill(field.label, 0);
    return false;
  }
  field.work.steps += steps;
  return true;
}

}  // namespace ifs
