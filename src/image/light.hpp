// Colours are mixed as amounts of light, so that a line is as bright wherever it falls between pixels.
#pragma once

#include <vector>

#include "image/pixel.hpp"

namespace ifs {

/// Sums of red, green and blue light, each times alpha, and of alpha.
struct Light {
  double red = 0, green = 0, blue = 0, alpha = 0;

  void operator+=(const Light& more) {
    *this = {red + more.red, green + more.green, blue + more.blue, alpha + more.alpha};
  }
  Light operator*(double factor) const { return {factor * red, factor * green, factor * blue, factor * alpha}; }
};

/// From a channel's value to its light, and back.
template <class Pixel>
class LightCurve {
 public:
  static const LightCurve& srgb() {
    static const LightCurve curve(false);
    return curve;
  }
  /// The plain square, with which pictures that have no pen are averaged.
  static const LightCurve& square() {
    static const LightCurve curve(true);
    return curve;
  }

  [[nodiscard]] Light operator()(Pixel color) const {
    return Light{lights_[color.red], lights_[color.green], lights_[color.blue], 1} * color.alpha;
  }

  /// The mean of `count` colours that have this sum; `clear` if none of them shows.
  [[nodiscard]] Pixel mean(const Light& sum, double count, Pixel clear) const {
    if (!(sum.alpha > 0)) return clear;
    return {value_of(sum.red / sum.alpha), value_of(sum.green / sum.alpha), value_of(sum.blue / sum.alpha),
            nearest<ChannelOf<Pixel>>(sum.alpha / count)};
  }

  /// As bright, by the weights of sRGB.
  [[nodiscard]] ChannelOf<Pixel> gray(Pixel color) const {
    return value_of(0.2126 * lights_[color.red] + 0.7152 * lights_[color.green] + 0.0722 * lights_[color.blue]);
  }

 private:
  static constexpr double top = channel_max<Pixel>;
  /// Entries of `values_` for each step of the root of the light: enough that every value comes back as itself.
  static constexpr int fineness = 8;

  explicit LightCurve(bool square) : square_(square) {
    for (int value = 0; value <= top; ++value) {
      const double share = value / top;
      const double light = share <= 0.04045 ? share / 12.92 : std::pow((share + 0.055) / 1.055, 2.4);
      lights_.push_back(square ? 1.0 * value * value : top * top * light);
    }
    for (int i = 0; !square && !is_deep<Pixel> && i <= fineness * top; ++i)
      values_.push_back(encoded(i / (fineness * top)));
  }

  /// `root` is that of the light, from 0 to 1.
  static ChannelOf<Pixel> encoded(double root) {
    const double light = root * root;
    const double share = light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    return nearest<ChannelOf<Pixel>>(top * share);
  }

  [[nodiscard]] ChannelOf<Pixel> value_of(double light) const {
    const double root = std::sqrt(light);
    if (square_) return nearest<ChannelOf<Pixel>>(root);
    return is_deep<Pixel> ? encoded(root / top) : values_[nearest<std::size_t>(fineness * root)];
  }

  bool square_;
  std::vector<double> lights_;
  std::vector<ChannelOf<Pixel>> values_;
};

}  // namespace ifs
