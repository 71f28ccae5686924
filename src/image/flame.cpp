// The flame look: log density and density estimation, then the spatial filter, then flam3's tone mapping. All is in
// floats until the last step.
#include "image/flame.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "image/estimator.hpp"
#include "image/pixel.hpp"
#include "system/look.hpp"

namespace ifs {
namespace {

/// A task estimates the density under this many rows of pixels. Fewer would repeat too much of its neighbours' work,
/// and more would leave the cache.
constexpr std::size_t rows_per_task = 32;

template <class Pixel>
class ToneMap {
 public:
  explicit ToneMap(const Look& look)
      : background_(look.background),
        exponent_(static_cast<float>(1 / look.gamma)),
        threshold_(static_cast<float>(look.gamma_threshold)),
        slope_(std::pow(threshold_, exponent_ - 1)),
        vibrancy_(static_cast<float>(look.vibrancy)),
        highlight_power_(static_cast<float>(look.highlight_power)) {}

  Pixel operator()(Rgba pixel) const {
    const float density = pixel[3];
    if (!(density > 0)) return as<Pixel>(background_);
    float alpha = std::pow(density, exponent_);
    // The gamma curve is endlessly steep at 0, where it would turn lone points into bright specks.
    if (density < threshold_) alpha = std::lerp(density * slope_, alpha, density / threshold_);
    Rgba light = with_highlights(pixel / density * (256 * vibrancy_ * alpha));
    for (int i = 0; vibrancy_ != 1 && i < 3; ++i)
      light[i] += 256 * (1 - vibrancy_) * std::pow(std::max(pixel[i], 0.0F), exponent_);
    return over_background(light, std::min(alpha, 1.0F));
  }

 private:
  [[nodiscard]] Rgba with_highlights(Rgba light) const {
    const float most = std::max({light[0], light[1], light[2]});
    if (most <= 255) return light;
    if (highlight_power_ >= 0) return 255 * (1 - (1 - light / most) * std::pow(255 / most, highlight_power_));
    const float kept = std::min(1.0F, -highlight_power_);
    return light * (kept + (1 - kept) * 255 / most);
  }

  /// `light` is already multiplied by `alpha`.
  [[nodiscard]] Pixel over_background(Rgba light, float alpha) const {
    const auto channel = [](float value) {
      return static_cast<ChannelOf<Pixel>>(value > 0 ? std::min(value, 255.0F) * (channel_max<Pixel> / 255.0F) : 0);
    };
    const Rgba paper =
        to_rgba({1.0F * background_.red, 1.0F * background_.green, 1.0F * background_.blue, 1.0F * background_.alpha});
    const float behind = (1 - alpha) * paper[3] / 255;
    const float total = background_.alpha == 255 ? 1 : alpha + behind;
    const Rgba mixed = (light + behind * paper) / total;
    return {channel(mixed[0]), channel(mixed[1]), channel(mixed[2]), channel(255 * total)};
  }

  Color background_;
  float exponent_;
  float threshold_;
  float slope_;
  float vibrancy_;
  float highlight_power_;
};

}  // namespace

template <class Pixel>
std::vector<Pixel> paint_flame(const Field& field, const Look& look) {
  check_look(look);
  const std::size_t width = field.size.width;
  const std::size_t height = field.size.height;
  const std::size_t k = field.size.supersample;
  const std::size_t columns = width * k + 2 * static_cast<std::size_t>(field.margin);
  const std::size_t rows = height * k + 2 * static_cast<std::size_t>(field.margin);
  if (field.margin < 0 || field.colors.size() != columns * rows)
    throw Error("the field lacks a layer that this colour mode needs");
  if (field.margin < margin_of(look, field.size.supersample))
    throw Error("the field was rendered for narrower filters than this look has");

  const Estimator estimator(field, look);
  const std::vector<float> weights = filter_weights(look, field.size.supersample);
  // Of the first pixel's filter, which is centred on it.
  const std::size_t first_sample = (2 * static_cast<std::size_t>(field.margin) + k - weights.size()) / 2;
  const ToneMap<Pixel> tone_map(look);
  std::vector<Pixel> pixels = make_plane<Pixel>(width * height);
  parallel_for(height, rows_per_task, [&](std::size_t top, std::size_t bottom) {
    const auto sample_row = [&](std::size_t row, std::size_t offset) {
      return static_cast<int>(first_sample + row * k + offset);
    };
    const Band band = estimator.band(sample_row(top, 0), sample_row(bottom - 1, weights.size()));
    std::vector<Rgba> line(columns);
    for (std::size_t row = top; row < bottom; ++row) {
      std::ranges::fill(line, Rgba{});
      for (std::size_t i = 0; i < weights.size(); ++i) {
        const Rgba* const samples = estimator.row_of(band, sample_row(row, i));
        for (std::size_t column = 0; column < columns; ++column) line[column] += weights[i] * samples[column];
      }
      for (std::size_t column = 0; column < width; ++column) {
        Rgba pixel{};
        for (std::size_t i = 0; i < weights.size(); ++i) pixel += weights[i] * line[first_sample + column * k + i];
        pixels[row * width + column] = tone_map(pixel);
      }
    }
  });
  return pixels;
}

template std::vector<Color> paint_flame(const Field&, const Look&);
template std::vector<DeepColor> paint_flame(const Field&, const Look&);

}  // namespace ifs
