#include "support/reference.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "support/systems.hpp"

namespace test {
namespace {

using ifs::Affine;
using ifs::Point;

bool may_follow(const ifs::System& system, int first, int second) {
  const auto& next = system.maps[first].next;
  return !next || std::ranges::count(*next, second + 1) > 0;
}

Affine compose(const Affine& f, const Affine& g) {
  return {f.a * g.a + f.b * g.c, f.a * g.b + f.b * g.d,       f.c * g.a + f.d * g.c,
          f.c * g.b + f.d * g.d, f.a * g.e + f.b * g.f + f.e, f.c * g.e + f.d * g.f + f.f};
}

std::size_t pixels_in(const ifs::View& view) {
  return static_cast<std::size_t>(view.size().width) * view.size().height;
}

/// For each map, a point of its part of the attractor, by Hutchinson's iteration on single points.
std::vector<std::optional<Point>> points_of_parts(const ifs::System& system) {
  const int count = static_cast<int>(system.maps.size());
  std::vector<std::optional<Point>> points(count, Point{});
  for (int step = 0; step < 2000; ++step) {
    std::vector<std::optional<Point>> next(count);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < count; ++i) {
        if (points[i] && may_follow(system, i, j)) next[j] = system.maps[j].affine(points[i].value_or(Point{}));
      }
    }
    points = next;
  }
  return points;
}

double escape_time(const ifs::System& system, const ifs::Disc& disc, Point x, int map, int cap) {
  const auto norm = [&](Point p) { return std::hypot(p.x - disc.center.x, p.y - disc.center.y); };
  if (cap == 0 || norm(x) > disc.radius) return 0;
  const Affine& m = system.maps[map].affine;
  const double det = m.a * m.d - m.b * m.c;
  const Point before{(m.d * (x.x - m.e) - m.b * (x.y - m.f)) / det, (m.a * (x.y - m.f) - m.c * (x.x - m.e)) / det};
  if (norm(before) > disc.radius)
    return (std::log(disc.radius) - std::log(norm(x))) / (std::log(norm(before)) - std::log(norm(x)));
  double most = 0;
  for (int i = 0; i < std::ssize(system.maps) && most < cap - 1; ++i) {
    if (may_follow(system, i, map)) most = std::max(most, escape_time(system, disc, before, i, cap - 1));
  }
  return 1 + most;
}

}  // namespace

Point variation(const std::string& name, Point p, int k, double power, double dist) {
  using std::cos, std::sin, std::numbers::pi;
  const auto [x, y] = p;
  const double r = std::hypot(x, y);
  const double t = std::atan2(x, y);
  if (name == "linear") return p;
  if (name == "sinusoidal") return {sin(x), sin(y)};
  if (name == "spherical") return {x / (r * r), y / (r * r)};
  if (name == "swirl") return {x * sin(r * r) - y * cos(r * r), x * cos(r * r) + y * sin(r * r)};
  if (name == "horseshoe") return {(x * x - y * y) / r, 2 * x * y / r};
  if (name == "polar") return {t / pi, r - 1};
  if (name == "handkerchief") return {r * sin(t + r), r * cos(t - r)};
  if (name == "heart") return {r * sin(t * r), -r * cos(t * r)};
  if (name == "disc") return {t / pi * sin(pi * r), t / pi * cos(pi * r)};
  if (name == "spiral") return {(cos(t) + sin(r)) / r, (sin(t) - cos(r)) / r};
  if (name == "hyperbolic") return {sin(t) / r, r * cos(t)};
  if (name == "diamond") return {sin(t) * cos(r), cos(t) * sin(r)};
  if (name == "eyefish") return {2 * x / (r + 1), 2 * y / (r + 1)};
  if (name == "bubble") return {4 * x / (r * r + 4), 4 * y / (r * r + 4)};
  std::complex<double> z;
  if (name == "sinh") {
    z = std::sinh(std::complex(x, y));
  } else if (name == "julia") {
    z = std::polar(std::sqrt(r), t / 2 + k * pi);
  } else if (name == "julian") {
    z = std::polar(std::pow(r, dist / power), (std::atan2(y, x) + 2 * pi * k) / power);
  } else {
    throw std::invalid_argument("no reference for the variation " + name);
  }
  return {z.real(), z.imag()};
}

Point random_image(const ifs::System& system, std::size_t index, Point p, std::mt19937_64& random) {
  const ifs::Map& map = system.maps[index];
  const bool affine_first = system.order == ifs::Order::affine_first;
  if (affine_first) p = map.affine(p);
  Point sum;
  for (const auto& [name, weight] : map.variations) {
    const int k = static_cast<int>(uniform(random, 0, name == "julia" ? 2 : std::abs(map.julian_power)));
    const Point value = variation(name, p, k, map.julian_power, map.julian_dist);
    sum = {sum.x + weight * value.x, sum.y + weight * value.y};
  }
  if (!map.variations.empty()) p = sum;
  if (!affine_first) p = map.affine(p);
  return p;
}

void orbit(const ifs::System& system, int points, const std::function<void(Point)>& visit) {
  const int count = static_cast<int>(system.maps.size());
  std::vector<std::vector<double>> sums(count);
  for (int i = 0; i < count; ++i) {
    double sum = 0;
    for (int j = 0; j < count; ++j) sums[i].push_back(sum += may_follow(system, i, j) ? system.maps[j].probability : 0);
  }
  std::mt19937_64 random(7);
  Point p{0.1, 0.2};
  std::size_t index = 0;
  for (int step = -1000; step < points; ++step) {
    index = std::ranges::upper_bound(sums[index], uniform(random, 0, sums[index].back())) - sums[index].begin();
    p = random_image(system, index, p, random);
    if (step >= 0) visit(p);
  }
}

