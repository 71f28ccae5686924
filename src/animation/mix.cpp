#include "animation/mix.hpp"

#include <map>

#include "base/linear.hpp"
#include "image/palette.hpp"
#include "system/look.hpp"
#include "system/variations.hpp"

namespace ifs {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;

/// A rotation, as its axis times its angle.
using Turn = Point3;

Affine3 rotation_by(const Turn& turn, double share) {
  const double angle = std::hypot(turn[0], turn[1], turn[2]);
  if (angle == 0) return {};
  const auto [x, y, z] = Point3{turn[0] / angle, turn[1] / angle, turn[2] / angle};
  const auto [c, s] = unit_vector(share * angle);
  const double t = 1 - c;
  return {{c + t * x * x, t * x * y - s * z, t * x * z + s * y, t * x * y + s * z, c + t * y * y, t * y * z - s * x,
           t * x * z - s * y, t * y * z + s * x, c + t * z * z}};
}

/// Horn, "Closed-Form Solution of Absolute Orientation Using Unit Quaternions": the leading eigenvector of his matrix,
/// found by squaring it.
Turn best_turn(const Affine3& from, const Affine3& to, bool in_plane) {
  std::array<Point3, 3> s{};
  double size = 0;
  for (int i = 0; i < 9; ++i) {
    for (int k = 0; k < (in_plane ? 2 : 3); ++k)
      s[i / 3][i % 3] += from.matrix[i / 3 * 3 + k] * to.matrix[i % 3 * 3 + k];
    size += std::abs(s[i / 3][i % 3]);
  }
  if (in_plane || size == 0) return {0, 0, std::atan2(s[0][1] - s[1][0], s[0][0] + s[1][1])};
  using Matrix = std::array<std::array<double, 4>, 4>;
  Matrix n{{{s[0][0] + s[1][1] + s[2][2], s[1][2] - s[2][1], s[2][0] - s[0][2], s[0][1] - s[1][0]},
            {0, s[0][0] - s[1][1] - s[2][2], s[0][1] + s[1][0], s[2][0] + s[0][2]},
            {0, 0, s[1][1] - s[0][0] - s[2][2], s[1][2] + s[2][1]},
            {0, 0, 0, s[2][2] - s[0][0] - s[1][1]}}};
  // The shift makes every eigenvalue positive.
  for (int i = 0; i < 16; ++i)
    n[i / 4][i % 4] = i / 4 > i % 4 ? n[i % 4][i / 4] : n[i / 4][i % 4] / size + (i % 5 == 0 ? 2 : 0);
  constexpr int squarings = 16;
  for (int round = 0; round < squarings; ++round) {
    const double trace = n[0][0] + n[1][1] + n[2][2] + n[3][3];
    Matrix square{};
    for (int i = 0; i < 64; ++i) square[i / 16][i / 4 % 4] += n[i / 16][i % 4] * n[i % 4][i / 4 % 4] / trace / trace;
    n = square;
  }
  // Of equally good turns the first row gives the least, unless all are half turns.
  const auto weight = [](const auto& row) { return std::hypot(row[0], std::hypot(row[1], row[2], row[3])); };
  const auto q = weight(n[0]) > 1e-6 ? n[0] : std::ranges::max(n, {}, weight);
  const double sine = std::hypot(q[1], q[2], q[3]);
  const double factor = sine > 0 ? std::remainder(2 * std::atan2(sine, q[0]), 2 * std::numbers::pi) / sine : 0;
  return {factor * q[1], factor * q[2], factor * q[3]};
}

Point mixed_axis(Point from, Point to, double share) {
  // flam3's threshold, below which a length has no useful logarithm or direction.
  const double least = std::exp(-10);
  const bool tiny = std::min(length(from), length(to)) < least;
  const double size =
      tiny ? std::lerp(length(from), length(to), share) : length(from) * std::pow(length(to) / length(from), share);
  const auto angle = [&](Point p, Point other) {
    const Point along = length(p) < least ? other : p;
    return std::atan2(along.y, along.x) * degrees_per_radian;
  };
  return size * unit_vector(mixed_angle(angle(from, to), angle(to, from), share) / degrees_per_radian);
}

/// A map without variations has the linear one.
std::map<std::string, double> weights_of(const Map& map) {
  std::map<std::string, double> weights;
  for (const Variation& variation : map.variations) weights[variation.name] += variation.weight;
  if (weights.empty()) weights["linear"] = 1;
  return weights;
}

/// Those of the variations that the map uses, defaults included.
std::map<std::string, double> parameters_of(const Map& map) {
  static const std::vector<VariationInfo> known = known_variations();
  std::map<std::string, double> values;
  for (const Variation& variation : map.variations) {
    const auto info = std::ranges::find(known, variation.name, &VariationInfo::name);
    if (info != known.end()) values.insert(info->parameters.begin(), info->parameters.end());
  }
  for (const auto& [name, value] : given_parameters(map)) {
    if (values.contains(name)) values[name] = value;
  }
  return values;
}

/// Hue in degrees, saturation and value.
Point3 hsv_of(Color color) {
  const std::array<int, 3> c{color.red, color.green, color.blue};
  const auto top = std::ranges::max_element(c) - c.begin();
  const double range = c[top] - std::ranges::min(c);
  if (range == 0) return {0, 0, 1.0 * c[top]};
  return {60 * (2.0 * static_cast<double>(top) + (c[(top + 1) % 3] - c[(top + 2) % 3]) / range), range / c[top],
          1.0 * c[top]};
}

/// The short way round the hues, as flames do, so that the middle is not grey.
Color mixed_by_hue(Color from, Color to, double share) {
  const Point3 a = hsv_of(from);
  const Point3 b = hsv_of(to);
  const double hue = mixed_angle(a[1] > 0 ? a[0] : b[0], b[1] > 0 ? b[0] : a[0], share);
  const auto channel = [&](double own_hue) {
    const double lack = std::clamp(std::abs(std::remainder(hue - own_hue, 360)) / 60 - 1, 0.0, 1.0);
    return static_cast<std::uint8_t>(
        std::lround(std::lerp(a[2], b[2], share) * (1 - std::lerp(a[1], b[1], share) * lack)));
  };
  return {channel(0), channel(120), channel(240)};
}

}  // namespace

