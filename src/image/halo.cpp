#include "image/halo.hpp"

#include "image/pixel.hpp"

namespace ifs {
namespace {

/// A halo's radius is this share of the picture's side, up to a size at which it is plain on a poster.
constexpr int radii_per_side = 200;
constexpr int max_radius = 24;
/// Of 255: the pixel itself stays the brightest.
constexpr double peak_opacity = 220;
/// About a second. Only the exposure of a sparser frame asks for more.
constexpr double max_halo_pixels = 2e8;

template <class Pixel>
void add_halos(std::vector<Pixel>& pixels, int width, int radius, Pixel background, double strength) {
  std::vector<std::pair<int, Pixel>> lit;
  for (int i = 0; i < std::ssize(pixels); ++i) {
    if (pixels[i] == background) continue;
    if (4.0 * radius * radius * static_cast<double>(lit.size()) > max_halo_pixels) return;
    lit.emplace_back(i, pixels[i]);
  }
  const auto contrast = [&](Pixel p) {
    if (background.alpha < channel_max<Pixel>) return int{p.alpha};
    return std::abs(p.red - background.red) + std::abs(p.green - background.green) + std::abs(p.blue - background.blue);
  };
  const int height = static_cast<int>(pixels.size()) / width;
  for (int down = -radius; down <= radius; ++down) {
    for (int across = -radius; across <= radius; ++across) {
      const double nearness = 1 - std::sqrt(across * across + down * down) / radius;
      for (std::size_t i = 0; nearness > 0 && i < lit.size(); ++i) {
        const auto [index, color] = lit[i];
        const int column = index % width + across;
        const int row = index / width + down;
        if (column < 0 || row < 0 || column >= width || row >= height) continue;
        const double opacity = strength * peak_opacity * nearness * nearness * color.alpha / channel_max<Pixel>;
        Pixel& pixel = pixels[static_cast<std::size_t>(row) * width + column];
        pixel = std::ranges::max(pixel, over(color, background, static_cast<float>(opacity)), {}, contrast);
      }
    }
  }
}

}  // namespace

void add_halos(Image& image, Color background, double strength) {
  const int radius = std::min(std::min(image.width, image.height) / radii_per_side, max_radius);
  if (radius < 2 || !(strength > 0)) return;
  add_halos(image.pixels, image.width, radius, background, strength);
  if (!image.deep.empty()) add_halos(image.deep, image.width, radius, as<DeepColor>(background), strength);
}

}  // namespace ifs
