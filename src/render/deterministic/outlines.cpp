#include "render/deterministic/outlines.hpp"

#include "ifs/error.hpp"
#include "render/deterministic/shape_bounds.hpp"
#include "render/deterministic/words.hpp"
#include "scene/obstacles.hpp"

namespace ifs {
namespace {

/// About 20 MB, beyond which editors and plotters give up.
constexpr double max_outlines = 300000;
constexpr double max_vertices = 3e6;
constexpr double max_steps = 2e8;
/// In samples: an edge is halved until it bends less than this.
constexpr double max_edge_bend = 0.05;
/// The midpoint of an S-shaped edge lies straight, so it is always halved a few times.
constexpr int least_halvings = 3;
constexpr int most_halvings = 14;
/// In samples: what is still this long after them lies across a cut or a pole.
constexpr double torn_edge = 8;

/// The image of an outline under a nonlinear word, in the parts that it is torn into.
class BentOutline {
 public:
  BentOutline(const Scene& scene, const std::vector<Letter>& word, const Polygon& shape) : scene_(scene), word_(word) {
    parts.push_back({image_of(shape[0])});
    for (std::size_t i = 0; i < (shape.size() > 2 ? shape.size() : shape.size() - 1); ++i)
      follow(shape[i], shape[(i + 1) % shape.size()], 0);
  }

  std::vector<Polygon> parts;

 private:
  [[nodiscard]] Point image_of(Point p) const { return scene_.to_sample(apply_word(scene_.model, word_, p)); }

  void follow(Point from, Point to, int halvings) {
    const Point start = parts.back().back();
    const Point end = image_of(to);
    const Point middle = 0.5 * (from + to);
    const double bend = length(image_of(middle) - 0.5 * (start + end));
    const bool matters =
        halvings < least_halvings || overlaps(grown(box_of(std::array{start, end}), 2 * bend), scene_.frame());
    const bool trusted = halvings >= least_halvings || length(end - start) + bend < 1;
    if ((!trusted || bend > max_edge_bend) && matters && halvings < most_halvings) {
      follow(from, middle, halvings + 1);
      return follow(middle, to, halvings + 1);
    }
    if (!(bend < torn_edge)) parts.emplace_back();
    parts.back().push_back(end);
  }

  const Scene& scene_;
  const std::vector<Letter>& word_;
};

}  // namespace

void for_each_outline(const Model& model, const View& view, const Deterministic& options,
                      const std::function<void(const Polygon&, double)>& found) {
  refuse(obstacle_to_marking(model));
  const Scene scene(model.final ? model.as_set() : model, {view}, options.part, options.trace,
                    {Trace::map, Trace::address});
  const Polygon shape = shape_in_model(scene.model, options.shape);
  const int iterations = options.iterations.value_or(0);
  const Words words(scene);
  const double count = words.count(iterations);
  const auto too_many = [] {
    return Error(
        "the SVG passes the limit of 300,000 shapes or 3,000,000 vertices; lower --iterations, or write a PNG");
  };
  if (count > max_outlines || count * static_cast<double>(shape.size()) * iterations > max_steps) throw too_many();
  double vertices = 0;
  words.visit(iterations, [&](const std::vector<Letter>& word) {
    if (std::ssize(word) < iterations) return true;
    std::vector<Polygon> parts{shape};
    if (scene.model.nonlinear) {
      parts = BentOutline(scene, word, shape).parts;
      if (parts.size() > 1 && shape.size() > 2)
        throw Error(
            "a cut or a pole of a map tears the shape, so it has no outline; use --shape segment, or write a PNG");
    } else {
      for (Point& p : parts[0]) p = scene.to_sample(apply_word(scene.model, word, p));
    }
    for (const Polygon& part : parts) {
      if ((vertices += static_cast<double>(part.size())) > max_vertices) throw too_many();
      const auto is_sound = [](Point p) { return length(p) < 1e15; };
      if (std::ranges::all_of(part, is_sound) && overlaps(box_of(part), scene.frame()))
        found(part, label_of(scene, word));
    }
    return true;
  });
}

}  // namespace ifs
