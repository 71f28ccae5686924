#include "image/halo.hpp"

#include <algorithm>
#include <cmath>

#include "image/palette.hpp"

namespace ifs {
namespace {

/// A halo's radius is this share of the picture's side, up to a size at which it is plain on a poster.
constexpr int radii_per_side = 200;
constexpr int max_radius = 24;
/// Of 255: the pixel itself stays the brightest.
constexpr double peak_opacity = 220;

struct LitPixel {
  int column;
  int row;
  Color color;
};

struct Offset {
  int across;
  int down;
  unsigned opacity;
};

/// None if there are more than `most`.
std::vector<LitPixel> find_lit_pixels(const Image& image, Color background, std::size_t most) {
  std::vector<LitPixel> lit;
  const std::size_t width = image.width;
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    if (image.pixels[i] == background) continue;
    if (lit.size() == most) return {};
    lit.push_back({static_cast<int>(i % width), static_cast<int>(i / width), image.pixels[i]});
  }
  return lit;
}

/// Faintest first, so that where halos meet the nearer pixel is painted last.
std::vector<Offset> halo_offsets(int radius) {
  std::vector<Offset> offsets;
  for (int down = -radius; down <= radius; ++down) {
    for (int across = -radius; across <= radius; ++across) {
      const double nearness = 1 - std::sqrt(across * across + down * down) / radius;
      if (nearness > 0) offsets.push_back({across, down, static_cast<unsigned>(peak_opacity * nearness * nearness)});
    }
  }
  std::ranges::stable_sort(offsets, {}, &Offset::opacity);
  return offsets;
}

}  // namespace

Image with_visible_dust(Image image, Color background) {
  const int side = std::min(image.width, image.height);
  const int radius = std::min(side / radii_per_side, max_radius);
  if (radius < 2) return image;
  const std::vector<LitPixel> lit = find_lit_pixels(image, background, side / 2);
  const auto at = [&](int column, int row) -> Color& {
    return image.pixels[static_cast<std::size_t>(row) * image.width + column];
  };
  for (const Offset& offset : halo_offsets(radius)) {
    for (const LitPixel& pixel : lit) {
      const int column = pixel.column + offset.across;
      const int row = pixel.row + offset.down;
      if (column >= 0 && row >= 0 && column < image.width && row < image.height)
        at(column, row) = over(pixel.color, background, offset.opacity * pixel.color.alpha / 255);
    }
  }
  for (const LitPixel& pixel : lit) at(pixel.column, pixel.row) = pixel.color;
  return image;
}

}  // namespace ifs
