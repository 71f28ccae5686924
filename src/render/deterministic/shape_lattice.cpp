#include "render/deterministic/shape_lattice.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "render/deterministic/tessellation.hpp"

namespace ifs {
namespace {

/// Fewer would leave holes in a turned image.
constexpr double cells_per_sample = 2;
/// Over all states: this many for each sample, but 16 million in any case.
constexpr double max_cells_per_sample = 16;
constexpr double least_cells = 1 << 24;
/// A pole throws images anywhere, so they are followed only to this many times the size of the attractor and the shape.
constexpr double max_reach = 1;
/// A point is placed in its cell to this fraction, across and down, which fits a byte.
constexpr int places = 15;
/// A cell inside an image stands for its whole square. Where a map stretches, that gets up to so many points across.
constexpr int max_stretch = 8;
/// The stretch is measured anew after so many cells of a row.
constexpr int stretch_run = 16;
/// By then the images are within a cell of the attractor, unless a map barely contracts.
constexpr int max_iterations = 256;

/// The points across a cell that keep its image under a map free of holes.
int stretch_of(const Model& model, int map, int branch, Point p, double cell) {
  const Point image = model.apply(map, p, branch);
  const double most = std::max(length(model.apply(map, p + Point{cell, 0}, branch) - image),
                               length(model.apply(map, p + Point{0, cell}, branch) - image));
  // Points that a map turns cover every cell only if they end up less than 1 / sqrt(2) cells apart.
  return static_cast<int>(std::fmin(1.42 * most / cell, max_stretch - 1)) + 1;
}

}  // namespace

ShapeLattice::ShapeLattice(const Scene& scene, const Polygon& shape, const Box& reach)
    : scene_(scene), cells_(scene.model.graph.successors.count()) {
  const Box usual = joined(scene.model.extent().box, box_of(shape));
  const Box box =
      grown(intersection(reach, grown(usual, max_reach * longer_side(usual))), 0.03 * longer_side(usual) + 1e-9);
  const double affordable = std::max(least_cells, max_cells_per_sample * static_cast<double>(scene.samples())) /
                            static_cast<double>(cells_.size());
  const double per_unit =
      std::min(cells_per_sample * scene.to_sample.a, std::sqrt(affordable / box.width() / box.height()));
  to_cell_ = scaling(per_unit) * translation({-box.xmin, -box.ymin});
  columns_ = static_cast<int>(box.width() * per_unit) + 1;
  rows_ = static_cast<int>(box.height() * per_unit) + 1;
  require_memory(2.0 * columns_ * rows_ * static_cast<double>(cells_.size()));
  Cells first(static_cast<std::size_t>(columns_) * rows_);
  add_shape(shape, first);
  std::ranges::fill(cells_, first);
}

void ShapeLattice::add(Cells& cells, Point p) const {
  // The outermost cells stay empty, so that every other has four neighbours.
  const Point place{to_cell_.a * p.x + to_cell_.e, to_cell_.d * p.y + to_cell_.f};
  if (!(place.x >= 1 && place.y >= 1 && place.x < columns_ - 1 && place.y < rows_ - 1)) return;
  const auto across = static_cast<std::size_t>(place.x * places);
  const auto up = static_cast<std::size_t>(place.y * places);
  cells[up / places * columns_ + across / places] =
      static_cast<std::uint8_t>(1 + up % places * places + across % places);
}

void ShapeLattice::add_shape(const Polygon& shape, Cells& cells) const {
  const auto along = [&](Point from, Point to, auto visit) {
    const int steps = 1 + static_cast<int>(2 * length(to - from) * to_cell_.a);
    for (int i = 0; i <= steps; ++i) visit(1.0 * i / steps);
  };
  for (const Triangle& t : triangles_of(shape)) {
    along(t[0], length(t[1] - t[0]) > length(t[2] - t[0]) ? t[1] : t[2], [&](double share) {
      const Point from = t[0] + share * (t[1] - t[0]);
      const Point to = t[0] + share * (t[2] - t[0]);
      along(from, to, [&](double rest) { add(cells, from + rest * (to - from)); });
    });
  }
}

void ShapeLattice::for_each_image(auto visit) const {
  const Model& model = scene_.model;
  const Affine to_model = inverse(to_cell_);
  for (std::size_t state = 0; state < cells_.size(); ++state) {
    const auto map_row = [&](int row, int map, int branch) {
      const std::uint8_t* const cell = &cells_[state][static_cast<std::size_t>(row) * columns_];
      int stretch = 1;
      for (int column = 1, measured = -stretch_run; column + 1 < columns_; ++column) {
        if (cell[column] == 0) continue;
        const auto [up, across] = std::div(cell[column] - 1, places);
        const Point p = to_model({column + (across + 0.5) / places, row + (up + 0.5) / places});
        const bool inside = cell[column - 1] != 0 && cell[column + 1] != 0 && cell[column - columns_] != 0 &&
                            cell[column + columns_] != 0;
        if (!inside) {
          visit(model.apply(map, p, branch), map);
          continue;
        }
        if (column >= measured + stretch_run) {
          stretch = stretch_of(model, map, branch, p, to_model.a);
          measured = column;
        }
        for (int k = 0; k < stretch * stretch; ++k) {
          const auto [down, right] = std::div(k, stretch);
          visit(model.apply(map, to_model({column + (right + 0.5) / stretch, row + (down + 0.5) / stretch}), branch),
                map);
        }
      }
    };
    for (int row = 1; row + 1 < rows_; ++row) {
      for (const int map : model.graph.successors.sets[state]) {
        for (int branch = 0; branch < model.maps[map].branches; ++branch) map_row(row, map, branch);
      }
    }
  }
}

std::uint64_t ShapeLattice::draw(int iterations, Canvas& canvas, const Progress& progress) {
  const int last = std::max(std::min(iterations, max_iterations), iterations_ + 1);
  std::uint64_t steps = 0;
  for (; iterations_ < last; ++iterations_) {
    std::vector<Cells> next(cells_.size(), Cells(cells_[0].size()));
    for_each_image([&](Point image, int map) {
      ++steps;
      add(next[scene_.model.graph.successors.set_of[map]], image);
      if (iterations_ + 1 == last && scene_.draws(map)) canvas.dot(scene_.to_sample(image), map);
    });
    cells_ = std::move(next);
    if (progress) progress((iterations_ + 1.0) / last);
  }
  return steps;
}

}  // namespace ifs
