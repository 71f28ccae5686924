// Algorithm 1 to the letter, except that the N^M sets are visited depth first and never held in memory.
#include "render/deterministic/shape.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ifs/error.hpp"
#include "render/deterministic/raster.hpp"

namespace ifs {
namespace {

using Polygon = std::vector<Point>;
using Triangle = std::array<Point, 3>;

/// About ten seconds' work, in compositions.
constexpr double max_work = 2e8;

struct Letter {
  int map;
  int branch;
};

/// Visits the compositions that the graph allows, outermost map first.
class Words {
 public:
  explicit Words(const Scene& scene)
      : scene_(scene), predecessors_(scene.model.predecessors()), roots_(scene.outermost_maps()) {}

  /// The number of words of this length; beyond `max_work`, any number that large.
  [[nodiscard]] double count(int length) const {
    std::vector<double> below(predecessors_.count(), 1);
    const auto sum = [&](const std::vector<int>& maps) {
      double total = 0;
      for (const int map : maps) total += scene_.model.maps[map].branches * below[predecessors_.set_of[map]];
      return total;
    };
    for (int i = 1; i < length && sum(roots_) <= max_work; ++i) {
      std::vector<double> next(below.size());
      std::ranges::transform(predecessors_.sets, next.begin(),
                             [&](const auto& set) { return std::min(sum(set), 1e100); });
      if (next == below) break;
      below = std::move(next);
    }
    return length == 0 ? 1 : sum(roots_);
  }

  /// Calls `enter(word)` for each word and each of its beginnings; if that returns false, its extensions are skipped.
  void visit(int length, auto enter) const {
    std::vector<Letter> word;
    std::vector<std::size_t> places;
    const auto choices = [&](std::size_t depth) -> const std::vector<int>& {
      return depth == 0 ? roots_ : predecessors_.of(word[depth - 1].map);
    };
    do {
      if (enter(word) && std::ssize(word) < length) {
        word.push_back({choices(word.size())[0], 0});
        places.push_back(0);
        continue;
      }
      while (!word.empty() && ++word.back().branch == scene_.model.maps[word.back().map].branches) {
        const std::vector<int>& siblings = choices(word.size() - 1);
        if (++places.back() < siblings.size()) {
          word.back() = {siblings[places.back()], 0};
          break;
        }
        word.pop_back();
        places.pop_back();
      }
    } while (!word.empty());
  }

