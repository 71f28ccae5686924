#include "image/colorize.hpp"

#include <array>
#include <cmath>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "image/flame.hpp"
#include "image/halo.hpp"
#include "image/levels.hpp"
#include "image/light.hpp"
#include "image/palette.hpp"
#include "image/pen.hpp"
#include "image/smooth.hpp"

namespace ifs {
namespace {

/// Fewer would not repay the waking of a thread.
constexpr std::size_t samples_per_task = 100000;

bool is_light(Color color) { return color.alpha > 127 && 2 * color.red + 5 * color.green + color.blue > 8 * 150; }

template <class Pixel>
class Painter {
 public:
  using Pixels = std::vector<Pixel>;

  Painter(const Traced& marks, const Coloring& coloring, const Exposure& exposure, const Size& picture)
      : marks_(marks),
        field_(marks.field()),
        covered_(marks.covered().empty() ? nullptr : layer(marks.covered())),
        coloring_(coloring),
        exposure_(exposure),
        picture_(picture),
        background_(as<Pixel>(background_of(coloring))),
        on_light_(is_light(background_of(coloring))),
        palette_(palette_of(coloring)) {
    for (int i = 0; i < std::ssize(colors_); ++i)
      colors_[i] = color_at(palette_, i / static_cast<double>(colors_.size() - 1));
  }

  [[nodiscard]] Pixels pixels() const {
    switch (coloring_.mode) {
      case ColorMode::mask: return mask();
      case ColorMode::density: return density();
      case ColorMode::map:
      case ColorMode::address: return labelled();
      case ColorMode::escape:
      case ColorMode::glow: return escape();
      case ColorMode::bands: return bands();
      case ColorMode::height: return height();
      default: return domains();
    }
  }

 private:
  [[nodiscard]] Pixels mask() const {
    std::vector<std::uint8_t> touched = pixel_mask(field_);
    if (const auto width = static_cast<int>(std::lround(coloring_.line_width.value_or(1))); width > 1)
      touched = Pen(width, field_.size.width).widened(touched);
    const Pixel ink = as<Pixel>(mask_ink(background_of(coloring_)));
    Pixels pixels = make_plane<Pixel>(touched.size());
    std::ranges::transform(touched, pixels.begin(), [&](std::uint8_t on) { return on != 0 ? ink : background_; });
    return pixels;
  }

  [[nodiscard]] Pixels density() const {
    const float* const hits = layer(marks_.hits());
    const HitLevels levels(exposure_);
    const auto shade = [&](float level) { return over(color(level / 255), background_, std::min(255.0F, 4 * level)); };
    if constexpr (is_deep<Pixel>) return paint([&](std::size_t i) { return shade(levels.exact(hits[i])); });
    std::array<Pixel, 256> shades{};
    for (unsigned level = 0; level < shades.size(); ++level) shades[level] = shade(static_cast<float>(level));
    return paint([&](std::size_t i) { return shades[levels.whole(hits[i])]; });
  }

  /// `map` and `address`.
  [[nodiscard]] Pixels labelled() const {
    const float* const label = layer(marks_.label());
    if (field_.quantity == Quantity::escape_time) return index_map();
    if (field_.quantity == Quantity::distance) return nearest_pieces();
    if (field_.quantity == Quantity::coverage) {
      const std::uint8_t* const covered = layer(field_.covered);
      if (is_smooth(field_, coloring_)) return smooth();
      return paint([&](std::size_t i) { return covered[i] != 0 ? color(label[i]) : background_; });
    }
    const float* const hits = layer(marks_.hits());
    const HitLevels levels(exposure_);
    return paint([&](std::size_t i) {
      if (!(hits[i] > 0)) return background_;
      const float level = is_deep<Pixel> ? levels.exact(hits[i]) : static_cast<float>(levels.whole(hits[i]));
      // Thin ink looks paler on white than thin light looks dim on black.
      return over(color(label[i]), background_, on_light_ ? level * (510 - level) / 255 : level);
    });
  }

  [[nodiscard]] Pixels smooth() const {
    const bool has_detail = field_.detail && !field_.detail->points.empty();
    const Detail plain = has_detail ? Detail() : plain_detail(field_);
    const Detail& detail = has_detail ? *field_.detail : plain;
    std::array<Pixel, 256> colors;
    std::ranges::transform(detail.labels, colors.begin(), [&](float label) { return color(label); });
    colors[0] = background_;
    const std::optional<double> asked = coloring_.line_width;
    return paint_smooth(detail, field_.size, {asked.value_or(exposure_.pen), asked.has_value()}, colors);
  }

  [[nodiscard]] Pixels escape() const {
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) { return on_attractor(i) ? attractor_color() : glow(levels(time_at(i))); });
  }

