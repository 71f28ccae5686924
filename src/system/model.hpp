#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/lazy.hpp"
#include "base/linear.hpp"
#include "ifs/system.hpp"
#include "system/enclosure.hpp"
#include "system/extent.hpp"
#include "system/graph.hpp"
#include "system/transitions.hpp"
#include "system/variations.hpp"

namespace ifs {

/// An orbit further than this from the model's origin has overflowed.
inline constexpr double overflow_distance = 1e10;

/// A map that takes part in the attractor, in the model's coordinates.
struct Transform {
  int number = 0;  ///< In the system, from 1.
  Affine affine;
  Affine3 spatial;  ///< `affine` embedded in space, unless the system is 3D.
  Blend blend;      ///< Has no terms if the map is affine.
  int branches = 1;
  double contraction = 0;  ///< The Lipschitz constant of the affine part.
  double mean_ratio = 0;   ///< The geometric mean of the factors by which that scales lengths.
  double probability = 0;
  double color = 0;
  double color_speed = 0.5;  ///< How far a point's address moves towards `color` when the map is applied.
  Affine post{};             ///< Applied last. The identity if the map is affine, since `affine` then includes it.
  bool random = false;       ///< Whether it has endlessly many images of a point, as under blur.
  double opacity = 1;

  [[nodiscard]] double address_after(double address) const { return address + color_speed * (color - address); }

  /// For a random map, `branch` is a seed.
  [[nodiscard]] Point apply(Point p, int branch, Order order) const {
    if (blend.terms.empty()) return affine(p);
    const Point image = order == Order::affine_first ? blend(affine(p), branch) : affine(blend(p, branch));
    return post == Affine{} ? image : post(image);
  }
};

/// Maps in a system's own coordinates and order.
struct Flame {
  std::vector<Transform> maps;
  std::optional<Transform> final;
  Affine to_model;
};

/// A point of an orbit.
struct OrbitPoint {
  Point3 position{};
  int map = 0;  ///< The index of the map that made it.
  double address = 0;

  [[nodiscard]] Point point() const { return {position[0], position[1]}; }
};

/// A system, checked and made ready to iterate. An affine one is moved and scaled to lie near the origin at about unit
/// size, so that rounding does not depend on where the file put it; a 3D one is also turned to face the viewer.
/// A camera's turn and mirror, and an affine final transform, are folded into the maps.
struct Model {
  /// Throws Error if the system is malformed or has no attractor.
  explicit Model(System given);

  System system;                ///< With the maps of its symmetry spelt out.
  std::vector<Transform> maps;  ///< Without those that are left out.
  Graph graph;
  Order order;
  /// Also set where affine maps need the same treatment: under `final`, and in a flame if they do not all contract.
  bool nonlinear = false;
  bool spatial = false;

  Point3 origin{};   ///< Of the model, in the (turned) system's coordinates.
  double scale = 1;  ///< The system's length of one unit of the model.

  Transitions unconfined;  ///< Follows every edge of the graph.
  Transitions confined;    ///< Stays in a component.
  /// Points of the attractor, shared among the components by their probability. The first ones are one from each
  /// component, and are fixed points where that is possible.
  std::vector<OrbitPoint> seeds;
  /// About how many steps an orbit takes to forget where it was.
  double memory = 1;

  /// Takes the attractor to what is drawn. `seeds` and orbits are before it, and the extent after.
  std::optional<Transform> final;
  /// With a camera: the maps as they are written, with nothing folded in. flam3 starts its orbits in those coordinates,
  /// and a flame may depend on that, or on a coordinate's being exactly 0.
  std::optional<Flame> flame;
  /// Whether xaos does more than forbid edges, so that the chance of a map does not follow from `probability`.
  bool weighted_edges = false;
  /// From a map's number to that of the map which draws its part: in `as_set`, its copy of the final transform.
  int part_offset = 0;

  [[nodiscard]] int size() const { return static_cast<int>(maps.size()); }
  [[nodiscard]] Point to_model(Point p) const { return {(p.x - origin[0]) / scale, (p.y - origin[1]) / scale}; }
  [[nodiscard]] Point to_system(Point p) const { return {origin[0] + scale * p.x, origin[1] + scale * p.y}; }
  [[nodiscard]] const Transform& least_contracting() const;

  /// The index of the map with this number, or -1 for no number. Throws Error if there is no such map.
  [[nodiscard]] int index_of(std::optional<int> number) const;

  /// For 2D systems.
  [[nodiscard]] Point apply(int map, Point p, int branch) const { return maps[map].apply(p, branch, order); }
  /// Where a point of the attractor is drawn.
  [[nodiscard]] Point finished(Point p, int branch) const { return final ? final->apply(p, branch, order) : p; }

  // Each of these is found once, when it is first asked for.

  /// Close enough to frame a picture.
  [[nodiscard]] const Extent& extent() const;
  /// Closer, and in the system's coordinates.
  [[nodiscard]] const Extent& bounds() const;
  [[nodiscard]] const SetFamily& predecessors() const;
  [[nodiscard]] const std::optional<std::string>& obstacle_to_enclosing() const;
  /// There must be no such obstacle.
  [[nodiscard]] const Enclosure& enclosure() const;
  /// The same maps with the default probabilities, for drawing the set, which does not depend on them. This model
  /// itself where the maps contract only on average: there the probabilities decide how far the set is followed.
  /// A final transform becomes maps like any other.
  [[nodiscard]] const Model& as_set() const;

 private:
  Lazy<Extent> extent_;
  Lazy<Extent> bounds_;
  Lazy<SetFamily> predecessors_;
  Lazy<std::optional<std::string>> obstacle_to_enclosing_;
  Lazy<Enclosure> enclosure_;
  Lazy<std::unique_ptr<const Model>> as_set_;
};

inline Affine3 spatial_part(const Map& map) { return map.affine3.value_or(embedded(map.affine)); }

/// The normalised probability of each map of the system: 0 for one that is left out.
std::vector<double> probabilities(const System& system);

}  // namespace ifs
