// Zoom for the forward algorithms. The attractor is the union of its images under the compositions of the maps, so a
// small view is drawn by plotting the whole attractor through each of the few small compositions that meet it.
#pragma once

#include <climits>
#include <optional>
#include <string>
#include <vector>

#include "scene/address.hpp"
#include "scene/scene.hpp"

namespace ifs {

/// The image of the attractor under a composition of maps.
struct Piece {
  Affine to_sample;
  int outermost = -1;      ///< The map applied last; -1 for the whole attractor.
  int innermost = -1;      ///< The map applied first, which the orbit's point must be allowed to precede.
  int depth = 0;           ///< The number of maps.
  long double weight = 1;  ///< The probability of the other maps, given `innermost`.
  AddressMap address{};
};

struct Zoom {
  /// One piece, the whole attractor, if the scene is neither a close-up nor a band, or the system does not allow
  /// pruning.
  std::vector<Piece> pieces;
  std::optional<std::string> warning;
};

/// Whether the one piece is the whole attractor.
inline bool is_whole(const std::vector<Piece>& pieces) { return !pieces.empty() && pieces[0].outermost < 0; }

/// How many times larger than the view the attractor is.
double magnification(const Scene& scene);
bool is_close_up(const Scene& scene);

/// No piece has more than `max_depth` maps.
Zoom plan_zoom(const Scene& scene, int max_depth = INT_MAX);

/// What the chaos game's points are multiplied by, when all go through these pieces, for the hits to change smoothly
/// with the zoom.
double close_up_effort(const Scene& scene, const std::vector<Piece>& pieces);

/// For each set of successors in the graph, the indices of the pieces through which a point in that state is plotted.
std::vector<std::vector<int>> pieces_by_state(const Model& model, const std::vector<Piece>& pieces);

/// For each set of successors, the sum of its maps' probabilities.
std::vector<double> successor_probabilities(const Model& model);

}  // namespace ifs
