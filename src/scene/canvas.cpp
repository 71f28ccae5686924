#include "scene/canvas.hpp"

#include <span>
#include <utility>

#include "base/assert.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/plane.hpp"

namespace ifs {
namespace {

/// Enough to repay the waking of a thread.
constexpr std::size_t rows_per_task = 64;

void raise(std::span<Ink> inks, Ink least) {
  for (Ink& ink : inks) ink = std::max(ink, least);
}

void take_least(std::span<const Ink> inks, Ink* least, std::uint8_t* blanks) {
  for (std::size_t x = 0; x < inks.size(); ++x) {
    least[x] = std::min(least[x], static_cast<Ink>(inks[x] - 1));
    blanks[x] = static_cast<std::uint8_t>(blanks[x] + (inks[x] == 0 ? 1 : 0));
  }
}

}  // namespace

Detail blank_detail(const Scene& scene, int fineness) {
  const std::size_t cells = scene.samples() * fineness * fineness;
  require_memory(2 * static_cast<double>(cells));
  Detail detail;
  detail.fineness = fineness;
  detail.points = make_plane<Ink>(cells);
  for (const Transform& t : scene.model.maps) {
    if (scene.trace == Trace::map) detail.labels[ink_of(t.color)] = static_cast<float>(t.color);
  }
  return detail;
}

Canvas::Canvas(const Scene& scene, Field& field)
    : scene_(scene),
      field_(field),
      by_address_(scene.trace == Trace::address),
      detail_(blank_detail(scene, scene.fineness)),
      // Just short of the fineness, so that rounding takes no point of the last sample beyond the last cell.
      to_cell_(scene.fineness * (1 - 0x1p-50)),
      cell_columns_(scene.columns * scene.fineness) {
  for (const Transform& t : scene.model.maps) inks_.push_back(ink_of(t.color));
  if (scene.history) detail_.found = make_plane<std::uint32_t>(scene.samples());
}

void Canvas::dot_all(std::span<const Addressed> points, int map) {
  IFS_ASSERT(points.size() < queue_.size());
  if (queued_ + points.size() >= queue_.size()) flush();
  // Copies, since a store of a byte might change any member for all the compiler knows.
  const Affine view = scene_.to_sample;
  const int columns = scene_.columns;
  const int cell_columns = cell_columns_;
  const double to_cell = to_cell_;
  const Box frame = scene_.frame();
  const Ink own = by_address_ ? Ink{0} : inks_[map];
  Stroke* next = &queue_[queued_];
  for (const auto [point, address] : points) {
    const Point p{view.a * point.x + view.e, view.d * point.y + view.f};
    if (p.x >= 0 && p.y >= 0 && p.x < frame.xmax && p.y < frame.ymax)
      *next++ = {index(p, columns), index(to_cell * p, cell_columns), own != 0 ? own : ink_of(address)};
  }
  queued_ = next - queue_.data();
}

void Canvas::dot_cell(Point p, Ink ink) {
  if (shows(p)) raise({&detail_.points[index(to_cell_ * p, cell_columns_)], 1}, ink);
}

void Canvas::fill_samples(int row, int first, int last, Ink ink) {
  raise(std::span(field_.covered).subspan(scene_.index(first, row), last - first), ink);
}

void Canvas::fill_cells(int row, int first, int last, Ink ink) {
  if (detail_.areas.empty()) detail_.areas = make_plane<Ink>(detail_.points.size());
  raise(std::span(detail_.areas).subspan(static_cast<std::size_t>(row) * cell_columns_ + first, last - first), ink);
}

std::uint64_t Canvas::flush() {
  const std::span strokes(queue_.data(), std::exchange(queued_, 0));
  Ink* const samples = field_.covered.data();
  std::uint32_t* const found = detail_.found.empty() ? nullptr : detail_.found.data();
  std::uint64_t count = covered_;
  for (const auto [sample, cell, ink] : strokes) {
    if (found != nullptr && samples[sample] == 0) found[sample] = static_cast<std::uint32_t>(count);
    count += samples[sample] == 0 ? 1 : 0;
    samples[sample] = std::max(samples[sample], ink);
  }
  if (Ink* const cells = detail_.points.data(); !detail_.points.empty()) {
    for (const auto [sample, cell, ink] : strokes) cells[cell] = std::max(cells[cell], ink);
  }
  return covered_ = count;
}

/// A search leaves only a few points in each sample, so a solid part would show pinholes between them. Its samples are
/// filled with the least ink about them.
void Canvas::fill_solid_parts(int gaps) {
  const std::size_t columns = scene_.columns;
  const std::size_t fineness = scene_.fineness;
  parallel_for(scene_.rows, rows_per_task, [&](int top, int bottom) {
    // Of three samples in a column. One less than its ink makes a blank the highest.
    std::vector<Ink> least(columns + 2);
    std::vector<std::uint8_t> blanks(columns + 2);
    std::vector<Ink> cells(columns * fineness);
    for (int row = top; row < bottom; ++row) {
      std::ranges::fill(least, 255);
      std::ranges::fill(blanks, 0);
      for (const int y : {std::max(row - 1, 0), row, std::min(row + 1, scene_.rows - 1)})
        take_least(std::span(field_.covered).subspan(y * columns, columns), &least[1], &blanks[1]);
      std::ranges::fill(cells, 0);
      for (std::size_t x = 0; x < columns; ++x) {
        if (blanks[x] + blanks[x + 1] + blanks[x + 2] > gaps) continue;
        const auto ink = static_cast<Ink>(std::min({least[x], least[x + 1], least[x + 2]}) + 1);
        for (Ink& cell : std::span(cells).subspan(x * fineness, fineness)) cell = ink;
      }
      for (std::size_t y = row * fineness; y < (row + 1) * fineness; ++y) {
        const std::span line = std::span(detail_.points).subspan(y * cells.size(), cells.size());
        std::ranges::transform(line, cells, line.begin(), [](Ink a, Ink b) { return std::max(a, b); });
      }
    }
  });
}

void Canvas::finish(int gaps) {
  flush();
  if (!detail_.points.empty() && detail_.areas.empty()) fill_solid_parts(gaps);
  parallel_for(scene_.samples(), rows_per_task * scene_.columns, [&](std::size_t first, std::size_t last) {
    const std::span samples = std::span(field_.covered).subspan(first, last - first);
    if (!field_.label.empty())
      std::ranges::transform(samples, &field_.label[first], [&](Ink ink) { return detail_.labels[ink]; });
    for (Ink& sample : samples) sample = std::min<Ink>(sample, 1);
  });
  if (scene_.fineness > 0 || scene_.history) field_.detail = std::make_shared<const Detail>(std::move(detail_));
}

}  // namespace ifs
