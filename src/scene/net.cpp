#include "scene/net.hpp"

#include <algorithm>
#include <numeric>

#include "scene/closure.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

/// An orbit must be magnified about so many times before the net can judge it. A coarser net makes the search far
/// longer.
constexpr double samples_per_mesh = 3;
/// Across the attractor, unless there are many sets of predecessors.
constexpr int usual_cells = 96;
constexpr int most_cells = 400;
constexpr int fewest_cells = 8;
constexpr int orbit_points_per_cell = 16;
/// Over all sets of predecessors.
constexpr double all_cells = 1e6;
/// Beyond the core of an unbounded set, the mesh doubles this many times.
constexpr int octaves = 3;

}  // namespace

Net::Net(const Scene& scene) : core_(scene.model.extent().box) {
  const SetFamily& sets = scene.model.predecessors();
  const double wanted =
      std::clamp<double>(std::sqrt(scene.picture_samples()) / samples_per_mesh, usual_cells, most_cells);
  cells_ = std::max(static_cast<int>(std::min(wanted, std::sqrt(all_cells / sets.count()))), fewest_cells);
  border_ = scene.model.extent().whole || cells_ < usual_cells ? cells_ / 8 : octaves * cells_per_octave;
  side_ = cells_ + 2 * border_ + 1;
  mesh_ = std::max(longer_side(core_), 1e-9) / cells_;
  meshes_per_unit_ = 1 / mesh_;
  points_ = coarse_closure(scene, cells_);
  // A closure leaves holes where a map expands, and an orbit where the measure is thin.
  Orbit orbit(scene.model, Random(0));
  std::vector<bool> visited(static_cast<std::size_t>(side_) * side_ * scene.model.graph.successors.count());
  for (int i = 0; i < orbit_points_per_cell * cells_ * cells_; ++i) {
    const OrbitPoint& at = orbit.next();
    auto mark = visited[cell_of(at.point()) * scene.model.graph.successors.count() +
                        scene.model.graph.successors.set_of[at.map]];
    if (!mark) points_.push_back(at);
    mark = true;
  }
  for (const OrbitPoint& at : points_) box_ = including(box_, at.point());
  box_ = grown(intersection(box_, grown(core_, expanded(border_) * mesh_)), mesh_);

  std::vector<int> members(points_.size());
  std::iota(members.begin(), members.end(), 0);
  nearest_.push_back(spread(members));
  for (const std::vector<int>& maps : sets.sets) {
    // A point stands for all in its cell that have the same successors.
    std::vector<bool> states(scene.model.graph.successors.count());
    for (const int map : maps) states[scene.model.graph.successors.set_of[map]] = true;
    std::vector<int> made;
    std::ranges::copy_if(members, std::back_inserter(made),
                         [&](int i) { return states[scene.model.graph.successors.set_of[points_[i].map]]; });
    nearest_.push_back(made.size() == members.size() ? nearest_[0] : spread(made));
  }
}

/// Hands each point on from cell to cell, breadth first, until every cell has one.
std::vector<int> Net::spread(const std::vector<int>& members) const {
  const auto count = static_cast<std::size_t>(side_) * side_;
  std::vector<int> owner(count, -1);
  std::vector<std::size_t> queue;
  const auto give = [&](std::size_t cell, int point) {
    if (cell >= count || owner[cell] >= 0) return;
    owner[cell] = point;
    queue.push_back(cell);
  };
  for (const int point : members) give(cell_of(points_[point].point()), point);
  for (std::size_t i = 0; i < queue.size(); ++i) {
    const std::size_t cell = queue[i];
    const std::size_t left = cell % side_ == 0 ? cell : cell - 1;
    const std::size_t right = (cell + 1) % side_ == 0 ? cell : cell + 1;
    for (const std::size_t next : {left, right, cell - side_, cell + side_}) give(next, owner[cell]);
  }
  return owner;
}

}  // namespace ifs
