#include "render/deterministic/shape_lattice.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "render/deterministic/tessellation.hpp"

namespace ifs {
namespace {

/// Fewer would leave holes in a turned image.
constexpr double cells_per_sample = 2;
/// The outermost cells stay empty, so however small the picture, they must be less than the margin.
constexpr double fewest_cells_across = 128;
/// Over all states: this many for each sample, but 16 million in any case.
constexpr double max_cells_per_sample = 16;
constexpr double least_cells = 1 << 24;
/// A pole throws images anywhere, so they are followed only to this many times the size of the attractor and the shape.
constexpr double max_reach = 1;
/// A point is placed in its cell to this fraction, across and down, which fits a byte.
constexpr int places = 15;
/// A cell inside an image stands for its whole square. Runs of up to so many are mapped together, and halved until
/// their image is straight to this share of a cell.
constexpr int max_run = 32;
constexpr double straight = 0.15;
/// In cells. Across a cut an image never gets straight, and bends by more than this, so halving ends early. At a branch
/// point it must go on far longer.
constexpr double torn = 8;
constexpr double least_torn_side = 1.0 / 256;
constexpr double least_side = 1e-6;
/// Against a map that folds a run over the lattice again and again.
constexpr int max_halvings = 1 << 14;
constexpr double max_points_across = 256;
/// By then the images are within a cell of the attractor, unless a map barely contracts.
constexpr int max_iterations = 256;

/// One branch of a map, seen through the lattice.
struct Branch {
  const Model& model;
  int map;
  int branch;
  double cell;  // Its side.
  Box lattice;

  Point operator()(Point p) const { return model.apply(map, p, branch); }

  /// Visits points so close that no cell of a rectangle's image is missed.
  void cover(Point center, Point half, int& halvings, const auto& visit) const {
    const Point image = (*this)(center);
    const std::array across{(*this)(center - Point{half.x, 0}), (*this)(center + Point{half.x, 0})};
    const std::array up{(*this)(center - Point{0, half.y}), (*this)(center + Point{0, half.y})};
    const auto bend = [&](const std::array<Point, 2>& ends) {
      return length(0.5 * (ends[0] + ends[1]) - image) / cell;
    };
    // Points that a map turns reach every cell only if they end up less than 1 / sqrt(2) cells apart.
    const auto points = [&](const std::array<Point, 2>& ends) { return 1.5 * length(ends[1] - ends[0]) / cell; };
    const double most = std::max(bend(across), bend(up));
    const double size = std::max(points(across), points(up));
    if (!overlaps(grown(lattice, (size + 2 * most) * cell), box_around(image, 0, 0))) return;
    if (most < straight && size < max_points_across) {
      const int columns = static_cast<int>(points(across)) + 1;
      const int rows = static_cast<int>(points(up)) + 1;
      for (int row = 0; row < rows; ++row) {
        const Point start = image + ((row + 0.5) / rows - 0.5) * (up[1] - up[0]);
        for (int column = 0; column < columns; ++column)
          visit(start + ((column + 0.5) / columns - 0.5) * (across[1] - across[0]));
      }
      return;
    }
    const bool wide = most < straight ? points(across) > points(up) : bend(across) > bend(up);
    const Point shift = wide ? Point{half.x / 2, 0} : Point{0, half.y / 2};
    if (--halvings < 0 || 4 * length(shift) < (most > torn ? least_torn_side : least_side) * cell) return visit(image);
    cover(center - shift, half - shift, halvings, visit);
    cover(center + shift, half - shift, halvings, visit);
  }
};

}  // namespace

ShapeLattice::ShapeLattice(const Scene& scene, const Polygon& shape, const Box& reach)
    : scene_(scene), cells_(scene.model.graph.successors.count()) {
  const Box usual = joined(scene.model.extent().box, box_of(shape));
  const Box box =
      grown(intersection(reach, grown(usual, max_reach * longer_side(usual))), 0.03 * longer_side(usual) + 1e-9);
  const double affordable = std::max(least_cells, max_cells_per_sample * static_cast<double>(scene.samples())) /
                            static_cast<double>(cells_.size());
  const double wanted = std::max(cells_per_sample * scene.to_sample.a, fewest_cells_across / longer_side(box));
  const double per_unit = std::min(wanted, std::sqrt(affordable / box.width() / box.height()));
  to_cell_ = scaling(per_unit) * translation({-box.xmin, -box.ymin});
  columns_ = static_cast<int>(box.width() * per_unit) + 1;
  rows_ = static_cast<int>(box.height() * per_unit) + 1;
  require_memory(4.0 * columns_ * rows_ * static_cast<double>(cells_.size()));
  Cells first(static_cast<std::size_t>(columns_) * rows_);
  add_shape(shape, first);
  std::ranges::fill(cells_, first);
}

void ShapeLattice::add(Cells& cells, Point p, double address) const {
  // The outermost cells stay empty, so that every other has four neighbours.
  const Point place{to_cell_.a * p.x + to_cell_.e, to_cell_.d * p.y + to_cell_.f};
  if (!(place.x >= 1 && place.y >= 1 && place.x < columns_ - 1 && place.y < rows_ - 1)) return;
  const auto across = static_cast<std::size_t>(place.x * places);
  const auto up = static_cast<std::size_t>(place.y * places);
  Cell& cell = cells[up / places * columns_ + across / places];
  cell = {static_cast<std::uint8_t>(1 + up % places * places + across % places),
          std::max(cell.address, ink_of(address))};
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
      along(from, to, [&](double rest) { add(cells, from + rest * (to - from), AddressMap{}()); });
    });
  }
}

