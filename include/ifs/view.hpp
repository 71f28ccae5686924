#pragma once

#include <cstdint>

#include "ifs/geometry.hpp"
#include "ifs/system.hpp"

namespace ifs {

/// The most pixels that a side of a picture may have.
inline constexpr int max_side = 65535;
/// The most pixels that a picture may have, and the most samples that one `Field` may. `draw` goes beyond it in bands.
inline constexpr std::int64_t max_samples = std::int64_t{1} << 28;

/// The size of a picture.
struct Size {
  int width = 1024;
  int height = 1024;
  int supersample = 1;  ///< Each pixel has this many samples across and down.
};

/// A rectangle of the plane, cut into square pixels. Row 0 is at the top.
class View {
 public:
  /// Widens `box` about its centre to the shape of the picture. Throws Error past a limit, or if `box` is empty.
  View(const Box& box, const Size& size);

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const Size& size() const { return size_; }

  /// The view magnified `zoom` times, with `center` in the middle.
  [[nodiscard]] View zoomed(Point center, double zoom) const;

 private:
  Box box_;
  Size size_;
};

/// The whole attractor, centred, with a small margin; of an unbounded one, where nearly all its measure lies.
/// With a camera, all that it sees. Throws Error if the system has no attractor.
View default_view(const System& system, const Size& size = {});

}  // namespace ifs
