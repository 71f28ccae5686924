#include "ifs/view.hpp"

#include <fmt/format.h>

#include "base/limits.hpp"
#include "ifs/error.hpp"
#include "ifs/prepared.hpp"
#include "system/flame.hpp"
#include "system/model.hpp"

namespace ifs {
namespace {

/// On each side, as a share of the attractor.
constexpr double margin = 0.04;

/// An axis of symmetry would lie exactly between two pixels, and rounding would share its points out between them.
constexpr double off_center = 4e-6;

double rounding_error(const Box& box) {
  return std::numeric_limits<double>::epsilon() *
         std::max({std::abs(box.xmin), std::abs(box.xmax), std::abs(box.ymin), std::abs(box.ymax)});
}

}  // namespace

View::View(const Box& box, const Size& size) : box_(box), size_(size) {
  check_size(size);
  const double pixel = std::max(box.width() / size.width, box.height() / size.height);
  if (!(box.width() >= 0 && box.height() >= 0 && pixel < 1e295)) {
    throw Error("the view needs XMIN < XMAX and YMIN < YMAX, all finite");
  }
  if (!(pixel / size.supersample > std::max(rounding_error(box), 1e-300))) {
    throw Error("the view is too small for the precision of numbers there; lower --zoom or widen --view");
  }
  // A box that has the right shape but for rounding is kept, so that a view made from another's box is the same view.
  const Box wide = box_around(box.center(), pixel * size.width / 2, pixel * size.height / 2);
  const double aspect = static_cast<double>(size.width) / size.height;
  const double tolerance = 4 * rounding_error(wide);
  if (wide.width() - box.width() > tolerance * std::max(1.0, aspect)) box_ = {wide.xmin, box.ymin, wide.xmax, box.ymax};
  if (wide.height() - box.height() > tolerance * std::max(1.0, 1 / aspect)) {
    box_ = {box.xmin, wide.ymin, box.xmax, wide.ymax};
  }
}

View View::zoomed(Point center, double zoom) const {
  if (!(zoom > 0)) throw Error("the zoom must be above 0");
  return {box_around(center, box_.width() / 2 / zoom, box_.height() / 2 / zoom), size_};
}

View default_view(const System& system, const Size& size) { return PreparedSystem(system).default_view(size); }

View PreparedSystem::default_view(const Size& size) const {
  const Model& model = *model_;
  if (model.system.camera) return {frame_of(*model.system.camera), size};
  const Box box = model.extent().box;
  const double side = longer_side(box);
  const Point center = model.to_system(box.center() + side * off_center * Point{-1, 1});
  const double distance = std::max(std::abs(center.x), std::abs(center.y));
  if (side < 1e-12 || side * model.scale < 1e-11 * distance) {
    // A single point, or a set too small to resolve at its distance from the origin.
    const double half = side < 1e-12 ? std::max(1.0, 1e-6 * distance) : 1e-11 * distance;
    return {box_around(center + half * off_center * Point{-1, 1}, half, half), size};
  }
  const double half = (0.5 + margin) * model.scale;
  return {box_around(center, half * box.width(), half * box.height()), size};
}

}  // namespace ifs
