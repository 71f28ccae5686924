// The chaos game: Algorithm 2 of the course "Fractal Methods in Computer Graphics", and section 3.3 of Liu and Zhu, "A
// Synthesis Method of Nonlinear Transformation and Affine Transformation for Constructing NIFS".
//
// They follow one orbit and drop its first 21 points. We cut the points into fixed streams of many orbits, for SIMD and
// threads, and start each on the attractor, since 21 steps are too few for a slowly contracting map.

#include <algorithm>
#include <span>

#include "base/assert.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "ifs/error.hpp"
#include "render/chaos/bundle_game.hpp"
#include "render/chaos/color_histogram.hpp"
#include "render/chaos/histogram.hpp"
#include "render/chaos/kernel.hpp"
#include "render/run.hpp"
#include "scene/scene.hpp"
#include "scene/zoom.hpp"
#include "system/look.hpp"
#include "system/orbit.hpp"

namespace ifs::chaos {
namespace {

/// About half an hour on one core.
constexpr std::uint64_t max_points = 1'000'000'000'000;
/// By default, enough for smooth shading; a tiny picture still gets its rare parts, and a poster ends in seconds.
constexpr double points_per_sample = 100;
constexpr double least_default_points = 1e7;
constexpr double most_default_points = 4e9;
/// Long enough that burn-in costs about 1%, and short enough to share a small picture among threads.
constexpr std::uint64_t affine_stream_points = 1 << 19;
/// As in the course's algorithm.
constexpr int undrawn_start_points = 21;
/// In samples: more rounding error than this would blur the picture.
constexpr double visible_error = 0.1;
/// A cell's number must fit an int, margin and all.
constexpr double max_cells = 1 << 30;

/// The orbits of one stream in the affine kernel. Where the graph leaks they make excursions, as an `Orbit` does.
class VectorStream {
 public:
  VectorStream(const Model& model, const Program& program, std::span<const OrbitPoint> seeds, std::uint64_t index,
               Random random)
      : model_(model), program_(program), excursion_blocks_((excursion_steps(model) + block_steps - 1) / block_steps) {
    Orbits& orbits = ensemble_.orbits;
    for (int lane = 0; lane < lanes; ++lane) {
      const OrbitPoint& seed = seeds[(index * lanes + lane) % seeds.size()];
      orbits.x[lane] = static_cast<float>(seed.position[0]);
      orbits.y[lane] = static_cast<float>(seed.position[1]);
      orbits.z[lane] = static_cast<float>(seed.position[2]);
      orbits.address[lane] = static_cast<float>(seed.address);
      orbits.map[lane] = seed.map;
      ensemble_.random[0][lane] = random.bits32();
      ensemble_.random[1][lane] = random.bits32() | 1;
    }
  }

  /// Lets the orbits forget the seeds, which all streams share.
  void burn_in(Tint tint, Block& block) {
    // Twelve times the memory shrinks what is left of a seed to e^-12, a hundredth of a pixel.
    const int steps = static_cast<int>(std::clamp(12 * model_.memory, 32.0, 4096.0));
    for (int done = 0; done < steps; done += block_steps)
      confined_block({.to_sample = {}, .tint = tint}, block_steps, block);
  }

  void fill(const Screen& screen, int points, Block& block) {
    constexpr int confined_blocks = confined_steps / block_steps;
    const int steps = (points + lanes - 1) / lanes;
    if (phase_ < confined_blocks) {
      confined_block(screen, steps, block);
    } else {
      if (phase_ == confined_blocks) ensemble_.spares = ensemble_.orbits;
      advance(program_, model_.unconfined, screen, steps, ensemble_, block);
    }
    if (++phase_ < confined_blocks + excursion_blocks_) return;
    if (excursion_blocks_ > 0) ensemble_.orbits = ensemble_.spares;
    phase_ = 0;
  }

 private:
  void confined_block(const Screen& screen, int steps, Block& block) {
    if (program_.may_overflow) {
      // An orbit that overflows goes on as a copy of another, so that no fixed seed is plotted over and over.
      spare_offset_ = spare_offset_ % (lanes - 1) + 1;
      const auto rotate = [&](auto member) {
        const auto& from = ensemble_.orbits.*member;
        std::rotate_copy(from.begin(), from.begin() + spare_offset_, from.end(), (ensemble_.spares.*member).begin());
      };
      for (const auto member : {&Orbits::x, &Orbits::y, &Orbits::z, &Orbits::address}) rotate(member);
      rotate(&Orbits::map);
    }
    advance(program_, model_.confined, screen, steps, ensemble_, block);
  }

