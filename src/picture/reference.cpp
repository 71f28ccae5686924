// Every point that is plotted here is a point of the attractor, so a reference can miss a pixel but never invent one.
#include "picture/reference.hpp"

#include <fmt/format.h>

#include "base/parallel.hpp"
#include "scene/scene.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

/// Pieces are split down to this share of a pixel, if that can be done in some seconds.
constexpr int finest_share = 64;
constexpr double compositions_per_pixel = 200;
constexpr double least_compositions = 3e7;
/// Only a piece over at most so many pixels is checked for having nothing left to add.
constexpr int max_checked_pixels = 256;
/// An orbit's points, each plotted with its images under every map, which reaches the rare parts sooner.
constexpr double plots_per_pixel = 400;
constexpr double least_plots = 2e7;
constexpr double most_plots = 2e9;
constexpr int orbits = 16;

class Plot {
 public:
  explicit Plot(const Scene& scene) : scene_(scene), mask_(scene.samples()) {}

  void dot(Point p) {
    if (p.x >= 0 && p.y >= 0 && p.x < scene_.columns && p.y < scene_.rows)
      std::atomic_ref(mask_[scene_.index(static_cast<int>(p.x), static_cast<int>(p.y))])
          .store(1, std::memory_order_relaxed);
  }

  /// Whether a piece in this box could touch a pixel that is not yet marked.
  [[nodiscard]] bool may_add(const Box& box) const {
    const Box part = intersection(box, {0, 0, scene_.columns - 0.5, scene_.rows - 0.5});
    if (!overlaps(box, scene_.frame())) return false;
    if ((part.width() + 1) * (part.height() + 1) > max_checked_pixels) return true;
    for (int row = static_cast<int>(part.ymin); row <= part.ymax && row < scene_.rows; ++row) {
      for (int column = static_cast<int>(part.xmin); column <= part.xmax && column < scene_.columns; ++column) {
        if (mask_[scene_.index(column, row)] == 0) return true;
      }
    }
    return false;
  }

  std::vector<std::uint8_t> take() { return std::move(mask_); }

 private:
  const Scene& scene_;
  std::vector<std::uint8_t> mask_;
};

/// Plots a point of each piece, and splits it until it is `size` pixels across. Returns false if `allowed` runs out.
bool subdivide(const Scene& scene, double size, Plot& plot, double& allowed) {
  const Model& model = scene.model;
  const SetFamily& predecessors = model.predecessors();
  const Box& whole = model.enclosure().box();
  const std::vector<Point> known = points_of_sets(model, predecessors, whole.center());
  std::vector<std::pair<Affine, int>> pieces;
  for (const int map : scene.outermost_maps()) pieces.emplace_back(scene.to_sample * model.maps[map].affine, map);
  for (; !pieces.empty() && allowed > 0; --allowed) {
    const auto [to_pixel, innermost] = pieces.back();
    pieces.pop_back();
    plot.dot(to_pixel(known[predecessors.set_of[innermost]]));
    const Box box = image_box(to_pixel, whole);
    if (longer_side(box) <= size || !plot.may_add(box)) continue;
    for (const int map : predecessors.of(innermost)) pieces.emplace_back(to_pixel * model.maps[map].affine, map);
  }
  return pieces.empty();
}

/// Returns the number of points.
double plot_orbits(const Scene& scene, Plot& plot) {
  const Model& model = scene.model;
  const double plots = std::clamp(plots_per_pixel * static_cast<double>(scene.samples()), least_plots, most_plots) /
                       (model.nonlinear ? 4 : 1);
  parallel_for(orbits, [&](std::size_t stream) {
    Random random(0x5EED, stream);
    Orbit orbit(model, Random(random.bits()));
    for (double left = plots / orbits; left > 0; --left) {
      const OrbitPoint& at = orbit.next();
      for (const int map : model.graph.successors.of(at.map)) {
        for (int branch = 0; scene.draws(map) && branch < model.maps[map].branches; ++branch, --left) {
          const Point3 in_space = transformed(model.maps[map].spatial, at.position);
          plot.dot(scene.to_sample(
              model.spatial
                  ? Point{in_space[0], in_space[1]}
                  : model.apply(map, at.point(),
                                model.maps[map].random ? model.maps[map].blend.pick_branch(random.bits32()) : branch)));
        }
      }
    }
  });
  return plots;
}

}  // namespace

Reference render_reference(const PreparedSystem& system, const View& view, std::optional<int> part) {
  const Scene scene(system.model().as_set(), {View(view.box(), {view.size().width, view.size().height})}, part,
                    Trace::none, {});
  Plot plot(scene);
  double allowed = std::max(least_compositions, compositions_per_pixel * static_cast<double>(scene.samples()));
  int share = 0;
  for (int finer = 1; !scene.model.obstacle_to_enclosing() && finer <= finest_share; finer *= 4) {
    if (!subdivide(scene, 1.0 / finer, plot, allowed)) break;
    share = finer;
  }
  std::string method = share > 0 ? fmt::format("a point of every piece down to 1/{} of a pixel", share) : "";
  if (share < finest_share)
    method += fmt::format("{}plain orbits of {:.2g} points", share > 0 ? ", and " : "", plot_orbits(scene, plot));
  return {plot.take(), method};
}

}  // namespace ifs
