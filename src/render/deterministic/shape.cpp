#include "render/deterministic/shape.hpp"

#include "ifs/error.hpp"
#include "render/deterministic/tessellation.hpp"
#include "scene/obstacles.hpp"
#include "scene/zoom.hpp"

namespace ifs {
namespace {

/// In compositions of affine maps: about what the lattice would take, and in a close-up, which that would draw
/// coarsely, some seconds.
constexpr double work_per_sample = 30;
constexpr double least_work = 3e6;
constexpr double close_up_work = 2e8;
/// So many samples are filled, or so many vertices cut by a row, in the time of one composition.
constexpr double samples_per_composition = 64;
constexpr double crossings_per_composition = 8;
/// An image smaller than this, in samples, is drawn as one point.
constexpr double point_size = 0.5;
/// A mesh tears at a branch point, and takes thousands of steps for each word. It is kept for close-ups, for one step
/// without branches, and for the first images of a line, which has no inside for the lattice to keep whole.
constexpr double max_bent_words = 64;
constexpr int max_bending_depth = 10;

/// Throws Error if it cannot be drawn.
const Model& drawable(const Model& model) {
  refuse(obstacle_to_marking(model));
  return model.final ? model.as_set() : model;
}

}  // namespace

ShapeImages::ShapeImages(const Model& model, const Shot& shot, const Deterministic& options)
    : scene_(drawable(model), shot, options.part, options.trace, {Trace::map, Trace::address}),
      shape_(shape_in_model(scene_.model, options.shape)),
      bounds_(scene_.model, shape_) {}

Field ShapeImages::after(int iterations, const Progress& progress) {
  Field field = scene_.coverage_field();
  field.work.iterations = iterations;
  Canvas canvas(scene_, field);
  const auto draw = scene_.model.nonlinear ? &ShapeImages::draw_nonlinear : &ShapeImages::draw_affine;
  if (!(this->*draw)(iterations, canvas, field.work, progress)) {
    if (!lattice_) lattice_.emplace(scene_, shape_, bounds_.of_all());
    field.work.steps = lattice_->draw(iterations, canvas, progress);
    if (lattice_->is_coarse())
      field.warnings.emplace_back("the images of the shape are too many to follow into this close-up, so it is sparse");
  }
  canvas.finish();
  return field;
}

bool ShapeImages::draw_affine(int iterations, Canvas& canvas, Work& work, const Progress& progress) const {
  const Words words(scene_);
  // Calls `action(word, map, box)` for each word in view that is complete, or whose images are all within one point.
  // That returns whether to go on.
  const auto for_each_image = [&](auto action) {
    std::vector<Affine> composed{scene_.to_sample};
    bool going = true;
    words.visit(iterations, [&](const std::vector<Letter>& word) {
      if (!going) return false;
      const int depth = static_cast<int>(word.size());
      composed.resize(std::max(depth, 1));
      if (depth > 0) composed.push_back(composed.back() * scene_.model.maps[word.back().map].affine);
      const Box box = image_box(composed.back(), bounds_.after(iterations - depth));
      const bool in_view = overlaps(box, scene_.frame());
      const bool last = depth == iterations || (depth > 0 && longer_side(box) < point_size);
      going = action(word, composed.back(), in_view && last ? std::optional(box) : std::nullopt);
      return in_view && !last;
    });
    return going;
  };

  const double samples = static_cast<double>(scene_.samples());
  double allowed = is_close_up(scene_) ? close_up_work : least_work + work_per_sample * samples;
  std::uint64_t visits = 0;
  const bool affordable =
      for_each_image([&](const auto& /*word*/, const Affine& /*map*/, const std::optional<Box>& box) {
        ++visits;
        const double rows = box ? std::fmin(box->height(), scene_.rows) : 0;
        const double columns = box ? std::fmin(box->width(), scene_.columns) : 0;
        allowed -= 1 + rows * (static_cast<double>(shape_.size()) / crossings_per_composition +
                               columns / samples_per_composition);
        return allowed > 0;
      });
  if (!affordable && iterations > 0) return false;

  Raster raster(scene_, canvas);
  Polygon image(shape_.size());
  for_each_image([&](const std::vector<Letter>& word, const Affine& map, const std::optional<Box>& box) {
    if (++work.steps % 65536 == 0 && progress) progress(static_cast<double>(work.steps) / static_cast<double>(visits));
    if (!box) return true;
    const Ink ink = ink_of(label_of(scene_, word));
    if (std::ssize(word) < iterations) {
      canvas.dot(box->center(), ink);
    } else {
      std::ranges::transform(shape_, image.begin(), map);
      raster.draw(image, ink);
    }
    return true;
  });
  return true;
}

bool ShapeImages::draw_nonlinear(int iterations, Canvas& canvas, Work& work, const Progress& progress) const {
  const Words words(scene_);
  const std::vector<Triangle> triangles = triangles_of(shape_);
  const double count = words.count(iterations);
  // Each triangle is quartered at least once, and each of its points goes through the whole word.
  const double cost = 4 * count * static_cast<double>(triangles.size()) * std::max(iterations, 1);
  const bool one_valued = std::ranges::all_of(scene_.model.maps, [](const Transform& t) { return t.branches == 1; });
  const bool keeps_whole = shape_.size() <= 2 || (one_valued && iterations == 1);
  const bool few = (count <= max_bent_words && iterations <= max_bent_words && keeps_whole) || is_close_up(scene_);
  if (iterations > 0 && (!few || cost > close_up_work)) return false;
  const int max_depth = std::min(max_bending_depth, static_cast<int>(std::log2(4 * close_up_work / cost) / 2));
  Raster raster(scene_, canvas);
  words.visit(iterations, [&](const std::vector<Letter>& word) {
    if (std::ssize(word) < iterations) return true;
    draw_bent(scene_, word, triangles, max_depth, raster);
    if (progress) progress(static_cast<double>(work.steps + 1) / count);
    ++work.steps;
    return true;
  });
  return true;
}

int useful_shape_iterations(const Model& model, const Size& size, double zoom) {
  // Under a slow or nonlinear map the pictures change too little from one to the next to be worth more.
  constexpr double slowest_shown = 0.75;
  constexpr int for_nonlinear = 12;
  if (model.nonlinear) return for_nonlinear;
  const double samples = std::max(size.width, size.height) * size.supersample * std::max(zoom, 1.0);
  const double ratio = std::clamp(model.least_contracting().contraction, 1e-3, slowest_shown);
  return std::max(1, static_cast<int>(std::ceil(std::log(samples) / -std::log(ratio))));
}

}  // namespace ifs
