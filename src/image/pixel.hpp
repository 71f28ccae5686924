// What is common to the two depths of pixel, `Color` and `DeepColor`. Amounts run from 0 to 255 in both.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "ifs/image.hpp"

namespace ifs {

/// For a value that is not negative. Far quicker than `lround`.
template <class Integer>
Integer nearest(double value) {
  return static_cast<Integer>(value + 0.5);  // NOLINT(bugprone-incorrect-roundings)
}

template <class Pixel>
inline constexpr bool is_deep = std::is_same_v<Pixel, DeepColor>;
template <class Pixel>
using ChannelOf = decltype(Pixel::red);
template <class Pixel>
inline constexpr int channel_max = std::numeric_limits<ChannelOf<Pixel>>::max();

/// The same colour at another depth.
template <class To, class From>
To as(From color) {
  const auto scaled = [](unsigned value) {
    return static_cast<ChannelOf<To>>((value * channel_max<To> + channel_max<From> / 2) / channel_max<From>);
  };
  if constexpr (std::is_same_v<To, From>) return color;
  return {scaled(color.red), scaled(color.green), scaled(color.blue), scaled(color.alpha)};
}

/// `ink` laid over `paper`.
inline Color over(Color ink, Color paper, float amount) {
  const auto opacity = static_cast<unsigned>(amount);
  const unsigned behind = paper.alpha * (255 - opacity);
  const unsigned total = 255 * opacity + behind;
  if (total == 0) return paper;
  const auto mix = [&](unsigned top, unsigned bottom) {
    // The common case divides by a constant, which is far faster.
    return static_cast<std::uint8_t>(paper.alpha == 255 ? (top * opacity + bottom * (255 - opacity) + 127) / 255
                                                        : (top * 255 * opacity + bottom * behind + total / 2) / total);
  };
  return {mix(ink.red, paper.red), mix(ink.green, paper.green), mix(ink.blue, paper.blue),
          static_cast<std::uint8_t>((total + 127) / 255)};
}

inline DeepColor over(DeepColor ink, DeepColor paper, float amount) {
  const double opacity = amount / 255.0;
  const double total = opacity + (1 - opacity) * paper.alpha / channel_max<DeepColor>;
  if (total == 0) return paper;
  const auto mix = [](double from, double to, double share) {
    return static_cast<std::uint16_t>(std::lround(std::lerp(from, to, share)));
  };
  return {mix(paper.red, ink.red, opacity / total), mix(paper.green, ink.green, opacity / total),
          mix(paper.blue, ink.blue, opacity / total), mix(0, channel_max<DeepColor>, total)};
}

inline Image image_of(int width, int height, std::vector<Color> pixels) { return {width, height, std::move(pixels)}; }

inline Image image_of(int width, int height, std::vector<DeepColor> deep) {
  std::vector<Color> pixels(deep.size());
  std::ranges::transform(deep, pixels.begin(), as<Color, DeepColor>);
  return {width, height, std::move(pixels), std::move(deep)};
}

}  // namespace ifs
