// Inverse iteration with backtracking, where no polygon encloses the attractor. Staying in a ball is then no test: the
// whole inside of a Julia set does. So a sample's footprint is carried back by the Jacobian, and judged by a coarse
// net. An orbit escapes when its footprint is clear of the net. It is on the attractor when the footprint covers a
// point of the net, or has grown so far that a mesh of the net is less than delta of the sample.
#include "scene/net_search.hpp"

#include <algorithm>
#include <span>

#include "base/parallel.hpp"
#include "scene/net.hpp"
#include "scene/zoom.hpp"

namespace ifs {
namespace {

/// The attractor is within this many meshes of the net: a diagonal, and a little for the search of the nearest.
constexpr double net_reach = 1.6;
/// The steps back that a sample may try after each first map, and more for each doubling of the zoom.
constexpr double base_effort = 12;
constexpr double effort_per_octave = 4;
/// A periodic variation may have dozens of preimages. Only so many are tried, those nearest to the attractor's middle.
constexpr int max_preimages = 4;
/// Among more rivals than this, the look-ahead goes only one step.
constexpr int max_rivals = 4;

/// A point of a sample's backward orbit.
struct Footprint {
  Affine to_sample;  // From about that point to the offset from the sample's centre.
  Point point;
  int map;  // The last whose inverse was applied.
  int parent;
  int branch;
  std::pair<int, double> rank{};  // The footprint's octave, then the look-ahead's score. The lowest goes first.
};

enum class Verdict { escaped, open, hit };

class NetSearch {
 public:
  NetSearch(const Scene& scene, const LookAhead& look_ahead, const Net& net, double delta)
      : scene_(scene),
        look_ahead_(look_ahead),
        net_(net),
        delta_(delta),
        effort_(static_cast<int>(base_effort +
                                 effort_per_octave * std::log2(std::max(1.0, magnification(scene) / delta)))) {}

