#include "scene/mesh_inverse.hpp"

#include <numbers>

#include "base/polygon.hpp"

namespace ifs {
namespace {

constexpr int buckets_across = 128;
/// For a whole system, before any is split; each split of all would make four times as many.
constexpr double first_triangles = 60000;
constexpr int most_squares_across = 64;
constexpr int max_splits = 3;
/// A torn triangle is split further, to narrow the gap that it leaves; but only so many of those from each first one.
constexpr int max_splits_of_tears = 4;
constexpr int max_tears = 400;
/// Far out, a map such as swirl folds the plane thousands of times. Only the folds from nearest the attractor are kept.
constexpr int max_facets_in_bucket = 256;
/// The mesh reaches this many times as far as the domain, so that a point that escapes has a place to escape to.
constexpr double mesh_reach = 2.5;
/// In samples of the whole attractor's picture; a close-up cannot be helped.
constexpr double straightness = 0.5;
constexpr double finest_picture = 2048;
/// Triangles are widened by the tolerance, and with a larger one they would overlap many deep.
constexpr double coarsest_picture = 128;

/// From -1 to 1, even over the inner three quarters, which become the domain, and ever coarser beyond.
double spread(double place) {
  constexpr double even = 0.75;
  const double size = std::abs(place);
  return std::copysign(size <= even ? size / even : std::pow(mesh_reach, (size - even) / (1 - even)), place);
}

Affine from_weights(const Triangle& t) {
  return {t[1].x - t[0].x, t[2].x - t[0].x, t[1].y - t[0].y, t[2].y - t[0].y, t[0].x, t[0].y};
}

std::array<float, 6> in_floats(const Affine& m) {
  std::array<float, 6> floats{};
  std::ranges::transform(std::array{m.a, m.b, m.c, m.d, m.e, m.f}, floats.begin(),
                         [](double value) { return static_cast<float>(std::clamp(value, -1e30, 1e30)); });
  return floats;
}

Point applied(const std::array<float, 6>& m, Point p) { return Affine{m[0], m[1], m[2], m[3], m[4], m[5]}(p); }

}  // namespace

MeshInverse::MeshInverse(const Scene& scene, int map, const Box& domain, int all_branches)
    : model_(scene.model),
      map_(map),
      domain_(domain),
      tolerance_(straightness * std::clamp(scene.sample_size(), longer_side(domain) / finest_picture,
                                           longer_side(domain) / coarsest_picture)),
      to_bucket_(scaling(buckets_across / longer_side(domain)) * translation({-domain.xmin, -domain.ymin})),
      buckets_(std::size_t{buckets_across} * buckets_across) {
  const int squares =
      std::clamp(static_cast<int>(std::sqrt(first_triangles / 2 / all_branches)), 2, most_squares_across);
  const auto corner = [&](int i, int j) {
    return domain.center() +
           0.5 * Point{domain.width() * spread(2.0 * i / squares - 1), domain.height() * spread(2.0 * j / squares - 1)};
  };
  for (int branch = 0; branch < model_.maps[map].branches; ++branch) {
    for (int k = 0; k < 2 * squares * squares; ++k) {
      const int i = k / 2 % squares;
      const int j = k / 2 / squares;
      const Triangle source{corner(i + k % 2, j + k % 2), corner(i + 1, j), corner(i, j + 1)};
      Triangle image;
      std::ranges::transform(source, image.begin(), [&](Point p) { return model_.apply(map, p, branch); });
      tears_left_ = overlaps(box_of(source), domain) ? max_tears : 0;
      // Beyond the domain only a residue depends on the mesh.
      add(source, image, branch, overlaps(box_of(source), grown(domain, -1e-9)) ? max_splits : 1);
    }
  }
  const auto remoteness = [&, seed = model_.seeds[0].point()](std::uint32_t facet) {
    return length_squared(applied(facets_[facet].to_source, {}) - seed);
  };
  for (std::vector<std::uint32_t>& bucket : buckets_) {
    if (std::ssize(bucket) <= max_facets_in_bucket) continue;
    std::ranges::nth_element(bucket, bucket.begin() + max_facets_in_bucket, {}, remoteness);
    bucket.resize(max_facets_in_bucket);
  }
}

void MeshInverse::add(const Triangle& source, const Triangle& image, int branch, int splits_left) {
  Triangle middles;
  Triangle bent;
  double bend = 0;
  for (int i = 0; i < 3; ++i) {
    middles[i] = 0.5 * (source[i] + source[(i + 1) % 3]);
    bent[i] = model_.apply(map_, middles[i], branch);
    bend = std::max(length(bent[i] - 0.5 * (image[i] + image[(i + 1) % 3])), bend);
  }
  const Box box = box_of(image);
  if (!overlaps(grown(box, 2 * bend), domain_)) return;
  if (bend <= tolerance_) return keep(source, image, branch);
  // Across a cut, a midpoint lands at one end of its edge, half the edge from where it should.
  const bool torn = bend >= longer_side(box) / 8;
  if (splits_left <= 0 && !torn) return keep(source, image, branch);
  if (splits_left <= 0 && (splits_left == -max_splits_of_tears || --tears_left_ < 0)) return;
  for (int i = 0; i < 3; ++i)
    add({source[i], middles[i], middles[(i + 2) % 3]}, {image[i], bent[i], bent[(i + 2) % 3]}, branch, splits_left - 1);
  add(middles, bent, branch, splits_left - 1);
}

void MeshInverse::keep(const Triangle& source, const Triangle& image, int branch) {
  // Where a neighbour was split and this was not, a crack opens, so each edge is moved out by the tolerance.
  const Affine to_weights = inverse(from_weights(image));
  if (!std::isfinite(to_weights.e + to_weights.f)) return;
  const auto slack = [&](Point gradient) { return static_cast<float>(std::min(tolerance_ * length(gradient), 0.5)); };
  const Point first{to_weights.a, to_weights.b};
  const Point second{to_weights.c, to_weights.d};
  const Affine from_bucket = inverse(to_bucket_);
  const double radius = from_bucket.a / std::numbers::sqrt2 + tolerance_;
  const std::array margins{radius * length(first + second), radius * length(first), radius * length(second)};
  const Box box = image_box(to_bucket_, grown(box_of(image), tolerance_));
  for (int row = bucket_along(box.ymin); row <= bucket_along(box.ymax); ++row) {
    for (int column = bucket_along(box.xmin); column <= bucket_along(box.xmax); ++column) {
      // A long, slanting triangle misses most of the squares of its box.
      const Point w = to_weights(from_bucket({column + 0.5, row + 0.5}));
      if (1 - w.x - w.y >= -margins[0] && w.x >= -margins[1] && w.y >= -margins[2])
        buckets_[row * buckets_across + column].push_back(static_cast<std::uint32_t>(facets_.size()));
    }
  }
  facets_.push_back({in_floats(to_weights),
                     in_floats(from_weights(source)),
                     {slack(first + second), slack(first), slack(second)},
                     branch});
}

int MeshInverse::bucket_along(double place) const {
  return place > 0 ? static_cast<int>(std::min(place, buckets_across - 1.0)) : 0;
}

void MeshInverse::add_preimages(Point p, Preimages& list) const {
  const auto first = std::ssize(list.found);
  const Point place = to_bucket_(p);
  for (const std::uint32_t index : buckets_[bucket_along(place.y) * buckets_across + bucket_along(place.x)]) {
    const Facet& facet = facets_[index];
    const Point w = applied(facet.to_weights, p);
    if (!(1 - w.x - w.y >= -facet.slack[0] && w.x >= -facet.slack[1] && w.y >= -facet.slack[2])) continue;
    // A point beside an edge is in both triangles, and needs only one of them.
    const Point source = applied(facet.to_source, w);
    const double size = std::abs(facet.to_source[0]) + std::abs(facet.to_source[1]);
    const bool inside = w.x >= 0 && w.y >= 0 && w.x + w.y <= 1;
    const auto twin = std::find_if(list.found.begin() + first, list.found.end(), [&](const auto& other) {
      return other.branch == facet.branch && length_squared(other.point - source) < size * size / 4;
    });
    if (twin == list.found.end()) {
      list.add(source, facet.branch);
    } else if (inside) {
      twin->point = source;
    }
  }
}

}  // namespace ifs
