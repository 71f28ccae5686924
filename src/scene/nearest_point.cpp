#include "scene/nearest_point.hpp"

#include <queue>

#include "system/orbit.hpp"

namespace ifs {
namespace {

/// A few milliseconds. Pieces that overlap heavily may need more to prove a point the nearest, but seldom to find it.
constexpr std::size_t max_candidates = 20000;

struct Candidate {
  double least;  // Of its distance.
  Affine to_sample;
  int set;
  int outermost;

  bool operator<(const Candidate& other) const { return least > other.least; }
};

}  // namespace

NearestPoint::NearestPoint(const Scene& scene)
    : scene_(scene),
      anchors_(points_of_sets(scene.model, scene.model.predecessors(), scene.model.enclosure().disc().center)) {}

Site NearestPoint::to(Point target, double tolerance, const std::optional<Site>& guess) const {
  const Model& model = scene_.model;
  const Enclosure& enclosure = model.enclosure();
  const SetFamily& predecessors = model.predecessors();
  Site best = guess.value_or(Site{});
  double distance = guess ? length(best.point - target) : infinity;
  std::priority_queue<Candidate> open;
  std::size_t pieces = 0;
  const auto split = [&](const Affine& to_sample, const std::vector<int>& maps, int outermost) {
    for (const int map : maps) {
      const Candidate piece{0, to_sample * model.maps[map].affine, predecessors.set_of[map],
                            outermost < 0 ? map : outermost};
      const Point known = piece.to_sample(anchors_[piece.set]);
      if (length(known - target) < distance) {
        best = {known, piece.outermost};
        distance = length(known - target);
      }
      // Among pieces that all hold the target, the smallest is the soonest settled.
      const double least = enclosure.distance(piece.to_sample, target);
      if (least < distance - tolerance)
        open.push(
            {least > 0 ? least : -1 / (1 + lipschitz(piece.to_sample)), piece.to_sample, piece.set, piece.outermost});
    }
    pieces += maps.size();
  };
  split(scene_.to_sample, scene_.outermost_maps(), -1);
  while (!open.empty() && std::max(open.top().least, 0.0) < distance - tolerance &&
         pieces < max_candidates + 8 * model.maps.size()) {
    const Candidate piece = open.top();
    open.pop();
    split(piece.to_sample, predecessors.sets[piece.set], piece.outermost);
  }
  return best;
}

}  // namespace ifs