  /// The sample's label, by the first of `maps` whose part of the attractor touches it, if any does.
  std::optional<double> label_at(Point center, std::vector<int>& maps) {
    const Footprint root{translation(-1 * center) * scene_.to_sample, inverse(scene_.to_sample)(center), -1, -1, 0};
    const double reach = net_reach * net_.mesh_at(root.point) + scene_.sample_size();
    if (length_squared(net_.nearest(-1, root.point).point() - root.point) > reach * reach) return std::nullopt;
    for (auto first = maps.begin(); first != maps.end(); ++first) {
      branches_.assign(1, root);
      open_.clear();
      if (!extend(0, *first) && !search()) continue;
      if (scene_.trace == Trace::address) return address_;
      if (scene_.trace != Trace::none) return scene_.model.maps[*first].color;
      // Without labels any map will do, and this one is the likeliest for the next sample.
      std::rotate(maps.begin(), first, first + 1);
      return 0;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  /// The most magnified branch goes first, since it is the soonest settled; among like ones, the look-ahead's choice.
  bool search() {
    for (int effort = effort_; effort > 0 && !open_.empty(); --effort) {
      std::iter_swap(std::ranges::min_element(open_, {}, [&](int i) { return branches_[i].rank; }), open_.end() - 1);
      const int best = open_.back();
      open_.pop_back();
      const std::size_t first = open_.size();
      for (const int map : look_ahead_.predecessors().of(branches_[best].map)) {
        if (extend(best, map)) return true;
      }
      rank_by_look_ahead(branches_[best].point, std::span(open_).subspan(first));
    }
    // An unbounded set may fill the plane too thinly for a hit. There the paper's rule holds: what has not escaped is
    // in.
    if (open_.empty() || scene_.model.extent().whole || !scene_.model.nonlinear) return false;
    note_address(branches_[open_.back()]);
    return true;
  }

  /// That of the net's point where the orbit ended, carried forward to the sample.
  void note_address(const Footprint& last) {
    if (scene_.trace != Trace::address) return;
    const double diameter = longer_side(scene_.model.extent().box);
    address_ = net_.nearest(look_ahead_.predecessors().set_of[last.map], last.point).address;
    for (const Footprint* branch = &last; branch->parent >= 0; branch = &branches_[branch->parent]) {
      const double share =
          scene_.model.nonlinear ? 1 : scene_.address_share(diameter * lipschitz(branches_[branch->parent].to_sample));
      address_ = std::lerp(address_, scene_.model.maps[branch->map].address_after(address_), share);
    }
  }

  /// Only where it decides between siblings, since it costs far more than a step.
  void rank_by_look_ahead(Point from, std::span<int> siblings) {
    if (siblings.empty()) return;
    const auto size_of = [&](int i) { return branches_[i].rank.first; };
    const int smallest = size_of(std::ranges::min(siblings, {}, size_of));
    const auto rivals = std::ranges::count(siblings, smallest, size_of);
    for (const int i : siblings) {
      Footprint& branch = branches_[i];
      branch.rank.second = size_of(i) == smallest && rivals > 1 && rivals <= max_rivals
                               ? look_ahead_.score(from, branch.map, branch.point)
                               : length_squared(branch.point - from);
    }
  }

  /// The points of a footprint whose preimages are tried: as a rule its centre. But a flat map after a variation
  /// squeezes all that the variation gives into a line, which the centre misses. Then a few points across that line
  /// stand in.
  void for_each_probe(int map, Point center, auto visit) const {
    constexpr double flat = 0.02;
    const Model& model = scene_.model;
    const Transform& t = model.maps[map];
    if (t.blend.terms.empty() || model.order == Order::affine_first ||
        t.mean_ratio * t.mean_ratio > flat * t.contraction)
      return visit(center);
    const Affine back = look_ahead_.inverses().affine(map) * inverse(t.post);
    const Point lost = perpendicular(axes(t.affine).source);
    for (std::size_t i = 0; i < model.seeds.size(); i += 1 + model.seeds.size() / max_preimages) {
      const Point usual = t.blend(model.seeds[i].point(), 0);
      visit(inverse(back)(back(center) + dot(usual - back(center), lost) * lost));
    }
  }

  /// Tries each preimage under one map, and returns whether any hits the attractor.
  bool extend(int parent, int map) {
    const Inverses& inverses = look_ahead_.inverses();
    preimages_.clear();
    for_each_probe(map, branches_[parent].point, [&](Point probe) {
      inverses.for_each(map, probe, [&](Point p, int branch) { preimages_.push_back({p, branch}); });
    });
    if (std::ssize(preimages_) > max_preimages) {
      std::ranges::partial_sort(preimages_, preimages_.begin() + max_preimages, {},
                                [&](const auto& one) { return length_squared(one.point - net_.middle()); });
      preimages_.resize(max_preimages);
    }
    for (const auto& [preimage, branch] : preimages_) {
      ++steps_;
      Footprint child{branches_[parent].to_sample * inverses.linearised(map, preimage, branch), preimage, map, parent,
                      branch};
      const Verdict verdict = judge(child);
      if (verdict == Verdict::hit) {
        note_address(child);
        return true;
      }
      if (verdict == Verdict::escaped) continue;
      open_.push_back(static_cast<int>(branches_.size()));
      branches_.push_back(child);
    }
    return false;
  }

  /// Walks along the footprint, which a flat map makes far longer than the attractor is wide, and moves the branch's
  /// point to where it comes nearest to the net.
  Verdict judge(Footprint& branch) const {
    const Affine back = inverse(branch.to_sample);
    const Point center = branch.point - linear_part(back, branch.to_sample(branch.point));
    const Point across{back.a, back.c};
    const Point down{back.b, back.d};
    const Point longer = length_squared(across) > length_squared(down) ? across : down;
    const Point heading = 1 / length(longer) * longer;
    const double half_length = (std::abs(dot(across, heading)) + std::abs(dot(down, heading))) / 2;
    const double half_width = (std::abs(cross(across, heading)) + std::abs(cross(down, heading))) / 2;
    if (!std::isfinite(half_length + center.x + center.y)) return Verdict::escaped;

    const Box& box = net_.box();
    const double middle = dot(box.center() - center, heading);
    const double span = length({box.width(), box.height()}) / 2;
    const double size = lipschitz(branch.to_sample);
    const int set = look_ahead_.predecessors().set_of[branch.map];
    double nearest = infinity;
    // Returns how far the next probe may be, or nothing for a hit. The net's nearest point is only about the nearest,
    // so a stride of the whole gap could pass over a thin part.
    const auto probe = [&](double along) -> std::optional<double> {
      const Point p = center + along * heading;
      const Point known = net_.nearest(set, p).point();
      const double mesh = net_.mesh_at(p);
      const double gap = length(known - p) - net_reach * mesh - half_width;
      if (gap < std::min(nearest, 0.0)) branch.point = p;
      nearest = std::min(nearest, gap);
      const Point offset = branch.to_sample(known);
      const bool hit = (std::max(std::abs(offset.x), std::abs(offset.y)) <= 0.5 || (gap < 0 && mesh * size < delta_)) &&
                       lands_near_sample(branch, known);
      if (hit) return std::nullopt;
      // As a branch, so that the next probe need not wait for this one's point.
      if (gap > 2 * mesh) [[unlikely]]
        return gap / 2;
      return mesh;
    };
    const double last = std::min(half_length, middle + span);
    for (double along = std::max(-half_length, middle - span); along <= last;) {
      // A footprint shorter than a mesh is probed at its centre.
      const std::optional<double> stride = probe(2 * half_length < net_.mesh_at(center) ? 0 : along);
      if (!stride) return Verdict::hit;
      if (along + *stride == along) break;
      along += *stride;
    }
    branch.rank.first = std::ilogb(size);
    return nearest < 0 ? Verdict::open : Verdict::escaped;
  }

  /// The Jacobian misleads near a pole or a cut, so a hit is confirmed by the maps themselves.
  [[nodiscard]] bool lands_near_sample(const Footprint& last, Point p) const {
    if (!scene_.model.nonlinear) return true;
    for (const Footprint* branch = &last; branch->parent >= 0; branch = &branches_[branch->parent])
      p = scene_.model.apply(branch->map, p, branch->branch);
    return length(branches_[0].to_sample(p)) < 1 + net_reach * delta_;
  }

  const Scene& scene_;
  const LookAhead& look_ahead_;
  const Net& net_;
  double delta_;
  int effort_;
  std::vector<Footprint> branches_;
  std::vector<int> open_;
  std::vector<Preimages::Preimage> preimages_;
  std::uint64_t steps_ = 0;
  double address_ = 0;  // Of the last hit.
};

}  // namespace

void cover_by_net_search(const Scene& scene, const LookAhead& look_ahead, double delta, Field& field,
                         const Progress& progress) {
  const Net net(scene);
  // Where parts overlap the highest colour wins, as in the other algorithms.
  std::vector<int> maps = scene.outermost_maps();
  std::ranges::stable_sort(maps, std::greater{}, [&](int map) { return scene.model.maps[map].color; });
  Meter meter(progress, scene.rows);
  std::atomic<std::uint64_t> steps = 0;
  parallel_for(scene.rows, [&](int row) {
    NetSearch search(scene, look_ahead, net, delta);
    std::vector<int> order = maps;
    for (int column = 0; column < scene.columns; ++column) {
      const std::size_t sample = scene.index(column, row);
      const auto label = field.covered[sample] == 0 ? search.label_at({column + 0.5, row + 0.5}, order) : std::nullopt;
      if (!label) continue;
      field.covered[sample] = 1;
      if (!field.label.empty()) field.label[sample] = static_cast<float>(*label);
    }
    steps += search.steps();
    meter.add();
  });
  field.work.steps += steps;
}

}  // namespace ifs
