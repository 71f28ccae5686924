#include "animation/motions.hpp"

#include <fmt/format.h>

#include "animation/morph.hpp"
#include "base/parallel.hpp"
#include "base/random.hpp"
#include "picture/framing.hpp"
#include "render/run.hpp"
#include "system/flame.hpp"
#include "system/model.hpp"

namespace ifs {
namespace {

/// Where a dive ends if the recipe does not say; but a close-up that is cut from the whole soon runs out of points.
constexpr double deep_zoom = 1000;
constexpr double shallow_zoom = 6;
/// A dive brings its target to the middle during so many doublings.
constexpr double centring_octaves = 4;
/// The views that a turn, and each part of a morph, is fitted to.
constexpr int turn_probes = 36;
constexpr int morph_probes = 16;
/// In views: how far a side of a morph's view may swing in and out. A pole would throw it out of sight.
constexpr double least_swing = -0.25;
constexpr double most_swing = 1.5;

double eased(double share) { return share * share * (3 - 2 * share); }

Settings unframed(Settings settings) {
  settings.view.reset();
  settings.center.reset();
  settings.zoom.reset();
  return settings;
}

/// The default view of a frame's system, at the size of the still.
Box whole_box(const System& system, const Stage& still) {
  return view_for(PreparedSystem(system), unframed(still.settings)).box();
}

/// The still's recipe with another system, of whose whole view the settings may ask for a part.
Recipe recipe_of(System system, const Box& whole, const Stage& still, const Settings& asked) {
  Recipe recipe{std::move(system), still.settings};
  // The system carries these.
  recipe.settings.rotate.reset();
  recipe.settings.angle.reset();
  const View view(whole, still.view.size());
  const Point center = asked.center ? turn_of(recipe.system)(*asked.center) : view.box().center();
  recipe.settings.view =
      asked.view.value_or(asked.center || asked.zoom ? view.zoomed(center, asked.zoom.value_or(1)).box() : view.box());
  return recipe;
}

/// A turn about the system's y axis, and then `rotation`.
Rotation after_spin(const Rotation& rotation, double degrees) {
  const auto m = (rotation_about(2, rotation.z) * rotation_about(1, rotation.y) * rotation_about(0, rotation.x) *
                  rotation_about(1, degrees))
                     .matrix;
  const auto angle = [](double sine, double cosine) { return std::atan2(sine, cosine) * 180 / std::numbers::pi; };
  const double level = std::hypot(m[0], m[3]);
  if (level < 1e-9) return {angle(-m[5], m[4]), angle(-m[6], 0), 0};
  return {angle(m[7], m[8]), angle(-m[6], level), angle(m[3], m[0])};
}

System turned(System system, double phase) {
  if (phase == 0) return system;
  if (system.maps[0].affine3) {
    system.rotation = after_spin(system.rotation, 360 * phase);
  } else if (system.camera && std::ranges::any_of(system.maps, &Map::animate)) {
    // An Electric Sheep loop.
    for (Map& map : system.maps) {
      const Point shift{map.affine.e, map.affine.f};
      if (map.animate) map.affine = translation(shift) * rotation(phase) * translation(-1 * shift) * map.affine;
    }
  } else {
    system.angle += 360 * phase;
  }
  return system;
}

/// One part of a morph, and a view that swings out between its ends just enough to hold every attractor.
class Leg {
 public:
  Leg(const PreparedSystem& from, const PreparedSystem& to, const Stage& still)
      : morph_(from, to), first_(whole_box(from.system(), still)), last_(whole_box(to.system(), still)) {
    if (from.system().camera || to.system().camera) return;
    std::vector<Box> needed(morph_probes - 1);
    parallel_for(needed.size(), [&](int i) { needed[i] = whole_box(morph_.at((i + 1.0) / morph_probes), still); });
    for (int i = 0; i < std::ssize(needed); ++i) {
      const double share = (i + 1.0) / morph_probes;
      const Box plain = plain_box(share);
      for (std::size_t k = 0; k < sides.size(); ++k) {
        const double swing = (needed[i].*sides[k] - plain.*sides[k]) / reach(k, plain, share);
        swings_[k] = std::clamp(swing, swings_[k], most_swing);
      }
    }
  }

  [[nodiscard]] System system_at(double share) const { return morph_.at(share); }

  [[nodiscard]] Box box_at(double share) const {
    const Box plain = plain_box(share);
    Box box = plain;
    for (std::size_t k = 0; k < sides.size() && share > 0 && share < 1; ++k)
      box.*sides[k] += swings_[k] * reach(k, plain, share);
    return box;
  }

 private:
  static constexpr std::array sides{&Box::xmin, &Box::ymin, &Box::xmax, &Box::ymax};

  /// How far a swing of 1 moves a side.
  static double reach(std::size_t side, const Box& box, double share) {
    return (side < 2 ? -1 : 1) * (side % 2 == 0 ? box.width() : box.height()) *
           std::pow(std::sin(std::numbers::pi * share), 0.75);
  }

  [[nodiscard]] Box plain_box(double share) const {
    Box box;
    for (const auto side : sides) box.*side = std::lerp(first_.*side, last_.*side, share);
    return box;
  }

