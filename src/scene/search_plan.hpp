// How finely, and how far, a search that marks where it has been must cover the attractor to draw a view.
#pragma once

#include <optional>
#include <vector>

#include "scene/zoom.hpp"

namespace ifs {

/// One search of the whole attractor.
struct Pass {
  Affine to_cell;  ///< From the model to a lattice of square cells, which starts at 0.
  int columns;
  int rows;
  std::vector<Piece> pieces;  ///< Through which its points are plotted.
  /// If set, only points that this takes into the unit disc are followed.
  std::optional<Affine> ellipse;
  std::vector<OrbitPoint> starts;
};

/// Where the attractor lies, and how far to follow it.
class SearchPlan {
 public:
  /// For the images of the starting points under at most `max_iterations` maps.
  SearchPlan(const Scene& scene, std::vector<std::string>& warnings, int max_iterations = INT_MAX);

  /// Whether the attractor is followed only inside an ellipse.
  [[nodiscard]] bool is_confined() const { return ellipse_.has_value(); }

  /// A pass that plots nothing, with this many cells along the attractor's longer side.
  [[nodiscard]] Pass survey(int cells) const;
  /// The samples along that side, or along as much of it as a close-up draws.
  [[nodiscard]] double side_in_samples() const;

  /// The most cells across a sample, up to `wanted`, at which a search that takes `fanout` steps from each cell ends in
  /// reasonable time. Throws Error if even one is too many.
  [[nodiscard]] int affordable_cells(int wanted, double fanout) const;

  /// One pass with `cells` cells across a sample, or for a close-up one for each size of piece.
  [[nodiscard]] std::vector<Pass> passes(int cells) const;

 private:
  [[nodiscard]] Pass pass_for(const Affine& to_cell, std::vector<Piece> pieces) const;
  [[nodiscard]] Pass whole_pass(int cells) const;

  const Scene& scene_;
  int max_iterations_;
  std::vector<Piece> pieces_;
  Box box_;
  std::optional<Affine> ellipse_;
};

/// The most, over the states, that the `cost` of a map, times its branches, sums to over the state's successors.
double fanout_of(const Model& model, auto cost) {
  double most = 0;
  for (const auto& successors : model.graph.successors.sets) {
    double sum = 0;
    for (const int map : successors) sum += model.maps[map].branches * cost(model.maps[map]);
    most = std::max(most, sum);
  }
  return most;
}

}  // namespace ifs
