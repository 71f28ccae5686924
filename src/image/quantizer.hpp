#pragma once

#include <span>

#include "ifs/image.hpp"

namespace ifs {

/// A small palette that suits some pictures, and the way from any colour to it.
class Quantizer {
 public:
  Quantizer(std::span<const Image> samples, std::size_t most_colors);

  /// The first is the commonest colour, exactly, so that a background stays flat.
  [[nodiscard]] const Palette& palette() const { return palette_; }

  /// Dithered by a pattern that is fixed to the picture, and so does not crawl from frame to frame.
  [[nodiscard]] std::uint8_t index_of(Color color, int column, int row) const;

 private:
  Palette palette_;
  std::vector<std::uint8_t> nearest_;  // For each cell of colours.
};

}  // namespace ifs
