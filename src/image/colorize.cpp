
#include <array>
#include <cmath>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "ifs/image.hpp"
#include "image/flame.hpp"
#include "image/halo.hpp"
#include "image/levels.hpp"
#include "image/palette.hpp"

namespace ifs {
namespace {

/// Fewer would not repay the waking of a thread.
constexpr std::size_t samples_per_task = 100000;

bool is_light(Color color) { return color.alpha > 127 && 2 * color.red + 5 * color.green + color.blue > 8 * 150; }

Palette default_palette(ColorMode mode, Color background) {
  switch (mode) {
    case ColorMode::density: {
      Palette ember = named_palette("ember");
      if (is_light(background)) std::ranges::reverse(ember);
      return ember;
    }
    case ColorMode::escape:
    case ColorMode::glow: return named_palette("dusk");
    case ColorMode::bands: return named_palette("ocean");
    case ColorMode::height: return named_palette("terrain");
    default: return named_palette(is_light(background) ? "ink" : "aurora");
  }
}

/// The mean of colours, taken in linear light so that thin bright lines stay bright.
class ColorMean {
 public:
  void add(Color color) {
    const std::uint64_t alpha = color.alpha;
    sums_[0] += alpha * color.red * color.red;
    sums_[1] += alpha * color.green * color.green;
    sums_[2] += alpha * color.blue * color.blue;
    alpha_ += alpha;
    ++count_;
    last_ = color;
  }

  [[nodiscard]] Color mean() const {
    if (alpha_ == 0) return last_;
    const auto root = [&](std::uint64_t sum) {
      return static_cast<std::uint8_t>(std::lround(std::sqrt(static_cast<double>(sum) / static_cast<double>(alpha_))));
    };
    return {root(sums_[0]), root(sums_[1]), root(sums_[2]), static_cast<std::uint8_t>((alpha_ + count_ / 2) / count_)};
  }

 private:
  std::array<std::uint64_t, 3> sums_{};
  std::uint64_t alpha_ = 0;
  std::uint64_t count_ = 0;
  Color last_;
};

class Painter {
 public:
  Painter(const Field& field, const Coloring& coloring)
      : field_(field),
        coloring_(coloring),
        columns_(static_cast<std::size_t>(field.size.width) * field.size.supersample),
        rows_(static_cast<std::size_t>(field.size.height) * field.size.supersample),
        background_(coloring.background.value_or(coloring.mode == ColorMode::mask ? white : night)),
        rings_(field.quantity == Quantity::distance ? distance_rings(field) : std::vector<float>()),
        times_(field.quantity == Quantity::distance ? rings_ : field.escape) {
    const Palette palette = coloring.palette.empty() ? default_palette(coloring.mode, background_) : coloring.palette;
    for (int i = 0; i < std::ssize(colors_); ++i)
      colors_[i] = color_at(palette, i / static_cast<double>(colors_.size() - 1));
  }

  [[nodiscard]] Image mask() const {
    const std::vector<std::uint8_t> touched = pixel_mask(field_);
    const Color ink = is_light(background_) || background_.alpha < 128 ? black : white;
    Image image = blank();
    std::ranges::transform(touched, image.pixels.begin(), [&](std::uint8_t on) { return on != 0 ? ink : background_; });
    return image;
  }

  [[nodiscard]] Image density() const {
    const auto& hits = layer(field_.hits);
    const HitLevels levels(hits, coloring_.gamma);
    std::array<Color, 256> shades{};
    for (unsigned level = 0; level < shades.size(); ++level) {
      shades[level] = over(color(static_cast<float>(level) / 255), background_, std::min(255U, 4 * level));
    }
    return paint_attractor([&](std::size_t i) { return shades[levels(hits[i])]; });
  }