  Morph morph_;
  Box first_;
  Box last_;
  std::array<double, 4> swings_{least_swing, least_swing, least_swing, least_swing};
};

/// A point away from the bare lines that flat maps make, if there are any.
std::optional<Point> round_target(const Model& model) {
  constexpr double least_roundness = 0.3;
  constexpr int orbit_points = 400;
  std::vector<Affine> round;
  for (const Transform& t : model.maps) {
    if (t.mean_ratio > least_roundness * t.contraction) round.push_back(t.affine);
  }
  if (round.empty() || std::ssize(round) == model.size() || !model.graph.complete()) return std::nullopt;
  const Point middle = model.extent().box.center();
  Random random(0);
  Point p = model.seeds[0].point();
  Point best{infinity, infinity};
  for (int i = -orbit_points; i < orbit_points; ++i) {
    p = round[random.bits32() % round.size()](p);
    if (i >= 0 && length(p - middle) < length(best - middle)) best = p;
  }
  return model.to_system(best);
}

}  // namespace

void aim_dive(Recipe& recipe) {
  Settings& s = recipe.settings;
  System system = varied_system(recipe);
  system.angle = 0;  // A centre turns with the system.
  const PreparedSystem upright(system);
  const Model& model = upright.model();
  const bool is_cut = model.obstacle_to_enclosing() || model.flame;
  s.zoom = s.zoom.value_or(is_cut ? shallow_zoom : deep_zoom);
  if (s.center || s.zoom <= 1) return;
  if (is_cut) {
    s.center = densest_spot(model, view_for(upright, unframed(s)).box(), s.part);
  } else if (!s.part) {
    s.center = round_target(model);
  }
}

RecipeAt zoom_motion(const Stage& still, const Settings& asked) {
  const Box first = view_for(still.system, unframed(asked)).box();
  const Box last = still.view.box();
  const double octaves = std::log2(first.width() / last.width());
  return [=, recipe = still.recipe()](double phase) {
    const double scale = std::exp2(-octaves * phase);
    const double centred = eased(std::min(1.0, phase * std::max(1.0, octaves / centring_octaves)));
    const Point center = last.center() + scale * (1 - centred) * (first.center() - last.center());
    Recipe frame = recipe;
    if (phase < 1)
      frame.settings.view =
          phase == 0 ? first : box_around(center, scale * first.width() / 2, scale * first.height() / 2);
    return frame;
  };
}

RecipeAt turn_motion(const Stage& still, const Settings& asked) {
  const System& system = still.system.system();
  const auto phase_of = [](int probe) { return 1.0 * probe / turn_probes; };
  std::vector<Box> boxes(system.camera ? 0 : turn_probes);
  parallel_for(boxes.size(), [&](int i) { boxes[i] = whole_box(turned(system, phase_of(i)), still); });
  // A point that is fixed to the attractor goes round an ellipse. The view follows the one that keeps nearest to the
  // middles of these boxes, so the attractor turns in place.
  std::array<Point, 3> ellipse{};
  for (int i = 0; i < std::ssize(boxes); ++i) {
    const Point way = unit_vector(2 * std::numbers::pi * phase_of(i));
    const std::array weights{1.0, 2 * way.x, 2 * way.y};
    for (int k = 0; k < 3; ++k) ellipse[k] = ellipse[k] + weights[k] / turn_probes * boxes[i].center();
  }
  const auto center_at = [ellipse](double phase) {
    const Point way = unit_vector(2 * std::numbers::pi * phase);
    return ellipse[0] + way.x * ellipse[1] + way.y * ellipse[2];
  };
  Box held = empty_box;
  for (int i = 0; i < std::ssize(boxes); ++i)
    held = joined(held, image_box(translation(-1 * center_at(phase_of(i))), boxes[i]));
  return [=](double phase) {
    const Box whole = system.camera ? frame_of(*system.camera) : image_box(translation(center_at(phase)), held);
    Recipe recipe = recipe_of(turned(system, phase), whole, still, asked);
    if (asked.view && !system.camera && !system.maps[0].affine3) {
      // The view goes round with what it shows.
      const Point center = asked.view->center();
      recipe.settings.view = image_box(translation(rotation(phase)(center) - center), *asked.view);
    }
    return recipe;
  };
}

RecipeAt morph_motion(const Stage& still, const Settings& asked, const std::vector<Keyframe>& keyframes) {
  std::vector<Leg> legs;
  std::vector<double> times{0};
  PreparedSystem from = still.system;
  for (const Keyframe& key : keyframes) {
    PreparedSystem to = prepare({key.system, asked});
    if (const auto obstacle = obstacle_to(still.settings.algorithm[0], to))
      throw Error(fmt::format("system {} of the morph: {}", legs.size() + 2, *obstacle));
    legs.emplace_back(from, to, still);
    times.push_back(key.time);
    from = std::move(to);
  }
  return [=](double phase) {
    const double time = phase * times.back();
    const auto leg = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin() - 1;
    const double share = (time - times[leg]) / (times[leg + 1] - times[leg]);
    // Keyframes have their own timing. Other systems are lingered on, so that each can be seen.
    const double paced = still.system.system().camera ? share : eased(share);
    const System system = legs[leg].system_at(paced);
    Recipe recipe = recipe_of(system, system.camera ? frame_of(*system.camera) : legs[leg].box_at(paced), still, asked);
    // With another number of points the orbits would be others.
    if (info_of(still.settings.algorithm[0]).uses("points"))
      recipe.settings.points = asked.points.value_or(default_points(still.system.system(), still.view.size()));
    return recipe;
  };
}

}  // namespace ifs