  Ensemble ensemble_{};
  const Model& model_;
  const Program& program_;
  int excursion_blocks_;
  int phase_ = 0;
  int spare_offset_ = 0;
};

class Game {
 public:
  Game(const Scene& scene, const Chaos& options, std::uint64_t points, std::vector<Piece> pieces)
      : scene_(scene),
        model_(scene.model),
        options_(options),
        points_(points),
        program_(model_),
        pieces_(std::move(pieces)),
        by_state_(pieces_by_state(model_, pieces_)),
        seeds_(model_.seeds) {
    const std::vector<double> totals = successor_probabilities(model_);
    for (std::size_t state = 0; state < by_state_.size(); ++state) {
      long double sum = 0;
      auto& sums = weight_sums_.emplace_back();
      for (const int index : by_state_[state]) {
        const Piece& piece = pieces_[index];
        sum += piece.innermost < 0 ? 1 : piece.weight * model_.maps[piece.innermost].probability / totals[state];
        sums.push_back(sum);
      }
      heaviest_ = std::max(heaviest_, sum);
    }
    const bool pruned = !pieces_.empty() && pieces_[0].innermost >= 0;
    in_doubles_ = (pruned && program_.recurrent) ||
                  std::ranges::any_of(pieces_, [&](const Piece& piece) { return outruns_floats(piece); });
    if (options.look) inks_.emplace(model_, *options.look);
    if (needs_bundles(model_) && !in_doubles_)
      stream_points_ = bundle_game_.emplace(model_, points, scene.steady).stream_points();
  }

  [[nodiscard]] const Inks* inks() const { return inks_ ? &*inks_ : nullptr; }

  [[nodiscard]] std::uint64_t streams() const {
    return pieces_.empty() ? 0 : (points_ + stream_points_ - 1) / stream_points_;
  }

  /// Stream 0 as the one orbit from `start`; the other streams carry on from where it went.
  void play_from(Point start, auto& histogram) {
    const Point p = model_.to_model(start);
    const OrbitPoint first{{p.x, p.y, model_.spatial ? -model_.origin[2] / model_.scale : 0}, seeds_[0].map, 0.5};
    const bool one_component = model_.graph.components.size() == 1;
    std::vector<OrbitPoint> confined_orbits(seeds_.begin(), seeds_.begin() + std::ssize(model_.graph.components));
    confined_orbits[0] = first;
    Orbit orbit(model_, confined_orbits, Random(options_.seed));
    for (int i = 0; i < undrawn_start_points; ++i) orbit.next();
    play_in_doubles(orbit, 0, histogram);
    if (!one_component || model_.graph.leaks) return;
    for (OrbitPoint& seed : seeds_) seed = orbit.next();
  }

  void play(std::uint64_t stream, auto& histogram) const {
    if (bundle_game_) {
      IFS_ASSERT(is_whole(pieces_));
      return bundle_game_->play(points_of(stream), seeds_, Random(options_.seed, stream), screen_for(pieces_[0]),
                                inks(), [&](const Block& block, int count) { histogram.add(block, count); });
    }
    if (!in_doubles_) return play_in_floats(stream, histogram);
    Orbit orbit(model_, seeds_, Random(options_.seed, stream));
    // Two turns for each orbit, so that the streams forget the seeds that they share.
    for (std::size_t i = 0; i < std::min<std::size_t>(seeds_.size(), 256) * 2 * confined_steps; ++i) orbit.next();
    play_in_doubles(orbit, stream, histogram);
  }

 private:
  [[nodiscard]] std::uint64_t points_of(std::uint64_t stream) const {
    return std::min(stream_points_, points_ - stream * stream_points_);
  }

  /// Whether the rounding errors of floats, summed over an orbit's memory, would show in the picture.
  [[nodiscard]] bool outruns_floats(const Piece& piece) const {
    double reach = 0;
    for (const OrbitPoint& seed : seeds_) reach += length(seed.point()) / static_cast<double>(seeds_.size());
    if (model_.nonlinear) reach = std::min(reach, length(inverse(scene_.to_sample)(scene_.frame().center())));
    return 0x1p-24 * model_.memory * reach * lipschitz(piece.to_sample) > visible_error;
  }

  [[nodiscard]] Screen screen_for(const Piece& piece) const {
    Screen screen{piece.to_sample, scene_.columns, scene_.rows, piece.outermost < 0 ? scene_.part : -1};
    if (scene_.trace == Trace::address || inks_) {
      screen.tint = Tint::address;
      screen.tint_base = piece.address.base;
      screen.tint_gain = piece.address.gain;
    } else if (scene_.trace == Trace::map) {
      screen.tint = Tint::map;
      screen.tint_base = piece.outermost < 0 ? 0 : model_.maps[piece.outermost].color;
      screen.tint_gain = piece.outermost < 0 ? 1 : 0;
    }
    if (inks_) {
      // Tints are rounded to the nearest step, but an ink is for the addresses from its own up to the next.
      screen.tint_steps = inks_->steps;
      screen.tint_base -= 0.5 / inks_->steps;
    }
    return screen;
  }

