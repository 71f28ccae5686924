// A round pen, drawn over every mark of a plane.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ifs {

class Pen {
 public:
  /// For planes with this many columns. The diameter is in their squares.
  Pen(int diameter, int columns);

  /// In squares.
  [[nodiscard]] int area() const;

  /// Raises each byte of `out` to the highest that the pen reaches from its place in this row of the plane.
  void widen_row(std::span<const std::uint8_t> plane, int row, std::span<std::uint8_t> out) const;
  [[nodiscard]] std::vector<std::uint8_t> widened(std::span<const std::uint8_t> plane) const;

  /// Fills `out` with the sums over the pen. A square of either plane has `channels` numbers.
  void spread(std::span<const float> plane, int channels, std::span<float> out) const;

 private:
  /// One row of the pen, from its middle.
  struct Chord {
    int down;
    int left;
    int length;
  };

  int diameter_;
  int columns_;
  std::vector<Chord> chords_;  // The longest first.
};

}  // namespace ifs