  /// `map` and `address`.
  [[nodiscard]] Image labelled() const {
    const auto& label = layer(field_.label);
    if (field_.quantity == Quantity::escape_time) return index_map();
    if (field_.quantity == Quantity::distance) return nearest_pieces();
    if (field_.quantity == Quantity::coverage) {
      const auto& covered = layer(field_.covered);
      return paint_attractor([&](std::size_t i) { return covered[i] != 0 ? color(label[i]) : background_; });
    }
    const auto& hits = layer(field_.hits);
    const HitLevels levels(hits, coloring_.gamma);
    // Thin ink looks paler on white than thin light looks dim on black.
    const bool on_light = is_light(background_);
    const auto opacity = [&](unsigned level) { return on_light ? level * (510 - level) / 255 : level; };
    return paint_attractor([&](std::size_t i) {
      return hits[i] > 0 ? over(color(label[i]), background_, opacity(levels(hits[i]))) : background_;
    });
  }

  [[nodiscard]] Image escape() const {
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) { return on_attractor(i) ? attractor_color() : glow(levels(time_at(i))); });
  }

  [[nodiscard]] Image bands() const {
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) {
      if (on_attractor(i)) return attractor_color();
      const float band = std::ceil(time_at(i));
      return over(black, glow(levels(band)), band > 0 && std::fmod(band, 2.0F) == 0 ? 40 : 0);
    });
  }

  [[nodiscard]] Image height() const {
    const EscapeLevels levels = escape_levels();
    const auto height_at = [&](std::size_t i) { return on_attractor(i) ? 1.0F : levels(time_at(i)); };
    const auto relief = 0.09F * static_cast<float>(std::min(columns_, rows_));
    return paint([&](std::size_t i) {
      const std::size_t column = i % columns_;
      const std::size_t row = i / columns_;
      const float east = relief * (height_at(column + 1 < columns_ ? i + 1 : i) - height_at(column > 0 ? i - 1 : i));
      const float south =
          relief * (height_at(row + 1 < rows_ ? i + columns_ : i) - height_at(row > 0 ? i - columns_ : i));
      // The sun stands in the north-west, 45 degrees up. Flat ground gets 0.707 of its light and keeps its colour.
      const float light = (0.5F * east + 0.5F * south + 0.707F) / std::sqrt(east * east + south * south + 1) - 0.707F;
      const Color ground = glow(height_at(i));
      const auto strength = static_cast<unsigned>(light > 0 ? 330 * light : 200 * std::min(1.0F, -light));
      return over(light > 0 ? Color{255, 246, 222} : Color{6, 8, 28}, ground, strength * ground.alpha / 255);
    });
  }

  [[nodiscard]] Image domains() const {
    const auto& label = layer(field_.label);
    const auto& covered = layer(field_.covered);
    Image image = paint([&](std::size_t i) { return over(color(label[i]), covered[i] != 0 ? black : white, 130); });
    for (const Point point : field_.fixed_points)
      mark(image, {point.x / field_.size.supersample, point.y / field_.size.supersample});
    return image;
  }

 private:
  template <class T>
  [[nodiscard]] const std::vector<T>& layer(const std::vector<T>& values) const {
    if (values.size() != columns_ * rows_) throw Error("the field lacks a layer that this colour mode needs");
    return values;
  }

  [[nodiscard]] EscapeLevels escape_levels() const {
    if (!field_.covered.empty()) static_cast<void>(layer(field_.covered));
    return {field_, layer(times_), coloring_.gamma};
  }

  /// What never escapes, like the inside of a Julia set, is as dark as what does so at once.
  [[nodiscard]] float time_at(std::size_t i) const {
    return field_.trapped_time && times_[i] >= *field_.trapped_time ? 0 : times_[i];
  }

  [[nodiscard]] bool on_attractor(std::size_t i) const { return !field_.covered.empty() && field_.covered[i] != 0; }
  [[nodiscard]] Color attractor_color() const { return over(white, colors_.back(), 190); }

  [[nodiscard]] Color color(float place) const {
    const auto half_steps =
        static_cast<int>((place > 0 ? std::min(place, 1.0F) : 0) * static_cast<float>(2 * colors_.size() - 2));
    return colors_[(half_steps + 1) / 2];
  }

  /// The palette, fading into the background only if one was asked for.
  [[nodiscard]] Color glow(float level) const {
    if (!coloring_.background) return color(level);
    return over(color(level), background_, static_cast<unsigned>(255 * std::min(1.0F, 2 * level)));
  }

  [[nodiscard]] Image index_map() const {
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) {
      if (on_attractor(i)) return is_light(background_) ? black : over(white, color(field_.label[i]), 200);
      const float escape = time_at(i);
      // Each level set darkens outwards, so that neighbours with one index stay apart.
      const float shade =
          escape > 0 ? (0.2F + 0.8F * std::sqrt(levels(escape))) * (0.72F + 0.28F * (escape - std::floor(escape))) : 0;
      return over(color(field_.label[i]), background_, static_cast<unsigned>(255 * shade));
    });
  }

  [[nodiscard]] Image nearest_pieces() const {
    // Even the furthest sample shows whose it is, and the attractor stands out from the brightest glow.
    constexpr float faintest = 40;
    constexpr float brightest = 170;
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) {
      const float opacity = on_attractor(i) ? 255 : faintest + (brightest - faintest) * levels(time_at(i));
      return over(color(field_.label[i]), background_, static_cast<unsigned>(opacity));
    });
  }

  /// A black dot in a white ring.
  static void mark(Image& image, Point center) {
    const double radius = std::max(3.0, std::min(image.width, image.height) / 90.0);
    if (!(std::abs(center.x) + std::abs(center.y) < 1e6)) return;
    for (int row = std::max(0, static_cast<int>(center.y - radius));
         row < std::min<double>(image.height, center.y + radius); ++row) {
      for (int column = std::max(0, static_cast<int>(center.x - radius));
           column < std::min<double>(image.width, center.x + radius); ++column) {
        const double distance = std::hypot(column + 0.5 - center.x, row + 0.5 - center.y);
        if (distance < radius)
          image.pixels[static_cast<std::size_t>(row) * image.width + column] = distance < 0.7 * radius ? black : white;
      }
    }
  }

  [[nodiscard]] Image blank() const {
    const Size& size = field_.size;
    return {size.width, size.height, make_plane<Color>(static_cast<std::size_t>(size.width) * size.height)};
  }

  /// Gives each pixel the mean of `shade` over the indices of its samples.
  [[nodiscard]] Image paint(auto shade) const {
    Image image = blank();
    const std::size_t k = field_.size.supersample;
    const std::size_t width = image.width;
    parallel_for(image.height, 1 + samples_per_task / (width * k * k), [&](std::size_t top, std::size_t bottom) {
      for (std::size_t row = top; row < bottom; ++row) {
        Color* const pixels = &image.pixels[row * width];
        const std::size_t first = row * k * columns_;
        for (std::size_t column = 0; k == 1 && column < width; ++column) pixels[column] = shade(first + column);
        for (std::size_t column = 0; k > 1 && column < width; ++column) {
          ColorMean mean;
          for (std::size_t down = 0; down < k; ++down) {
            for (std::size_t across = 0; across < k; ++across)
              mean.add(shade(first + down * columns_ + column * k + across));
          }
          pixels[column] = mean.mean();
        }
      }
    });
    return image;
  }

  /// For the modes that leave all else in the background colour.
  [[nodiscard]] Image paint_attractor(auto shade) const { return with_visible_dust(paint(shade), background_); }

  const Field& field_;
  const Coloring& coloring_;
  std::size_t columns_;
  std::size_t rows_;
  Color background_;
  std::vector<float> rings_;
  const std::vector<float>& times_;   // Escape times, or `rings_`.
  std::array<Color, 1021> colors_{};  // 4 * 255 + 1, so that every colour of a 256-colour map is met exactly.
};

}  // namespace

Image colorize(const Field& field, const Coloring& coloring) {
  check_size(field.size);
  if (coloring.mode == ColorMode::flame) return colorize_flame(field, coloring.look);
  if (!(coloring.gamma >= 0.01 && coloring.gamma <= 100)) throw Error("the gamma must be from 0.01 to 100");
  const Painter painter(field, coloring);
  switch (coloring.mode) {
    case ColorMode::mask: return painter.mask();
    case ColorMode::density: return painter.density();
    case ColorMode::map:
    case ColorMode::address: return painter.labelled();
    case ColorMode::escape:
    case ColorMode::glow: return painter.escape();
    case ColorMode::bands: return painter.bands();
    case ColorMode::height: return painter.height();
    case ColorMode::domains:
    case ColorMode::flame: break;
  }
  return painter.domains();
}

}  // namespace ifs