 private:
  const Scene& scene_;
  const SetFamily& predecessors_;
  std::vector<int> roots_;
};

Error too_many(int iterations) {
  return Error{fmt::format(
      "--iterations {} makes too many images of the shape; lower it, or leave out --shape to draw the limit",
      iterations)};
}

/// A box that holds the shape's images under every composition; huge if the maps do not all contract.
Box box_of_all_images(const Model& model, const Polygon& shape) {
  const Point center = model.seeds[0].point();
  double radius = 0;
  for (const Point p : shape) radius = std::max(radius, length(p - center));
  for (const Transform& t : model.maps) {
    radius = std::max(radius, t.contraction < 1 ? length(t.affine(center) - center) / (1 - t.contraction) : 1e100);
  }
  return box_around(center, radius, radius);
}

void draw_affine(const Scene& scene, const Polygon& shape, int iterations, Raster& raster, Work& work,
                 const Progress& progress) {
  const Words words(scene);
  const Box everything = box_of_all_images(scene.model, shape);
  Box around_shape = empty_box;
  for (const Point p : shape) around_shape = including(around_shape, p);
  std::vector<Affine> composed(iterations + 1, scene.to_sample);
  const auto for_each_word = [&](auto action) {
    words.visit(iterations, [&](const std::vector<Letter>& word) {
      const std::size_t depth = word.size();
      if (depth > 0) composed[depth] = composed[depth - 1] * scene.model.maps[word.back().map].affine;
      action(word, composed[depth]);
      return !(everything.width() < 1e99) || overlaps(image_box(composed[depth], everything), scene.frame());
    });
  };

  // In a close-up most words are pruned, so the work is counted in a dry run.
  const bool sees_all = std::ranges::all_of(scene.model.seeds, [&](const OrbitPoint& seed) {
    return contains(scene.frame(), scene.to_sample(seed.point()));
  });
  if (sees_all && words.count(iterations) > max_work) throw too_many(iterations);
  double cost = 0;
  for_each_word([&](const std::vector<Letter>& word, const Affine& map) {
    ++work.steps;
    cost += 0.5;
    if (std::ssize(word) == iterations) {
      const Box box = image_box(map, around_shape);
      const double rows = std::fmin(box.height(), scene.rows);
      cost += (1 + rows) * static_cast<double>(shape.size()) / 8 + rows * std::fmin(box.width(), scene.columns) / 64;
    }
    if (cost > max_work) throw too_many(iterations);
  });

  Polygon image(shape.size());
  std::uint64_t done = 0;
  for_each_word([&](const std::vector<Letter>& word, const Affine& map) {
    if (++done % 65536 == 0 && progress) progress(static_cast<double>(done) / static_cast<double>(work.steps));
    if (std::ssize(word) < iterations) return;
    std::ranges::transform(shape, image.begin(), map);
    raster.draw(image, word.empty() ? 0 : word[0].map);
  });
}

/// Cuts a polygon into slabs at the heights of its vertices. A point or a segment becomes one flat triangle.
std::vector<Triangle> triangles_of(const Polygon& shape) {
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

/// Draws the image of a triangle under a nonlinear word, quartering it until the edges of the parts are straight.
class Tessellator {
 public:
  Tessellator(const Scene& scene, const std::vector<Letter>& word, Raster& raster, int max_depth)
      : scene_(scene), word_(word), raster_(raster), max_depth_(max_depth) {}

  /// An image that turns out thinner than a sample is drawn again, with the outlines of its parts.
  void draw(const std::vector<Triangle>& triangles) {
    for (const bool outlined : {false, true}) {
      outlined_ = outlined;
      for (const Triangle& t : triangles) draw(t, {image_of(t[0]), image_of(t[1]), image_of(t[2])}, 0);
      if (area_ >= std::max(4.0, longer_side(box_))) return;
    }
  }

 private:
  [[nodiscard]] Point image_of(Point p) const {
    for (auto letter = word_.rbegin(); letter != word_.rend(); ++letter)
      p = scene_.model.apply(letter->map, p, letter->branch);
    return scene_.to_sample(p);
  }

  void draw(const Triangle& source, const Triangle& image, int depth) {
    const int map = word_.empty() ? 0 : word_[0].map;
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
    if ((trusted && bend < 0.5) || depth == max_depth_) {
      // What is still far from straight lies across a branch cut or a pole, and must not be filled.
      if (bend < 0.5 + longer_side(box) / 3 && longer_side(box) < 1e100) {
        area_ += std::abs(cross(image[1] - image[0], image[2] - image[0])) / 2;
        box_ = including(box_, image[0]);
        return outlined_ ? raster_.draw(image, map) : raster_.fill(image, map);
      }
      for (const Point& p : bent) raster_.draw({&p, 1}, map);
      return;
    }
    for (int i = 0; i < 3; ++i) {
      // The neighbour across a straight edge may not be cut, and would leave a crack.
      const Triangle sliver{image[i], bent[i], image[(i + 1) % 3]};
      if (trusted && length(sliver[1] - 0.5 * (sliver[0] + sliver[2])) < 0.5) raster_.fill(sliver, map);
      if (source[i] == middles[i] && source[i] == middles[(i + 2) % 3]) continue;
      draw({source[i], middles[i], middles[(i + 2) % 3]}, {image[i], bent[i], bent[(i + 2) % 3]}, depth + 1);
    }
    if (cross(source[1] - source[0], source[2] - source[0]) != 0) draw(middles, bent, depth + 1);
  }

  const Scene& scene_;
  const std::vector<Letter>& word_;
  Raster& raster_;
  int max_depth_;
  bool outlined_ = false;
  double area_ = 0;
  Box box_ = empty_box;
};

void draw_nonlinear(const Scene& scene, const Polygon& shape, int iterations, Raster& raster, Work& work,
                    const Progress& progress) {
  const Words words(scene);
  const std::vector<Triangle> triangles = triangles_of(shape);
  const double count = words.count(iterations);
  const double cost = 4 * count * static_cast<double>(triangles.size()) * std::max(iterations, 1);
  if (cost > max_work) throw too_many(iterations);
  const int max_depth = std::min(10, static_cast<int>(std::log2(4 * max_work / cost) / 2));
  words.visit(iterations, [&](const std::vector<Letter>& word) {
    if (std::ssize(word) < iterations) return true;
    Tessellator(scene, word, raster, max_depth).draw(triangles);
    if (++work.steps % 256 == 0 && progress) progress(static_cast<double>(work.steps) / count);
    return true;
  });
}

Polygon in_model(const Model& model, Polygon shape) {
  for (Point& p : shape) p = model.to_model(p);
  if (std::ranges::any_of(shape, [](Point p) { return !(length(p) < 1e50); }))
    throw Error("--shape lies too far from the attractor");
  return shape;
}

}  // namespace

Field draw_shape_images(const Scene& scene, const std::vector<Point>& shape, int iterations, const Progress& progress) {
  if (iterations > 1000000) throw too_many(iterations);
  Field field = scene.coverage_field();
  field.work.iterations = iterations;
  Canvas canvas(scene, field);
  Raster raster(scene, canvas);
  (scene.model.nonlinear ? draw_nonlinear : draw_affine)(scene, in_model(scene.model, shape), iterations, raster,
                                                         field.work, progress);
  canvas.finish();
  return field;
}

int useful_shape_iterations(const Model& model, const View& view, const std::vector<Point>& shape) {
  const Scene scene(model, view, {}, Trace::none, {});
  const Words words(scene);
  double size = longer_side(scene.frame());
  for (const Point p : in_model(scene.model, shape))
    size = std::max(size, length(scene.to_sample(p) - scene.frame().center()));
  int iterations = 1;
  while (iterations < 99 && words.count(iterations + 1) < (scene.model.nonlinear ? 1e4 : 1e6) &&
         (scene.model.nonlinear || size * std::pow(scene.model.least_contracting().contraction, iterations) > 1)) {
    ++iterations;
  }
  return iterations;
}

}  // namespace ifs