  /// Each piece takes one stretch of the points, as long as its share of the weight.
  void play_in_floats(std::uint64_t index, auto& histogram) const {
    VectorStream stream(model_, program_, seeds_, index, Random(options_.seed, index));
    Block block;
    stream.burn_in(screen_for(pieces_[0]).tint, block);
    std::uint64_t point = index * stream_points_;
    const std::uint64_t stream_end = point + points_of(index);
    for (std::size_t piece = 0; point < stream_end; ++piece) {
      const auto piece_end = static_cast<std::uint64_t>(weight_sums_[0][piece] / heaviest_ * points_);
      const std::uint64_t end = piece + 1 == pieces_.size() ? stream_end : std::min(piece_end, stream_end);
      const Screen screen = screen_for(pieces_[piece]);
      while (point < end) {
        const int count = static_cast<int>(std::min<std::uint64_t>(block_points, end - point));
        stream.fill(screen, count, block);
        histogram.add(block, count);
        point += count;
      }
    }
  }

  /// Each point picks a piece among those that its state allows.
  void play_in_doubles(Orbit& orbit, std::uint64_t stream, auto& histogram) const {
    Random random(~options_.seed, stream);
    Block block;
    for (std::uint64_t left = points_of(stream); left > 0;) {
      const int count = static_cast<int>(std::min<std::uint64_t>(block_points, left));
      for (int i = 0; i < count; ++i) plot(orbit.next_finished(), random, block.cell[i], block.tint[i]);
      histogram.add(block, count);
      left -= count;
    }
  }

  void plot(const OrbitPoint& at, Random& random, std::uint32_t& cell, std::uint32_t& tint) const {
    cell = static_cast<std::uint32_t>(scene_.samples());
    tint = 0;
    const int state = model_.graph.successors.set_of[at.map];
    const auto& sums = weight_sums_[state];
    const auto chosen = std::ranges::upper_bound(sums, random.uniform() * heaviest_);
    if (chosen == sums.end()) return;
    const Screen screen = screen_for(pieces_[by_state_[state][chosen - sums.begin()]]);
    const Point p = screen.to_sample(at.point());
    if (!(p.x >= 0 && p.y >= 0 && p.x < screen.columns && p.y < screen.rows) ||
        (screen.part >= 0 && at.map != screen.part))
      return;
    const double opacity = model_.maps[at.map].opacity;
    if (!inks_ && opacity < 1 && random.uniform() >= strength_of(opacity)) return;
    cell = static_cast<std::uint32_t>(scene_.index(static_cast<int>(p.x), static_cast<int>(p.y)));
    const double value = screen.tint == Tint::map ? model_.maps[at.map].color : at.address;
    const double place = screen.tint_base + screen.tint_gain * value;
    tint = static_cast<std::uint32_t>(std::lround(screen.tint_steps * (place > 0 ? std::min(place, 1.0) : 0)));
    if (inks_) tint += inks_->first_of_map[at.map];
  }

