// Fits a picture's levels to its field, so that none is faint or washed out. The fit is a value of its own, since the
// bands of a poster and the frames of an animation must share one.
#pragma once

#include <vector>

#include "image/traced.hpp"

namespace ifs {

struct Exposure {
  /// Of hits: the knee below which the curve is linear, and those of full brightness. Of escape time, or of the rings
  /// of a distance: the lowest, and from there to the brightest.
  double low = 0;
  double span = 1;
  double power = 1;
  double pen = 1;   ///< In pixels: the width of lines, unless the colouring has one.
  double halo = 0;  ///< The strength of the glow round mere dust, from 0 to 1.
};

/// As `Settings::exposure` holds it.
inline std::vector<double> numbers_of(const Exposure& e) { return {e.low, e.span, e.power, e.pen, e.halo}; }
inline Exposure exposure_of(const std::vector<double>& n) { return {n.at(0), n.at(1), n.at(2), n.at(3), n.at(4)}; }

/// `share` of the way from one to the other.
Exposure blended(const Exposure& from, const Exposure& to, double share);

/// Whether any of an exposure shows in this mode.
inline bool needs_exposure(ColorMode mode) { return mode != ColorMode::mask && mode != ColorMode::flame; }

/// Reads the field of a picture, whole or band by band.
class LightMeter {
 public:
  /// `size` is the whole picture's.
  LightMeter(const Size& size, const Coloring& coloring) : size_(size), coloring_(coloring) {}

  void read(const Traced& marks);
  [[nodiscard]] Exposure exposure() const;

 private:
  [[nodiscard]] bool shows_marks_alone() const;
  void read_hits(const std::vector<float>& hits);
  void read_escape(const Traced& marks);
  [[nodiscard]] Exposure fit_hits() const;
  [[nodiscard]] Exposure fit_escape() const;

  Size size_;
  const Coloring& coloring_;
  Quantity quantity_ = Quantity::coverage;
  std::vector<std::size_t> bins_;  // Of hits.
  std::size_t sampled_ = 0;
  std::vector<float> times_;  // A sample of those outside the attractor; of a distance, the lowest and highest rings.
  double touched_ = 0;        // Pixels.
};

/// For a whole picture.
Exposure fitted_exposure(const Traced& marks, const Coloring& coloring);

}  // namespace ifs
