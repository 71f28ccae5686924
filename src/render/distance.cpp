// The distance from each sample's centre to the attractor: the last open problem of Hepting and Hart.
//
// Inside the view, the attractor is found to half a sample. Outside it only those points matter that are the nearest to
// some point of the view's border, since Voronoi cells are convex. Each sample then gets the nearest of all these
// sites.
#include <algorithm>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "render/run.hpp"
#include "scene/attractor_mask.hpp"
#include "scene/nearest_point.hpp"
#include "scene/obstacles.hpp"

namespace ifs {
namespace {

/// Cells across a sample. A cell's centre is then within 0.36 samples of the attractor in it.
constexpr int fineness = 2;
/// In samples, for the sites outside the view.
constexpr double tolerance = 0.1;
/// Outside points are sifted whenever they are this many, which bounds their memory.
constexpr std::size_t max_unsifted = 1 << 20;
/// A tile of at most this side compares its sites sample by sample, and one above the second is shared among threads.
constexpr int leaf_side = 4;
constexpr int task_side = 128;

struct Labelled {
  Point point;
  float label;
};
using Sites = std::vector<Labelled>;

struct Tile {
  int left, top, right, bottom;
};

const Labelled& nearest_of(const Sites& sites, Point p) {
  return *std::ranges::min_element(sites, {}, [p](const Labelled& site) { return length_squared(site.point - p); });
}

/// Calls `found(column, row, site)` for each sample of a tile. A site is dropped if the one nearest to the tile's
/// middle is nearer than it all over the tile (Kanungo et al., "An Efficient k-Means Clustering Algorithm").
void assign_nearest(const Sites& sites, const Tile& tile, const auto& found) {
  const Box box{tile.left + 0.5, tile.top + 0.5, tile.right - 0.5, tile.bottom - 0.5};
  const Point best = nearest_of(sites, box.center()).point;
  Sites kept;
  std::ranges::copy_if(sites, std::back_inserter(kept), [&](const Labelled& site) {
    const Point corner{site.point.x > best.x ? box.xmax : box.xmin, site.point.y > best.y ? box.ymax : box.ymin};
    return dot(site.point - best, corner - 0.5 * (site.point + best)) >= 0;
  });
  const int width = tile.right - tile.left;
  const int height = tile.bottom - tile.top;
  if (std::max(width, height) <= leaf_side || kept.size() == 1) {
    for (int row = tile.top; row < tile.bottom; ++row) {
      for (int column = tile.left; column < tile.right; ++column)
        found(column, row, nearest_of(kept, {column + 0.5, row + 0.5}));
    }
    return;
  }
  std::array halves{tile, tile};
  if (width > height) {
    halves[0].right = halves[1].left = tile.left + width / 2;
  } else {
    halves[0].bottom = halves[1].top = tile.top + height / 2;
  }
  if (std::max(width, height) > task_side)
    return parallel_for(2, [&](int i) { assign_nearest(kept, halves[i], found); });
  for (const Tile& half : halves) assign_nearest(kept, half, found);
}

/// The four rows and columns of samples at the edges of the view.
std::array<Tile, 4> border_of(const Scene& scene) {
  const int w = scene.columns;
  const int h = scene.rows;
  return {{{0, 0, w, 1}, {0, h - 1, w, h}, {0, 0, 1, h}, {w - 1, 0, w, h}}};
}

/// One site for each sample of the border: `find(side, give)` calls `give(column, row, site)` for those of one side.
Sites border_sites(const Scene& scene, const auto& find) {
  Sites all;
  for (const Tile& side : border_of(scene)) {
    Sites sites(std::max(side.right - side.left, side.bottom - side.top));
    find(side, [&](int column, int row, const Labelled& site) { sites[column - side.left + row - side.top] = site; });
    std::ranges::unique_copy(sites, std::back_inserter(all), {}, &Labelled::point);
  }
  return all;
}

/// Those of `sites` that are the nearest to a sample of the border.
Sites sifted(const Scene& scene, const Sites& sites) {
  if (sites.empty()) return {};
  return border_sites(scene, [&](const Tile& side, const auto& give) { assign_nearest(sites, side, give); });
}

Sites search_from_border(const Scene& scene) {
  const NearestPoint nearest(scene);
  return border_sites(scene, [&](const Tile& side, const auto& give) {
    const bool across = side.right - side.left > 1;
    parallel_for(across ? scene.columns : side.bottom - side.top, task_side, [&](int first, int last) {
      std::optional<Site> site;
      for (int i = first; i < last; ++i) {
        const int column = side.left + (across ? i : 0);
        const int row = side.top + (across ? 0 : i);
        site = nearest.to({column + 0.5, row + 0.5}, tolerance, site);
        give(column, row, {site->point, static_cast<float>(scene.model.maps[site->map].color)});
      }
    });
  });
}

/// Adds the centres of the covered cells, but for those inside a solid part, which are the nearest to no sample off it.
void add_edge_cells(const Scene& fine, const Field& cells, Sites& sites) {
  const auto covered = [&](int column, int row) {
    return column >= 0 && row >= 0 && column < fine.columns && row < fine.rows &&
           cells.covered[fine.index(column, row)] != 0;
  };
  for (int row = 0; row < fine.rows; ++row) {
    for (int column = 0; column < fine.columns; ++column) {
      if (!covered(column, row)) continue;
      if (covered(column - 1, row) && covered(column + 1, row) && covered(column, row - 1) && covered(column, row + 1))
        continue;
      sites.push_back({1.0 / fineness * Point{column + 0.5, row + 0.5}, cells.label[fine.index(column, row)]});
    }
  }
}

}  // namespace

Field run(const Model& given, const Shot& shot, const Distance& options, const Progress& progress) {
  const Scene scene(given.as_set(), shot, options.part, options.trace, {Trace::map});
  const Model& model = scene.model;
  refuse(obstacle_to_marking(given));
  require_memory(static_cast<double>(scene.samples()) * (9 + 5 * fineness * fineness));

  // Where pieces cannot be bounded, the points outside the view come from the search for those inside it.
  const bool bounded = !model.obstacle_to_enclosing();
  Sites sites;
  const auto keep_outside = [&](const OrbitPoint& at) {
    const Point place = scene.to_sample(at.point());
    if (bounded || !scene.draws(at.map) || contains(scene.frame(), place)) return;
    sites.push_back({place, static_cast<float>(model.maps[at.map].color)});
    if (sites.size() == max_unsifted) sites = sifted(scene, sites);
  };
  const Scene fine = scene.refined(fineness, Trace::map);
  Field cells = attractor_mask(fine, {.cells = 2, .on_new = keep_outside});
  if (progress) progress(0.7);
  const Box whole = bounded ? image_box(scene.to_sample, model.enclosure().box()) : Box{};
  if (intersection(whole, scene.frame()) != whole) sites = search_from_border(scene);
  add_edge_cells(fine, cells, sites);
  if (sites.empty()) throw Error("no point of the attractor was found to measure from; widen --view");

  Field field = scene.coverage_field();
  field.quantity = Quantity::distance;
  field.distance = make_plane<float>(scene.samples());
  field.sample_size = scene.sample_size() * model.scale;
  field.work.steps = cells.work.steps;
  field.warnings = std::move(cells.warnings);
  assign_nearest(sites, {0, 0, scene.columns, scene.rows}, [&](int column, int row, const Labelled& site) {
    const std::size_t i = scene.index(column, row);
    int covered = 0;
    float label = site.label;
    for (int k = 0; k < fineness * fineness; ++k) {
      const std::size_t cell = fine.index(fineness * column + k % fineness, fineness * row + k / fineness);
      covered += cells.covered[cell];
      if (cells.covered[cell] != 0) label = cells.label[cell];
    }
    // Inner cells are no sites. The more of its cells are covered, the nearer the attractor is likely to be.
    constexpr std::array<double, 5> by_covered_cells{infinity, 0.4, 0.3, 0.15, 0};
    const double distance = std::min(length(site.point - Point{column + 0.5, row + 0.5}), by_covered_cells[covered]);
    field.distance[i] = static_cast<float>(std::min(distance, 1e30));
    field.covered[i] = covered > 0 ? 1 : 0;
    if (!field.label.empty()) field.label[i] = label;
  });
  return field;
}

}  // namespace ifs
