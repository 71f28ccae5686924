// The algorithms. Each is an options struct and an overload of `render`, which throws Error for what it cannot draw.
// They run on oneTBB's current arena, and their results do not depend on its number of threads.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "ifs/field.hpp"
#include "ifs/geometry.hpp"
#include "ifs/system.hpp"
#include "ifs/view.hpp"

namespace ifs {

/// Told the share of a render that is done, from 0 to 1, perhaps from several threads at once.
using Progress = std::function<void(double)>;

/// What a render records beside its main quantity, which it never changes.
enum class Trace {
  none,
  map,      ///< `label` is the map applied last. Chaos, Deterministic, Sdfs, EscapeTime and Distance.
  address,  ///< `label` blends the maps applied, or for the escape fields is the index map. Not Distance.
  escape,   ///< `escape` is filled too. EscapeTime.
  domain,   ///< `label` is the inverse map that the look-ahead picks first. EscapeTime.
};

/// The chaos game: hits of a random orbit. Draws every system.
struct Chaos {
  /// Points generated after burn-in, in view or not; a close-up takes as many as put about 60% of this number in view.
  /// By default as the camera asks, or without one 100 a sample, from 10^7 to 4 * 10^9.
  std::optional<std::uint64_t> points{};
  /// Where the orbit begins, its first 21 points not drawn. By default it begins on the attractor.
  std::optional<Point> start{};
  std::uint64_t seed = 1;
  /// Draw only the component of the map with this number.
  std::optional<int> part{};
  Trace trace = Trace::none;
  /// Fill `Field::colors` from this look's palette, or with white if it has none. `trace` must then be none.
  std::optional<Look> look{};
};

/// The deterministic algorithm: coverage by the images of a set under all the maps. Draws every 2D system.
struct Deterministic {
  /// By default, until the picture stops changing.
  std::optional<int> iterations{};
  /// The starting set when `iterations` is given: a point, a segment or a polygon. If empty, a point of the attractor.
  std::vector<Point> shape{};
  std::optional<int> part{};
  Trace trace = Trace::none;
};

/// Senile depth-first search with Greer's random restarts: coverage. Draws every 2D system.
struct Sdfs {
  int memory = 1024;                    ///< The depth of the stack, whose oldest entries are forgotten.
  std::uint64_t restart_steps = 10000;  ///< Stop after this many random steps without news; 0 is plain SDFS.
  std::uint64_t seed = 1;
  std::optional<int> part{};
  Trace trace = Trace::none;
};

/// Valantinas and Zumbakis's escape time: coverage. Draws 2D systems whose maps have inverses in closed form.
struct EscapeTime {
  int tau = 2;                    ///< Steps of look-ahead.
  std::optional<double> delta{};  ///< The size, in samples, at which an orbit ends: by default 0.25, or 1 if greedy.
  bool greedy = false;            ///< The method as published: no backtracking, so it loses points.
  std::optional<Disc> disc{};     ///< The escape disc; automatic by default.
  std::optional<int> part{};
  Trace trace = Trace::none;
};

/// Hepting and Hart's three ways to one field.
enum class EscapeMethod { buffer, tree, grid, automatic };

/// Continuous escape time. The buffer draws every 2D system; the tree and the grid, those that `EscapeTime` draws.
struct EscapeField {
  EscapeMethod method = EscapeMethod::buffer;
  std::optional<int> iterations{};  ///< The cap on escape time; by default, enough to resolve a sample.
  std::optional<Disc> disc{};       ///< Should hold its own images; by default a region that does, if any.
  bool mark_attractor = true;       ///< Fill `Field::covered` too.
  std::optional<int> part{};
  Trace trace = Trace::none;
};

/// The distance from each sample's centre to the attractor, in view or not. Draws every 2D system.
struct Distance {
  std::optional<int> part{};
  Trace trace = Trace::none;  ///< With `Trace::map`, `label` is the map of the nearest piece.
};

Field render(const System& system, const View& view, const Chaos& options = {}, const Progress& progress = {});
Field render(const System& system, const View& view, const Deterministic& options, const Progress& progress = {});
Field render(const System& system, const View& view, const Sdfs& options, const Progress& progress = {});
Field render(const System& system, const View& view, const EscapeTime& options, const Progress& progress = {});
Field render(const System& system, const View& view, const EscapeField& options, const Progress& progress = {});
Field render(const System& system, const View& view, const Distance& options, const Progress& progress = {});

/// The method that `EscapeMethod::automatic` stands for. It follows from the arguments alone, never from timing.
EscapeMethod choose_escape_method(const System& system, const View& view, const EscapeField& options);

}  // namespace ifs
