#include "system/look.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/assert.hpp"
#include "ifs/error.hpp"
#include "ifs/text.hpp"

namespace ifs {
namespace {

using std::numbers::pi;

/// In samples. It bounds the time and memory that a wide estimator takes with much supersampling.
constexpr double max_spread = 160;

double sinc(double t) { return t == 0 ? 1 : std::sin(pi * t) / (pi * t); }
double lanczos(double t, double lobes) { return t < lobes ? sinc(t) * sinc(t / lobes) * sinc(t / lobes) : 0; }
double windowed_sinc(double t, double first, double second) {
  return sinc(t) * (1 - first - second + first * std::cos(pi * t) + second * std::cos(2 * pi * t));
}
double quadratic(double t) { return t < 0.5 ? 0.75 - t * t : t < 1.5 ? 0.5 * (t - 1.5) * (t - 1.5) : 0; }

/// Mitchell and Netravali's family.
double cubic(double t, double b, double c) {
  if (t < 1) return ((12 - 9 * b - 6 * c) * t + 12 * b + 6 * c - 18) * t * t + 6 - 2 * b;
  return t < 2 ? (((-b - 6 * c) * t + 6 * b + 30 * c) * t - 12 * b - 48 * c) * t + 8 * b + 24 * c : 0;
}

struct Shape {
  std::string_view name;
  double support;
  double (*kernel)(double distance);
};

/// In flam3 the last seven names select other kernels than they suggest, and flames are made to suit that.
constexpr std::array<Shape, 14> shapes{{
    {"gaussian", 1.5, [](double t) { return std::exp(-2 * t * t); }},
    {"box", 0.5, [](double t) { return t <= 0.5 ? 1.0 : 0.0; }},
    {"triangle", 1, [](double t) { return std::max(1 - t, 0.0); }},
    {"hermite", 1, [](double t) { return t < 1 ? (2 * t - 3) * t * t + 1 : 0; }},
    {"bell", 1.5, quadratic},
    {"quadratic", 1.5, quadratic},
    {"bspline", 2, [](double t) { return cubic(t, 1, 0); }},
    {"lanczos3", 2, [](double t) { return cubic(t, 1.0 / 3, 1.0 / 3); }},
    {"mitchell", 2, [](double t) { return cubic(t, 0, 0.5); }},
    {"lanczos2", 1, [](double t) { return windowed_sinc(t, 0.5, 0.08); }},
    {"blackman", 1, [](double t) { return windowed_sinc(t, 0.5, 0); }},
    {"catrom", 1, [](double t) { return windowed_sinc(t, 0.46, 0); }},
    {"hamming", 3, [](double t) { return lanczos(t, 3); }},
    {"hanning", 2, [](double t) { return lanczos(t, 2); }},
}};

void check_all(const auto& attributes, const auto& owner) {
  for (const auto& attribute : attributes) {
    if (const auto fault = attribute.fault(owner.*attribute.member)) throw Error(*fault);
  }
}

}  // namespace

template <class Owner, class Number>
std::optional<std::string> Attribute<Owner, Number>::fault(double value) const {
  constexpr bool whole = std::is_integral_v<Number>;
  if (value >= least && value <= most && (!whole || value == std::floor(value))) return std::nullopt;
  return fmt::format("{} must be {}from {:g} to {:g}, not {:g}", name, whole ? "a whole number " : "", least, most,
                     value);
}

template struct Attribute<Camera, int>;
template struct Attribute<Camera>;
template struct Attribute<Look>;

void check_camera(const Camera& camera) {
  check_all(camera_counts, camera);
  check_all(camera_numbers, camera);
  if (!(std::abs(camera.center.x) + std::abs(camera.center.y) < camera_scale.most))
    throw Error("the camera's center is too far away or not a number");
}

void check_look(const Look& look) {
  check_all(look_numbers, look);
  if (!is_filter_shape(look.filter_shape)) throw Error("there is no filter_shape " + in_quotes(look.filter_shape));
  if (look.palette.size() > max_palette_colors) throw Error("the palette passes the limit of 65,536 colours");
}

bool is_filter_shape(std::string_view name) { return std::ranges::count(shapes, name, &Shape::name) > 0; }

std::vector<float> filter_weights(const Look& look, int supersample) {
  IFS_ASSERT(is_filter_shape(look.filter_shape));
  const Shape& shape = *std::ranges::find(shapes, look.filter_shape, &Shape::name);
  const double radius = supersample * look.filter;
  int count = static_cast<int>(2 * shape.support * radius) + 1;
  count += (count + supersample) % 2;
  std::vector<double> weights(count);
  for (int i = 0; i < count && radius > 0; ++i) weights[i] = shape.kernel(std::abs(i - (count - 1) / 2.0) / radius);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  // A filter too narrow to reach any sample takes the nearest equally.
  std::vector<float> shares(count);
  std::ranges::transform(weights, shares.begin(), [&](double weight) {
    return static_cast<float>(std::abs(total) > 0 ? weight / total : 1.0 / count);
  });
  return shares;
}

double widest_spread(const Look& look, int supersample) {
  if (look.estimator_radius <= look.estimator_minimum || look.estimator_curve == 0) return 0;
  return std::min(supersample * look.estimator_radius + 1, max_spread);
}

int margin_of(const Look& look, int supersample) {
  const int overhang = std::max(0, static_cast<int>(filter_weights(look, supersample).size()) - supersample) / 2;
  return overhang + static_cast<int>(widest_spread(look, supersample));
}

}  // namespace ifs