  [[nodiscard]] Pixels bands() const {
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) {
      if (on_attractor(i)) return attractor_color();
      const float band = std::ceil(time_at(i));
      return over(as<Pixel>(black), glow(levels(band)), band != 0 && std::fmod(band, 2.0F) == 0 ? 40 : 0);
    });
  }

  [[nodiscard]] Pixels height() const {
    const EscapeLevels levels = escape_levels();
    const auto height_at = [&](std::size_t i) { return on_attractor(i) ? 1.0F : levels(time_at(i)); };
    const auto relief = 0.09F * static_cast<float>(std::min(picture_.width, picture_.height) * picture_.supersample);
    const std::size_t columns = static_cast<std::size_t>(field_.size.width) * field_.size.supersample;
    const std::size_t rows = static_cast<std::size_t>(field_.size.height) * field_.size.supersample;
    return paint([&](std::size_t i) {
      const std::size_t column = i % columns;
      const std::size_t row = i / columns;
      const float east = relief * (height_at(column + 1 < columns ? i + 1 : i) - height_at(column > 0 ? i - 1 : i));
      const float south = relief * (height_at(row + 1 < rows ? i + columns : i) - height_at(row > 0 ? i - columns : i));
      // The sun stands in the north-west, 45 degrees up. Flat ground gets 0.707 of its light and keeps its colour.
      const float light = (0.5F * east + 0.5F * south + 0.707F) / std::sqrt(east * east + south * south + 1) - 0.707F;
      const Pixel ground = glow(height_at(i));
      const float strength = light > 0 ? 330 * light : 200 * std::min(1.0F, -light);
      return over(as<Pixel>(light > 0 ? Color{255, 246, 222} : Color{6, 8, 28}), ground,
                  strength * ground.alpha / channel_max<Pixel>);
    });
  }

  [[nodiscard]] Pixels domains() const {
    const float* const label = layer(field_.label);
    Pixels pixels =
        paint([&](std::size_t i) { return over(color(label[i]), as<Pixel>(on_attractor(i) ? black : white), 130); });
    for (const Point point : field_.fixed_points)
      mark(pixels, {point.x / field_.size.supersample, point.y / field_.size.supersample});
    return pixels;
  }

  [[nodiscard]] Pixels index_map() const {
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) {
      if (on_attractor(i)) return on_light_ ? as<Pixel>(black) : over(as<Pixel>(white), color(field_.label[i]), 200);
      const float escape = time_at(i);
      // Each level set darkens outwards, so that neighbours with one index stay apart.
      const float shade =
          escape > 0 ? (0.2F + 0.8F * std::sqrt(levels(escape))) * (0.72F + 0.28F * (escape - std::floor(escape))) : 0;
      return over(color(field_.label[i]), background_, 255 * shade);
    });
  }

  [[nodiscard]] Pixels nearest_pieces() const {
    // Even the furthest sample shows whose it is, and the attractor stands out from the brightest glow.
    constexpr float faintest = 40;
    constexpr float brightest = 170;
    const EscapeLevels levels = escape_levels();
    return paint([&](std::size_t i) {
      const float opacity = on_attractor(i) ? 255 : faintest + (brightest - faintest) * levels(time_at(i));
      return over(color(field_.label[i]), background_, opacity);
    });
  }

  template <class T>
  [[nodiscard]] const T* layer(const std::vector<T>& values) const {
    if (static_cast<double>(values.size()) != count_samples(field_.size))
      throw Error("the field lacks a layer that this colour mode needs");
    return values.data();
  }

  [[nodiscard]] EscapeLevels escape_levels() const {
    static_cast<void>(layer(field_.quantity == Quantity::distance ? field_.distance : field_.escape));
    return {exposure_, field_.quantity};
  }

  /// What never escapes, like the inside of a Julia set, is as dark as what does so at once.
  [[nodiscard]] float time_at(std::size_t i) const {
    if (field_.quantity == Quantity::distance) return ring_at(field_.distance[i], picture_);
    return field_.trapped_time && field_.escape[i] >= *field_.trapped_time ? 0 : field_.escape[i];
  }

  [[nodiscard]] bool on_attractor(std::size_t i) const { return covered_ != nullptr && covered_[i] != 0; }
  [[nodiscard]] Pixel attractor_color() const {
    // Beside what never escapes it has no glow to set it off from light paper.
    if (on_light_ && field_.trapped_time) return as<Pixel>(night);
    return over(as<Pixel>(white), as<Pixel>(colors_.back()), 190);
  }

  [[nodiscard]] Pixel color(float place) const {
    const float within = place > 0 ? std::min(place, 1.0F) : 0;
    if constexpr (is_deep<Pixel>) {
      return color_at<Pixel>(palette_, within);
    } else {
      return colors_[(static_cast<int>(within * static_cast<float>(2 * colors_.size() - 2)) + 1) / 2];
    }
  }

  /// The palette, fading into the background only if one was asked for.
  [[nodiscard]] Pixel glow(float level) const {
    return coloring_.background ? over(color(level), background_, 255 * std::min(1.0F, 2 * level)) : color(level);
  }

  /// A black dot in a white ring.
  void mark(Pixels& pixels, Point center) const {
    const double radius = std::max(3.0, std::min(picture_.width, picture_.height) / 90.0);
    const Size& size = field_.size;
    if (!(std::abs(center.x) + std::abs(center.y) < 1e6)) return;
    for (int row = std::max(0, static_cast<int>(center.y - radius));
         row < std::min<double>(size.height, center.y + radius); ++row) {
      for (int column = std::max(0, static_cast<int>(center.x - radius));
           column < std::min<double>(size.width, center.x + radius); ++column) {
        const double distance = std::hypot(column + 0.5 - center.x, row + 0.5 - center.y);
        if (distance < radius)
          pixels[static_cast<std::size_t>(row) * size.width + column] =
              as<Pixel>(distance < 0.7 * radius ? black : white);
      }
    }
  }

  /// Gives each pixel the mean of `shade` over the indices of its samples.
  [[nodiscard]] Pixels paint(auto shade) const {
    const std::size_t k = field_.size.supersample;
    const std::size_t width = field_.size.width;
    Pixels pixels = make_plane<Pixel>(width * field_.size.height);
    parallel_for(field_.size.height, 1 + samples_per_task / (width * k * k), [&](std::size_t top, std::size_t bottom) {
      Pixels samples(k == 1 ? 0 : k * k * width);
      for (std::size_t row = top; row < bottom; ++row) {
        Pixel* const shades = k == 1 ? &pixels[row * width] : samples.data();
        for (std::size_t i = 0, count = k * k * width; i < count; ++i) shades[i] = shade(row * count + i);
        if (k > 1) average(samples, &pixels[row * width]);
      }
    });
    return pixels;
  }

  /// From the samples of one row of pixels. Hairlines keep the curve of release 1.0, whose recipes ask for them.
  void average(const Pixels& samples, Pixel* pixels) const {
    const auto& curve = coloring_.line_width ? LightCurve<Pixel>::srgb() : LightCurve<Pixel>::square();
    const std::size_t k = field_.size.supersample;
    const std::size_t columns = samples.size() / k;
    for (std::size_t left = 0; left < columns; left += k) {
      Light sum;
      for (std::size_t first = left; first < samples.size(); first += columns) {
        for (std::size_t i = first; i < first + k; ++i) sum += curve(samples[i]);
      }
      *pixels++ = curve.mean(sum, static_cast<double>(k * k), samples[left]);
    }
  }

  const Traced& marks_;
  const Field& field_;
  const std::uint8_t* covered_;
  const Coloring& coloring_;
  const Exposure& exposure_;
  Size picture_;
  Pixel background_;
  bool on_light_;
  Palette palette_;
  std::array<Color, 1021> colors_{};  // 4 * 255 + 1, so that every colour of a 256-colour map is met exactly.
};

}  // namespace