  const Scene& scene_;
  const Model& model_;
  const Chaos& options_;
  std::uint64_t points_;
  Program program_;
  std::vector<Piece> pieces_;
  std::vector<std::vector<int>> by_state_;
  std::vector<std::vector<long double>> weight_sums_;  // Running sums along each list of `by_state_`.
  long double heaviest_ = 0;
  std::vector<OrbitPoint> seeds_;
  bool in_doubles_ = false;
  std::optional<Inks> inks_;
  std::optional<BundleGame> bundle_game_;
  std::uint64_t stream_points_ = affine_stream_points;
};

/// Each worker has a histogram the size of the picture, so a large picture gets fewer workers than there are threads.
int count_workers(const Scene& scene, const Game& game) {
  const auto bytes = [&](int workers) {
    if (game.inks() != nullptr) return ColorHistogram::bytes_needed(scene.samples(), workers);
    return Histogram::bytes_needed(scene.samples(), scene.trace != Trace::none, workers);
  };
  require_memory(bytes(1));
  // Beyond a gigabyte of histograms, more threads would only wait for memory; and a poster has none to spare.
  const double budget = std::min(bytes(2) + (scene.is_band() ? 0 : 1e9), usable_memory() * 0.8);
  int workers = static_cast<int>(std::min<std::uint64_t>(game.streams(), std::min(arena_threads(), 1024)));
  while (workers > 1 && bytes(workers) > budget) --workers;
  return workers;
}

/// Plays every stream into one of the workers' histograms, each made from `arguments`, and gives those to `sum`.
template <class Counts>
void play_streams(Game& game, int workers, std::optional<Point> start, const Progress& progress, auto sum,
                  const auto&... arguments) {
  const std::uint64_t streams = game.streams();
  std::vector<std::optional<Counts>> histograms(workers);
  Meter meter(progress, static_cast<double>(streams));
  std::atomic<std::uint64_t> next_stream = 0;
  if (start && streams > 0) {
    game.play_from(*start, histograms[0].emplace(arguments...));
    ++next_stream;
  }
  parallel_for(workers, [&](int worker) {
    std::optional<Counts>& histogram = histograms[worker];
    for (std::uint64_t stream = next_stream++; stream < streams; stream = next_stream++) {
      game.play(stream, histogram ? *histogram : histogram.emplace(arguments...));
      meter.add();
    }
  });
  std::vector<const Counts*> used;
  for (const auto& histogram : histograms) {
    if (histogram) used.push_back(&*histogram);
  }
  sum(used);
}

/// Widens the scene by the margin that the look's filters need, and tells the field.
void make_room_for(const Look& look, const View& view, Scene& scene, Field& field) {
  check_look(look);
  if (scene.trace != Trace::none) throw Error("the chaos game records a trace or a look's colours, not both");
  const double units = scene.model.flame ? longer_side(view.box()) : usual_view_units;
  const double samples_per_unit = std::max(scene.columns, scene.rows) / units;
  field.exposure = samples_per_unit * samples_per_unit / std::max(static_cast<double>(field.work.steps), 1.0);
  field.margin = margin_of(look, scene.size.supersample);
  scene.columns += 2 * field.margin;
  scene.rows += 2 * field.margin;
  scene.picture = scene.frame();
  scene.to_sample = translation({1.0 * field.margin, 1.0 * field.margin}) * scene.to_sample;
}

/// Every band of a poster plays the whole picture's points, and keeps its own, so that no seam shows.
void crop_to_band(const Shot& shot, Scene& scene, std::vector<Piece>& pieces) {
  const Affine up = translation({0, -1.0 * shot.top * scene.size.supersample});
  scene.rows -= (scene.size.height - (shot.bottom - shot.top)) * scene.size.supersample;
  scene.size.height = shot.bottom - shot.top;
  scene.to_sample = up * scene.to_sample;
  for (Piece& piece : pieces) piece.to_sample = up * piece.to_sample;
  if (static_cast<double>(scene.samples()) > max_cells)
    throw Error("the filters need too wide a margin; lower --supersample");
}

/// Pieces are weighted by the maps' probabilities alone, so an affine system that needs more is drawn whole; and a
/// flame's camera is often a close-up by design.
Zoom zoom_for(const Scene& scene) {
  const Model& model = scene.model;
  if (model.flame || (needs_bundles(model) && !model.nonlinear)) return {{{.to_sample = scene.to_sample}}, {}};
  return plan_zoom(scene);
}

}  // namespace
}  // namespace ifs::chaos

namespace ifs {

std::uint64_t default_points(const System& system, const Size& size) {
  using namespace chaos;
  const double points =
      system.camera ? std::clamp<double>(system.camera->quality * size.width * size.height, 1, max_points)
                    : std::clamp(points_per_sample * count_samples(size), least_default_points, most_default_points);
  return static_cast<std::uint64_t>(points);
}

Field run(const Model& model, const Shot& shot, const Chaos& options, const Progress& progress) {
  Scene scene(model, {.view = shot.view, .steady = shot.steady}, options.part, options.trace,
              {Trace::map, Trace::address});
  const std::uint64_t points = options.points.value_or(default_points(model.system, scene.size));
  if (points > chaos::max_points) throw Error("--points passes the limit of 10^12");
  Field field{.size = scene.size, .quantity = Quantity::hits, .work = {.steps = points}};
  if (options.look) chaos::make_room_for(*options.look, shot.view, scene, field);
  Zoom zoom = chaos::zoom_for(scene);
  if (zoom.warning) field.warnings.push_back(*zoom.warning);

  field.work.steps = std::llround(static_cast<double>(points) * close_up_effort(scene, zoom.pieces));
  chaos::crop_to_band(shot, scene, zoom.pieces);
  field.size = scene.size;
  chaos::Game game(scene, options, field.work.steps, std::move(zoom.pieces));
  const int workers = chaos::count_workers(scene, game);
  const std::size_t samples = scene.samples();
  if (const chaos::Inks* inks = game.inks()) {
    const auto sum = [&](const auto& parts) { chaos::ColorHistogram::sum(parts, samples, field); };
    chaos::play_streams<chaos::ColorHistogram>(game, workers, options.start, progress, sum, samples, *inks);
  } else {
    const bool tinted = options.trace != Trace::none;
    const auto sum = [&](const auto& parts) { chaos::Histogram::sum(parts, samples, tinted, field); };
    chaos::play_streams<chaos::Histogram>(game, workers, options.start, progress, sum, samples, tinted);
  }
  return field;
}

}  // namespace ifs
