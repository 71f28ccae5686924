// Log-density display and density estimation, with the constants and the rounding of flam3.
#pragma once

#include "ifs/field.hpp"
#include "ifs/flame.hpp"
#include "image/splat.hpp"

namespace ifs {

/// Scales a field's `colors` to the logarithm of their density, and spreads them: the fewer points a sample has, the
/// wider. Rows and columns count the field's margin.
class Estimator {
 public:
  Estimator(const Field& field, const Look& look);

  /// It takes its sources in one order, so a row does not depend on the band that it is in.
  [[nodiscard]] Band band(int top, int bottom) const;
  /// From column 0.
  [[nodiscard]] const Rgba* row_of(const Band& band, int row) const;

 private:
  [[nodiscard]] std::size_t index(int column, int row) const {
    return static_cast<std::size_t>(row) * columns_ + column;
  }
  [[nodiscard]] Rgba log_scaled(std::size_t sample) const;
  [[nodiscard]] int kernel_for(float count) const;
  void choose_kernels(int row);

  const Field& field_;
  int columns_;
  int rows_;
  double curve_;
  float gain_;
  std::vector<Footprint> kernels_;        // From the widest down.
  double narrowest_count_ = 0;            // The least count that has the last kernel.
  std::vector<std::uint16_t> kernel_of_;  // For each sample.
};

}  // namespace ifs
