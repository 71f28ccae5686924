#pragma once

#include "render/chaos/histogram.hpp"
#include "render/chaos/inks.hpp"

namespace ifs::chaos {

/// One thread's sums of inks. Like `Histogram`, it adds in narrow cells and carries elsewhere when one fills.
class ColorHistogram {
 public:
  ColorHistogram(std::size_t samples, const Inks& inks);

  /// Adds the first `count` points of the block, whose tints are places in the table of inks.
  void add(const Block& block, int count);

  /// What this many histograms and their sum take.
  static double bytes_needed(std::size_t samples, int histograms);

  /// Fills `colors` with the sum, and `hits` with its alpha. The field's size and margin must be set.
  static void sum(std::span<const ColorHistogram* const> parts, std::size_t samples, Field& field);

 private:
  using Total = std::array<std::int64_t, 4>;

  void carry(std::uint32_t cell, std::uint64_t excess);

  const Inks& inks_;
  std::vector<std::uint64_t> low_;   // Four channels, as in an ink.
  std::vector<std::uint64_t> high_;  // The same, in units of 256.
  std::unordered_map<std::uint32_t, Total> overflow_;
};

}  // namespace ifs::chaos
