#include "scene/zoom.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/assert.hpp"
#include "system/enclosure.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

/// Each piece is a copy of the attractor to plot, so more than this are merged.
constexpr std::size_t max_pieces = 4096;
/// A generation of pieces is merged before it is complete once it is this large, which bounds its memory.
constexpr std::size_t max_unmerged_pieces = 64 * max_pieces;
/// About a second's work.
constexpr std::size_t max_compositions = std::size_t{1} << 24;
/// Merging a piece costs about as much as this many compositions.
constexpr std::size_t compositions_per_merge = 4;
/// Up to this magnification, enough of the whole attractor's points fall in the view.
constexpr double least_close_up = 2;

/// In a close-up this share of the chaos game's points falls in the view, about what the pieces that meet it give.
constexpr double close_up_hits = 0.6;
/// That may take at most this many times the points, as when a piece only grazes the view.
constexpr double max_extra_points = 3;

/// The ellipse that a piece makes of the disc around the attractor, in samples.
struct Ellipse {
  Ellipse(const Affine& to_sample, const Disc& disc, const Box& frame)
      : shape(axes(to_sample)),
        length(2 * disc.radius * shape.major),
        width(2 * disc.radius * std::abs(shape.minor)),
        offset(to_sample(disc.center) - frame.center()),
        // An axis has two directions. The choice flips at a slope that no hand-made system is likely to have.
        heading(dot(shape.target, {1, 0.37}) < 0 ? -1 * shape.target : shape.target),
        view_size(longer_side(frame)) {}

  /// Such pieces, like those of a fern's stem, multiply along one line, where merging them loses nothing visible.
  [[nodiscard]] bool is_line() const { return width < 0.01 && length > view_size / 2; }

  /// Six numbers that fix the piece, rounded to 1 part in `precision` of its size: near twins get the same ones.
  [[nodiscard]] std::array<double, 6> rounded(double precision) const {
    // Only a line's place across itself shows, and that must hold to a quarter of a sample all over the view.
    constexpr double line_precision = 8;
    constexpr double line_tolerance = 0.25;
    const bool line = is_line();
    const double along = line ? std::min(precision, line_precision) : precision;
    const double size = std::log2(length + 1) * along;
    const double shift_along = dot(offset, heading) / (length + 1) * along;
    const double shift_across = cross(offset, heading) / (line ? line_tolerance : (width + 1) / precision);
    const double angle = std::atan2(heading.y, heading.x) * (line ? view_size : precision);
    const double source_angle = line ? 0 : std::atan2(shape.source.y, shape.source.x) * precision;
    const double aspect = line ? 0 : shape.minor / (shape.major + 1e-300) * precision;
    std::array numbers{size, shift_along, shift_across, angle, source_angle, aspect};
    for (double& number : numbers) number = std::round(number);
    return numbers;
  }

  Axes shape;
  double length;
  double width;
  Point offset;   // From the middle of the view.
  Point heading;  // Of the long axis.
  double view_size;
};

/// Expands the tree of compositions, and drops the pieces that miss the view.
class Pruner {
 public:
  Pruner(const Scene& scene, int max_depth)
      : scene_(scene),
        max_depth_(max_depth),
        enclosure_(scene.model.enclosure()),
        predecessors_(scene.model.predecessors()),
        totals_(successor_probabilities(scene.model)),
        view_size_(scene.is_band() ? std::sqrt(scene.samples()) : longer_side(scene.frame())) {}

  Zoom run() {
    // Sizes fall in step, so that pieces which are alike meet and can be merged.
    std::vector<Piece> pieces;
    expand({.to_sample = scene_.to_sample}, scene_.outermost_maps(), pieces);
    double limit = enclosure_.diameter(scene_.to_sample);
    while (limit > view_size_ / 2 && compositions_ < max_compositions) {
      limit = std::max(limit / 2, view_size_ / 2);
      pieces = refined(std::move(pieces), limit);
    }
    Zoom zoom{std::move(pieces), {}};
    if (compositions_ >= max_compositions) {
      zoom.warning = "the maps contract too slowly to be followed down to this zoom, so the picture is sparse";
    } else if (lost_detail_) {
      zoom.warning =
          "the maps overlap too much at this zoom to follow every piece, so parts of the picture may be sparse";
    }
    return zoom;
  }

 private:
  /// Expands each piece until its diameter is at most `limit` samples.
  std::vector<Piece> refined(std::vector<Piece> large, double limit) {
    std::vector<Piece> small;
    while (!large.empty()) {
      std::vector<Piece> next;
      for (const Piece& piece : large) {
        if (enclosure_.diameter(piece.to_sample) <= limit || piece.depth == max_depth_ ||
            compositions_ >= max_compositions) {
          small.push_back(piece);
        } else {
          expand(piece, predecessors_.of(piece.innermost), next);
        }
        if (next.size() > max_unmerged_pieces) merge(next);
      }
      large = std::move(next);
      merge(large);
      merge(small);
    }
    return small;
  }

  void expand(const Piece& piece, const std::vector<int>& maps, std::vector<Piece>& children) {
    const Model& model = scene_.model;
    const double address_share = scene_.address_share(enclosure_.diameter(piece.to_sample));
    compositions_ += maps.size();
    for (const int map : maps) {
      const Transform& t = model.maps[map];
      Piece child = piece;
      child.to_sample = piece.to_sample * t.affine;
      if (!enclosure_.may_meet(child.to_sample, scene_.frame())) continue;
      child.innermost = map;
      ++child.depth;
      if (piece.outermost < 0) {
        child.outermost = map;
      } else {
        child.weight *= model.maps[piece.innermost].probability / totals_[model.graph.successors.set_of[map]];
      }
      child.address = piece.address.after(t, address_share);
      children.push_back(child);
    }
  }

