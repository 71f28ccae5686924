#include "scene/marks.hpp"

#include "base/limits.hpp"
#include "base/os.hpp"

namespace ifs {

Marks::Marks(const Pass& pass, int states)
    : to_cell_(pass.to_cell),
      ellipse_(pass.ellipse),
      columns_(pass.columns),
      rows_(pass.rows),
      tiles_across_((pass.columns + 2 * border) / side + 1),
      tiles_down_((pass.rows + 2 * border) / side + 1) {
  const std::size_t tiles = tiles_across_ * tiles_down_;
  require_memory(static_cast<double>(tiles * (states * sizeof(void*) + sizeof(Tile))));
  directory_.resize(tiles * states);
}

Marks::Tile* Marks::new_tile() {
  if (blocks_.empty() || blocks_.back().size() == blocks_.back().capacity()) {
    // From 128 kB up to 8 MB: little for a small picture, and huge pages for a large one.
    std::vector<Tile> block;
    block.reserve(std::size_t{256} << std::min<std::size_t>(blocks_.size(), 6));
    os::advise_huge_pages(block.data(), block.capacity() * sizeof(Tile));
    blocks_.push_back(std::move(block));
  }
  return &blocks_.back().emplace_back();
}

std::size_t Marker::mark_all(std::span<Addressed> points, int map) {
  IFS_ASSERT(points.size() <= batch);
  // In separate loops without unpredictable branches, so that the cache misses of many points overlap.
  const int state = scene_.model.graph.successors.set_of[map];
  std::array<Marks::Mark, batch> marks;
  std::array<bool, batch> is_new;
  for (std::size_t i = 0; i < points.size(); ++i) marks[i] = marks_.find(state, points[i].point);
  for (std::size_t i = 0; i < points.size(); ++i) is_new[i] = marks[i].claim();
  std::size_t count = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[count] = points[i];
    count += static_cast<std::size_t>(is_new[i]);
  }
  return count;
}

void Marker::plot_all(std::span<const Addressed> points, int map) {
  if (!whole_) {
    for (const Addressed& at : points) plot(at, map, true);
  } else if (scene_.draws(map)) {
    canvas_.dot_all(points, map);
  }
}

Marker::Marker(const Scene& scene, const Pass& pass, Canvas& canvas)
    : scene_(scene),
      pieces_(pass.pieces),
      by_state_(pieces_by_state(scene.model, pass.pieces)),
      whole_(ifs::is_whole(pass.pieces)),
      canvas_(canvas),
      marks_(pass, scene.model.graph.successors.count()) {}

}  // namespace ifs
