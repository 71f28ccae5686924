#pragma once

#include <array>

#include "base/assert.hpp"
#include "scene/scene.hpp"

namespace ifs {

/// Covers the samples of a field. Where parts overlap, the highest label wins, whatever the order of plotting.
/// Plotting is bound by cache misses, so a sample is one byte of ink until `finish`, and writes are queued to overlap.
class Canvas {
 public:
  Canvas(const Scene& scene, Field& field);

  void cover(std::size_t sample, int map) {
    IFS_ASSERT(sample < scene_.samples());
    queue_[queued_] = {static_cast<std::uint32_t>(sample), inks_[map]};
    if (++queued_ == queue_.size()) flush();
  }

  /// `p` is in samples.
  void dot(Point p, int map) {
    if (p.x >= 0 && p.y >= 0 && p.x < scene_.columns && p.y < scene_.rows) {
      cover(scene_.index(static_cast<int>(p.x), static_cast<int>(p.y)), map);
    }
  }

  /// Returns how many samples have been covered so far.
  std::uint64_t flush();
  /// Turns the ink into `covered` and `label`.
  void finish();

 private:
  struct Stroke {
    std::uint32_t sample;
    std::uint8_t ink;
  };

  const Scene& scene_;
  Field& field_;
  std::vector<std::uint8_t> inks_;   // For each map.
  std::array<float, 256> labels_{};  // For each ink.
  std::array<Stroke, 512> queue_{};
  std::size_t queued_ = 0;
  std::uint64_t covered_ = 0;
};

}  // namespace ifs