void ShapeLattice::for_each_image(auto visit) const {
  const Model& model = scene_.model;
  const Affine to_model = inverse(to_cell_);
  for (std::size_t state = 0; state < cells_.size(); ++state) {
    const auto map_row = [&](int row, int map, int branch) {
      const Cell* const cell = &cells_[state][static_cast<std::size_t>(row) * columns_];
      const Branch apply{model, map, branch, to_model.a, image_box(to_model, {0, 0, 1.0 * columns_, 1.0 * rows_})};
      // A pinhole counts as inside too, or a map that expands would tear it wider each time.
      const auto is_inside = [&](int column) {
        const std::array cross{cell[column], cell[column - 1], cell[column + 1], cell[column - columns_],
                               cell[column + columns_]};
        return std::ranges::count(cross, 0, &Cell::place) <= (model.nonlinear ? 1 : 0);
      };
      for (int column = 1; column + 1 < columns_; ++column) {
        if (cell[column].place == 0 && cell[column + 1].place == 0) continue;
        int run = 0;
        while (run < max_run && column + run + 1 < columns_ && is_inside(column + run)) ++run;
        const auto& middle = cell[column + run / 2];
        const double address = model.maps[map].address_after((middle.address - 1) / 254.0);
        const auto plot = [&](Point image) { visit(image, map, address); };
        if (run > 0) {
          int halvings = max_halvings;
          apply.cover(to_model({column + run / 2.0, row + 0.5}), to_model.a / 2 * Point{1.0 * run, 1}, halvings, plot);
          column += run - 1;
        } else if (cell[column].place != 0) {
          const auto [up, across] = std::div(cell[column].place - 1, places);
          plot(apply(to_model({column + (across + 0.5) / places, row + (up + 0.5) / places})));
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
    for_each_image([&](Point image, int map, double address) {
      ++steps;
      add(next[scene_.model.graph.successors.set_of[map]], image, address);
      if (iterations_ + 1 == last && scene_.draws(map)) canvas.dot(scene_.to_sample(image), canvas.ink(map, address));
    });
    cells_ = std::move(next);
    if (progress) progress((iterations_ + 1.0) / last);
  }
  return steps;
}

}  // namespace ifs
