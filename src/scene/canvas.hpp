#pragma once

#include <array>
#include <span>

#include "scene/address.hpp"
#include "scene/detail.hpp"
#include "scene/scene.hpp"

namespace ifs {

/// A blank `Detail` of this fineness. Under `Trace::map` its inks stand for the maps' very colours.
Detail blank_detail(const Scene& scene, int fineness);

/// Covers the samples of a field, and the cells of its detail. Plotting is bound by cache misses, so a sample is one
/// byte of ink until `finish`, and writes are queued to overlap.
class Canvas {
 public:
  Canvas(const Scene& scene, Field& field);

  /// For a point with this address, which `map` made.
  [[nodiscard]] Ink ink(int map, double address) const { return by_address_ ? ink_of(address) : inks_[map]; }

  /// `p` is in samples.
  void dot(Point p, Ink ink) {
    if (!shows(p)) return;
    queue_[queued_] = {index(p, scene_.columns), index(to_cell_ * p, cell_columns_), ink};
    if (++queued_ == queue_.size()) flush();
  }

  /// The same for points in the model's coordinates, which `map` made.
  void dot_all(std::span<const Addressed> points, int map);

  /// The same in the detail alone, which there must be.
  void dot_cell(Point p, Ink ink);

  /// Fills a row of samples, or of cells, from `first` up to `last`.
  void fill_samples(int row, int first, int last, Ink ink);
  void fill_cells(int row, int first, int last, Ink ink);

  /// Returns how many samples have been covered so far.
  std::uint64_t flush();
  /// Turns the ink into `covered`, `label` and `detail`. In the detail, a sample counts as solid if no more than
  /// `gaps` of it and its neighbours are blank.
  void finish(int gaps = 0);

 private:
  struct Stroke {
    std::uint32_t sample;
    std::uint32_t cell;
    Ink ink;
  };

  [[nodiscard]] bool shows(Point p) const { return p.x >= 0 && p.y >= 0 && p.x < scene_.columns && p.y < scene_.rows; }
  static std::uint32_t index(Point p, int columns) {
    return static_cast<std::uint32_t>(p.y) * columns + static_cast<std::uint32_t>(p.x);
  }
  void fill_solid_parts(int gaps);

  const Scene& scene_;
  Field& field_;
  bool by_address_;
  std::vector<Ink> inks_;  // For each map.
  Detail detail_;
  double to_cell_;
  int cell_columns_;
  std::array<Stroke, 512> queue_{};
  std::size_t queued_ = 0;
  std::uint64_t covered_ = 0;
};

}  // namespace ifs