Color background_of(const Coloring& coloring) {
  return coloring.background.value_or(coloring.mode == ColorMode::mask ? white : night);
}

Palette palette_of(const Coloring& coloring) {
  if (!coloring.palette.empty()) return coloring.palette;
  const bool on_light = is_light(background_of(coloring));
  switch (coloring.mode) {
    case ColorMode::density: {
      Palette ember = named_palette("ember");
      if (on_light) std::ranges::reverse(ember);
      return ember;
    }
    case ColorMode::escape:
    case ColorMode::glow: return named_palette("dusk");
    case ColorMode::bands: return named_palette("ocean");
    case ColorMode::height: return named_palette("terrain");
    default: return named_palette(on_light ? "ink" : "aurora");
  }
}

Color mask_ink(Color background) { return is_light(background) || background.alpha < 128 ? black : white; }

Image paint(const Traced& marks, const Coloring& coloring, const Exposure& exposure, const Size& picture) {
  const auto at_depth = [&]<class Pixel>(Pixel /*kind*/) {
    const Size& size = marks.field().size;
    return image_of(size.width, size.height,
                    coloring.mode == ColorMode::flame ? paint_flame<Pixel>(marks.flame(), coloring.look)
                                                      : Painter<Pixel>(marks, coloring, exposure, picture).pixels());
  };
  return coloring.depth == 16 ? at_depth(DeepColor{}) : at_depth(Color{});
}

Image develop(const Field& field, const Coloring& coloring, std::optional<Exposure> exposure) {
  const Traced marks(field, coloring);
  if (!exposure) exposure = fitted_exposure(marks, coloring);
  Image image = paint(marks, coloring, *exposure, field.size);
  add_halos(image, background_of(coloring), exposure->halo);
  return image;
}

Image colorize(const Field& field, const Coloring& coloring) {
  check_size(field.size);
  if (coloring.mode != ColorMode::flame && !(coloring.gamma >= 0.01 && coloring.gamma <= 100))
    throw Error("the gamma must be from 0.01 to 100");
  if (const double width = coloring.line_width.value_or(1); !(width > 0 && width <= max_line_width))
    throw Error("the line width must be above 0 and at most 200");
  if (coloring.depth != 8 && coloring.depth != 16) throw Error("the depth must be 8 or 16");
  return develop(field, coloring, std::nullopt);
}

}  // namespace ifs
