#include "render/deterministic/tessellation.hpp"

namespace ifs {
namespace {

/// In samples: edges that bend less are drawn straight.
constexpr double max_mesh_bend = 0.5;

class Tessellator {
 public:
  Tessellator(const Scene& scene, const std::vector<Letter>& word, Raster& raster, int max_depth)
      : scene_(scene), word_(word), ink_(ink_of(label_of(scene, word))), raster_(raster), max_depth_(max_depth) {}

  /// An image that turns out thinner than a sample is drawn again, with the outlines of its parts.
  void draw(const std::vector<Triangle>& triangles) {
    for (const bool outlined : {false, true}) {
      outlined_ = outlined;
      for (const Triangle& t : triangles) draw(t, {image_of(t[0]), image_of(t[1]), image_of(t[2])}, 0);
      if (area_ >= std::max(4.0, longer_side(box_))) return;
    }
  }

 private:
  [[nodiscard]] Point image_of(Point p) const { return scene_.to_sample(apply_word(scene_.model, word_, p)); }

  void draw(const Triangle& source, const Triangle& image, int depth) {
    Triangle middles;
    Triangle bent;
    Box box = empty_box;
    double bend = 0;
    for (int i = 0; i < 3; ++i) {
      middles[i] = 0.5 * (source[i] + source[(i + 1) % 3]);
      bent[i] = image_of(middles[i]);
      bend += length(bent[i] - 0.5 * (image[i] + image[(i + 1) % 3]));
      box = including(including(box, image[i]), bent[i]);
    }
    // The midpoints of an S-shaped edge lie straight, so a large image is always cut a few times.
    const bool trusted = depth >= 3 || longer_side(box) < 2;
    if (trusted && !overlaps(grown(box, 2 * bend), scene_.frame())) return;
    if ((trusted && bend < max_mesh_bend) || depth == max_depth_) {
      // What is still far from straight lies across a branch cut or a pole, and must not be filled.
      if (bend < max_mesh_bend + longer_side(box) / 3 && longer_side(box) < 1e100) {
        area_ += std::abs(cross(image[1] - image[0], image[2] - image[0])) / 2;
        box_ = including(box_, image[0]);
        return outlined_ ? raster_.draw(image, ink_) : raster_.fill(image, ink_);
      }
      for (const Point& p : bent) raster_.draw({&p, 1}, ink_);
      return;
    }
    for (int i = 0; i < 3; ++i) {
      // The neighbour across a straight edge may not be cut, and would leave a crack.
      const Triangle sliver{image[i], bent[i], image[(i + 1) % 3]};
      if (trusted && length(sliver[1] - 0.5 * (sliver[0] + sliver[2])) < max_mesh_bend) raster_.fill(sliver, ink_);
      if (source[i] == middles[i] && source[i] == middles[(i + 2) % 3]) continue;
      draw({source[i], middles[i], middles[(i + 2) % 3]}, {image[i], bent[i], bent[(i + 2) % 3]}, depth + 1);
    }
    if (cross(source[1] - source[0], source[2] - source[0]) != 0) draw(middles, bent, depth + 1);
  }

  const Scene& scene_;
  const std::vector<Letter>& word_;
  Ink ink_;
  Raster& raster_;
  int max_depth_;
  bool outlined_ = false;
  double area_ = 0;
  Box box_ = empty_box;
};

}  // namespace

std::vector<Triangle> triangles_of(const Polygon& shape) {
  // The polygon is cut into slabs at the heights of its vertices.
  std::vector<double> heights(shape.size());
  std::ranges::transform(shape, heights.begin(), &Point::y);
  std::ranges::sort(heights);
  std::vector<Triangle> triangles;
  for (std::size_t slab = 0; slab + 1 < heights.size() && shape.size() > 3; ++slab) {
    const double low = heights[slab];
    const double high = heights[slab + 1];
    std::vector<std::array<Point, 2>> edges;
    for (std::size_t i = 0; i < shape.size() && low < high; ++i) {
      const Point from = shape[i];
      const Point to = shape[(i + 1) % shape.size()];
      if ((from.y <= low) != (to.y <= low))
        edges.push_back({Point{x_at(from, to, low), low}, Point{x_at(from, to, high), high}});
    }
    std::ranges::sort(edges, {}, [](const auto& edge) { return edge[0].x + edge[1].x; });
    for (std::size_t i = 0; i + 1 < edges.size(); i += 2) {
      triangles.push_back({edges[i][0], edges[i + 1][0], edges[i + 1][1]});
      triangles.push_back({edges[i][0], edges[i + 1][1], edges[i][1]});
    }
  }
  if (triangles.empty()) triangles.push_back({shape[0], shape[shape.size() / 2], shape.back()});
  return triangles;
}

void draw_bent(const Scene& scene, const std::vector<Letter>& word, const std::vector<Triangle>& triangles,
               int max_depth, Raster& raster) {
  Tessellator(scene, word, raster, max_depth).draw(triangles);
}

}  // namespace ifs