  /// Merges twins, then ever more distant pieces, until few enough are left. Those are still parts of the attractor.
  void merge(std::vector<Piece>& pieces) {
    // In parts of a piece's size: twins but for rounding; then from what no pixel would show, to pieces that merely
    // lie in the same direction.
    constexpr double exact = 1e6;
    constexpr double finest = 128;
    constexpr double coarsest = 1.0 / 8;
    for (double precision = exact; pieces.size() > max_pieces && precision >= coarsest;) {
      compositions_ += compositions_per_merge * pieces.size();
      const bool merged_areas = merge_at(precision, pieces);
      lost_detail_ = lost_detail_ || (merged_areas && precision < exact);
      precision = std::min(precision / 2, finest);
    }
  }

  /// Returns whether any piece that it merged was more than a line.
  bool merge_at(double precision, std::vector<Piece>& pieces) const {
    std::map<std::pair<std::array<double, 6>, int>, std::size_t> places;
    std::vector<Piece> kept;
    bool merged_areas = false;
    for (const Piece& piece : pieces) {
      IFS_ASSERT(piece.innermost >= 0);
      const Ellipse ellipse(piece.to_sample, enclosure_.disc(), scene_.frame());
      const auto [place, is_new] =
          places.try_emplace({ellipse.rounded(precision), predecessors_.set_of[piece.innermost]}, kept.size());
      if (is_new) {
        kept.push_back(piece);
        continue;
      }
      // A weight leaves out the probability of the innermost map, which may differ between the two.
      Piece& twin = kept[place->second];
      twin.weight +=
          piece.weight * scene_.model.maps[piece.innermost].probability / scene_.model.maps[twin.innermost].probability;
      merged_areas = merged_areas || !ellipse.is_line();
    }
    pieces = std::move(kept);
    return merged_areas;
  }

  const Scene& scene_;
  int max_depth_;
  const Enclosure& enclosure_;
  const SetFamily& predecessors_;
  std::vector<double> totals_;
  double view_size_;
  std::size_t compositions_ = 0;
  bool lost_detail_ = false;
};

}  // namespace

double magnification(const Scene& scene) {
  return longer_side(scene.model.extent().box) / scene.sample_size() / longer_side(scene.picture);
}

bool is_close_up(const Scene& scene) { return magnification(scene) > least_close_up; }

Zoom plan_zoom(const Scene& scene, int max_depth) {
  Zoom whole{{{.to_sample = scene.to_sample}}, {}};
  if ((!is_close_up(scene) && !scene.is_band()) || max_depth == 0) return whole;
  const auto obstacle = scene.model.obstacle_to_enclosing();
  if (!obstacle) return Pruner(scene, max_depth).run();
  if (!is_close_up(scene)) return whole;
  whole.warning =
      fmt::format("{}, so this close-up is cut from the whole attractor, and may be sparse or slow", *obstacle);
  return whole;
}

double close_up_effort(const Scene& scene, const std::vector<Piece>& pieces) {
  if (pieces.empty() || is_whole(pieces)) return 1;
  // A short orbit estimates the measure in the view, and the largest that any state's pieces have in all.
  constexpr int trial_points = 1024;
  const Model& model = scene.model;
  const std::vector<double> totals = successor_probabilities(model);
  const auto by_state = pieces_by_state(model, pieces);
  long double in_view = 0;
  long double in_pieces = 0;
  Orbit orbit(model, Random(0));
  for (int i = 0; i < trial_points; ++i) {
    const OrbitPoint& at = orbit.next();
    const int state = model.graph.successors.set_of[at.map];
    long double sum = 0;
    for (const int index : by_state[state]) {
      const Piece& piece = pieces[index];
      const long double weight = piece.weight * model.maps[piece.innermost].probability / totals[state];
      sum += weight;
      if (contains(scene.frame(), piece.to_sample(at.point()))) in_view += weight / trial_points;
    }
    in_pieces = std::max(in_pieces, sum);
  }
  if (!(in_view > 0)) return 1;
  // Over the first doubling, the hits go from those of a crop of the whole to the share of a close-up.
  const double ramp = std::clamp(std::log2(magnification(scene) / least_close_up), 0.0, 1.0);
  const long double gain = std::pow(std::max<long double>(1, close_up_hits / in_view), ramp);
  return static_cast<double>(std::min<long double>(in_pieces * gain, max_extra_points));
}

std::vector<std::vector<int>> pieces_by_state(const Model& model, const std::vector<Piece>& pieces) {
  std::vector<std::vector<int>> lists;
  for (const auto& successors : model.graph.successors.sets) {
    auto& list = lists.emplace_back();
    for (int i = 0; i < std::ssize(pieces); ++i) {
      if (pieces[i].innermost < 0 || std::ranges::binary_search(successors, pieces[i].innermost)) list.push_back(i);
    }
  }
  return lists;
}

std::vector<double> successor_probabilities(const Model& model) {
  std::vector<double> totals;
  for (const auto& successors : model.graph.successors.sets) {
    double& total = totals.emplace_back(0);
    for (const int map : successors) total += model.maps[map].probability;
  }
  return totals;
}

}  // namespace ifs