double mixed_angle(double from, double to, double share) { return from + share * std::remainder(to - from, 360); }

Affine3 mixed_by_turning(const Affine3& from, const Affine3& to, double share, bool in_plane) {
  const Turn turn = best_turn(from, to, in_plane);
  Affine3 rest = rotation_by(turn, -1) * to;
  for (int i = 0; i < 9; ++i) rest.matrix[i] = std::lerp(from.matrix[i], rest.matrix[i], share);
  Affine3 result = rotation_by(turn, share) * rest;
  for (int i = 0; i < 3; ++i) result.translation[i] = std::lerp(from.translation[i], to.translation[i], share);
  return result;
}

Affine mixed_by_axes(const Affine& from, const Affine& to, double share) {
  if (from == to) return from;
  const Point x = mixed_axis({from.a, from.c}, {to.a, to.c}, share);
  const Point y = mixed_axis({from.b, from.d}, {to.b, to.d}, share);
  return {x.x, y.x, x.y, y.y, std::lerp(from.e, to.e, share), std::lerp(from.f, to.f, share)};
}

Map mixed(const Map& from, const Map& to, double share) {
  Map map = from;
  map.probability = std::lerp(from.probability, to.probability, share);
  map.opacity = std::lerp(from.opacity, to.opacity, share);
  map.color = std::lerp(from.color.value_or(0), to.color.value_or(0), share);
  map.color_speed = std::lerp(from.color_speed.value_or(0), to.color_speed.value_or(0), share);
  if (from.variations.empty() && to.variations.empty()) return map;

  std::map<std::string, double> weights = weights_of(from);
  for (auto& [name, weight] : weights) weight *= 1 - share;
  for (const auto& [name, weight] : weights_of(to)) weights[name] += share * weight;
  map.variations.clear();
  for (const auto& [name, weight] : weights) map.variations.push_back({name, weight});

  // A variation that only one of them has keeps its parameters while it fades.
  std::map<std::string, double> values = parameters_of(from);
  for (const auto& [name, last] : parameters_of(to)) {
    double& value = values.try_emplace(name, last).first->second;
    // A power may not pass through 0.
    const double between = std::lerp(value, last, share);
    value = !parameter_fault(name, between) ? between : share < 0.5 ? value : last;
  }
  for (const auto& [name, value] : values) set_parameter(map, name, value);
  return map;
}

Camera mixed(const Camera& from, const Camera& to, double share) {
  Camera camera = from;
  camera.center = from.center + share * (to.center - from.center);
  // The picture keeps its size, and still shows all that the other camera does.
  const double resized = std::min(1.0 * from.width / to.width, 1.0 * from.height / to.height);
  camera.scale = std::lerp(from.scale, to.scale * resized, share);
  camera.rotate = mixed_angle(from.rotate, to.rotate, share);
  return camera;
}

Look mixed(const Look& from, const Look& to, double share) {
  Look look = share < 0.5 ? from : to;
  for (const auto& number : look_numbers)
    look.*number.member = std::lerp(from.*number.member, to.*number.member, share);
  look.background = color_at({from.background, to.background}, share);
  look.background.alpha = std::max(from.background.alpha, to.background.alpha);
  if (from.palette == to.palette) return look;
  constexpr int places = 256;
  const auto color = [](const Look& one, int i) {
    return color_at(one.palette.empty() ? named_palette("aurora") : one.palette, i / (places - 1.0));
  };
  look.palette.resize(places);
  for (int i = 0; i < places; ++i) look.palette[i] = mixed_by_hue(color(from, i), color(to, i), share);
  return look;
}

Rotation mixed(const Rotation& from, const Rotation& to, double share) {
  return {mixed_angle(from.x, to.x, share), mixed_angle(from.y, to.y, share), mixed_angle(from.z, to.z, share)};
}

}  // namespace ifs