double span_of_measure(const ifs::System& system) {
  std::array<std::vector<double>, 2> coordinates;
  orbit(system, 50000, [&](Point p) {
    coordinates[0].push_back(p.x);
    coordinates[1].push_back(p.y);
  });
  double span = 0;
  for (std::vector<double>& values : coordinates) {
    std::ranges::sort(values);
    span = std::max(span, values.end()[-50] - values[50]);
  }
  return span / ifs::default_view(system).box().width();
}

std::ptrdiff_t pixel_of(Point p, const ifs::View& view) {
  const ifs::Box& box = view.box();
  const double column = std::floor((p.x - box.xmin) / box.width() * view.size().width);
  const double row = std::floor((box.ymax - p.y) / box.height() * view.size().height);
  if (!(column >= 0 && row >= 0 && column < view.size().width && row < view.size().height)) return -1;
  return static_cast<std::ptrdiff_t>(row * view.size().width + column);
}

std::vector<float> orbit_hits(const ifs::System& system, const ifs::View& view, int points) {
  std::vector<float> hits(pixels_in(view));
  orbit(system, points, [&](Point p) {
    if (const auto pixel = pixel_of(p, view); pixel >= 0) ++hits[pixel];
  });
  return hits;
}

Truth subdivide(const ifs::System& system, const ifs::View& view) {
  const auto anchors = points_of_parts(system);
  const ifs::Box whole = ifs::default_view(system).box();
  const double diameter = std::hypot(whole.width(), whole.height());
  const ifs::Box& box = view.box();
  const double finest = box.width() / view.size().width / 8;
  Truth truth{Mask(pixels_in(view)), Mask(pixels_in(view))};
  const auto mark = [&](Mask& mask, Point p) {
    if (const auto pixel = pixel_of(p, view); pixel >= 0) mask[pixel] = 1;
  };
  std::vector<std::pair<Affine, int>> open{{Affine{}, -1}};
  while (!open.empty()) {
    const auto [outer, innermost] = open.back();
    open.pop_back();
    for (int i = 0; i < std::ssize(system.maps); ++i) {
      if (!anchors[i] || (innermost >= 0 && !may_follow(system, i, innermost))) continue;
      const Point p = outer(anchors[i].value_or(Point{}));
      const Affine m = compose(outer, system.maps[i].affine);
      const double across = diameter * std::sqrt(m.a * m.a + m.b * m.b);
      const double up = diameter * std::sqrt(m.c * m.c + m.d * m.d);
      if (p.x + across < box.xmin || p.x - across > box.xmax || p.y + up < box.ymin || p.y - up > box.ymax) continue;
      if (std::max(across, up) > finest) {
        open.emplace_back(m, i);
        continue;
      }
      mark(truth.touched, p);
      for (const double dx : {-across, across}) {
        for (const double dy : {-up, up}) mark(truth.possible, {p.x + dx, p.y + dy});
      }
    }
  }
  return truth;
}

std::vector<float> escape_times(const ifs::System& system, const ifs::View& view, const ifs::Disc& disc, int cap) {
  std::vector<float> times;
  const double pixel = view.box().width() / view.size().width;
  for (int row = 0; row < view.size().height; ++row) {
    for (int column = 0; column < view.size().width; ++column) {
      const Point x{view.box().xmin + (column + 0.5) * pixel, view.box().ymax - (row + 0.5) * pixel};
      double most = 0;
      for (int map = 0; map < std::ssize(system.maps); ++map)
        most = std::max(most, escape_time(system, disc, x, map, cap));
      times.push_back(static_cast<float>(most));
    }
  }
  return times;
}

double share_near(const Mask& mask, const Mask& other, const ifs::View& view, int reach) {
  const int width = view.size().width;
  const int height = view.size().height;
  double matched = 0;
  for (int i = 0; i < width * height; ++i) {
    bool found = false;
    for (int y = i / width - reach; mask[i] != 0 && y <= i / width + reach; ++y) {
      for (int x = i % width - reach; x <= i % width + reach; ++x) {
        found = found || (x >= 0 && y >= 0 && x < width && y < height && other[y * width + x] != 0);
      }
    }
    matched += found ? 1 : 0;
  }
  return matched / count(mask);
}

Mask mask_of(const std::vector<float>& hits) {
  Mask mask(hits.size());
  std::ranges::transform(hits, mask.begin(), [](float value) { return value > 0 ? 1 : 0; });
  return mask;
}

double count(const Mask& mask) { return std::accumulate(mask.begin(), mask.end(), 0.0); }

double histogram_distance(const std::vector<float>& first, const std::vector<float>& second, const ifs::View& view) {
  const double first_total = std::accumulate(first.begin(), first.end(), 0.0);
  const double second_total = std::accumulate(second.begin(), second.end(), 0.0);
  const int width = view.size().width;
  std::map<std::pair<int, int>, double> blocks;
  for (int i = 0; i < std::ssize(first); ++i)
    blocks[{i % width / 8, i / width / 8}] += first[i] / first_total - second[i] / second_total;
  double distance = 0;
  for (const auto& [place, difference] : blocks) distance += std::abs(difference) / 2;
  return distance;
}

}  // namespace test
