#include "ifs/algorithms.hpp"

#include <algorithm>

#include "base/assert.hpp"
#include "picture/framing.hpp"
#include "picture/stage.hpp"
#include "render/run.hpp"
#include "scene/obstacles.hpp"
#include "system/flame.hpp"

namespace ifs {
namespace {

Trace trace_for(ColorMode mode) {
  switch (mode) {
    case ColorMode::map: return Trace::map;
    case ColorMode::address: return Trace::address;
    case ColorMode::domains: return Trace::domain;
    case ColorMode::escape:
    case ColorMode::bands: return Trace::escape;
    default: return Trace::none;
  }
}

/// The settings name places in the system's coordinates, and the renderers take those of views.
std::optional<Disc> disc_of(const Stage& stage) {
  std::optional<Disc> disc = stage.settings.disc;
  if (disc) disc->center = turn_of(stage.system.system())(disc->center);
  return disc;
}

Chaos chaos(const Stage& stage, ColorMode mode) {
  const Settings& s = stage.settings;
  const auto start = s.start ? std::optional(turn_of(stage.system.system())(*s.start)) : std::nullopt;
  return {s.points, start,           s.seed.value_or(Chaos{}.seed),
          s.part,   trace_for(mode), mode == ColorMode::flame ? std::optional(stage.look()) : std::nullopt};
}

Sdfs sdfs(const Stage& stage, ColorMode mode) {
  const Settings& s = stage.settings;
  const Sdfs defaults;
  return {s.memory.value_or(defaults.memory), s.restart_steps.value_or(defaults.restart_steps),
          s.seed.value_or(defaults.seed), s.part, trace_for(mode)};
}

EscapeTime escape_time(const Stage& stage, ColorMode mode) {
  const Settings& s = stage.settings;
  const auto delta_in_samples = s.delta ? std::optional(*s.delta * stage.view.size().supersample) : std::nullopt;
  return {s.tau.value_or(EscapeTime{}.tau), delta_in_samples, s.greedy, disc_of(stage), s.part, trace_for(mode)};
}

template <EscapeMethod Method>
EscapeField escape_field(const Stage& stage, ColorMode mode) {
  return {.method = Method,
          .iterations = stage.settings.iterations,
          .disc = disc_of(stage),
          .mark_attractor = mode != ColorMode::bands,
          .part = stage.settings.part,
          .trace = mode == ColorMode::address ? Trace::address : Trace::none};
}

Distance distance(const Stage& stage, ColorMode mode) {
  return {stage.settings.part, mode == ColorMode::map ? Trace::map : Trace::none};
}

template <auto Options>
Field run(const Stage& stage, const Shot& shot, ColorMode mode, const Progress& progress) {
  return run(stage.system.model(), shot, Options(stage, mode), progress);
}

Obstacle no_obstacle(const Model& /*model*/) { return std::nullopt; }

struct Row {
  AlgorithmInfo info;
  Obstacle (*obstacle)(const Model&);
  Field (*render)(const Stage&, const Shot&, ColorMode, const Progress&);
  double bytes_per_sample;  // About the most that its search, its field and a pen hold at once.
};

const std::vector<Row>& table() {
  using enum ColorMode;
  using A = Algorithm;
  using Method = EscapeMethod;
  static const std::vector<ColorMode> field_colors{escape, bands, address, height, mask};
  // clang-format off
  static const std::vector<Row> rows{
      {{A::chaos, "chaos", {"points", "start", "brightness", "vibrancy"}, {address, density, map, mask, flame}, "points"},
       no_obstacle, run<chaos>, 30},
      {{A::deterministic, "deterministic", {"iterations", "shape", "frames", "moment"}, {address, map, mask}, "steps"},
       obstacle_to_marking, run<deterministic_options>, 24},
      {{A::sdfs, "sdfs", {"memory", "restart-steps", "moment"}, {address, map, mask}, "steps"},
       obstacle_to_marking, run<sdfs>, 12},
      {{A::escape_time, "escape-time", {"tau", "delta", "greedy", "disc", "moment"}, {address, map, mask, escape, bands, domains}, "steps"},
       obstacle_to_inverting, run<escape_time>, 14},
      {{A::escape_buffer, "escape-buffer", {"iterations", "disc", "frames", "moment"}, field_colors, "look-ups"},
       obstacle_to_marking, run<escape_field<Method::buffer>>, 20},
      {{A::escape_tree, "escape-tree", {"iterations", "disc", "moment"}, field_colors, "steps"},
       obstacle_to_inverting, run<escape_field<Method::tree>>, 20},
      {{A::escape_grid, "escape-grid", {"iterations", "disc", "moment"}, field_colors, "steps"},
       obstacle_to_inverting, run<escape_field<Method::grid>>, 20},
      {{A::escape_auto, "escape-auto", {"iterations", "disc", "moment"}, field_colors, "steps"},
       obstacle_to_marking, run<escape_field<Method::automatic>>, 20},
      {{A::distance, "distance", {}, {glow, bands, height, map, mask}, "steps"},
       obstacle_to_marking, run<distance>, 50},
  };
  // clang-format on
  return rows;
}

const Row& row_of(Algorithm algorithm) {
  const Row& row = table().at(static_cast<std::size_t>(algorithm));
  IFS_ASSERT(row.info.algorithm == algorithm);
  return row;
}

}  // namespace

std::span<const AlgorithmInfo> algorithms() {
  static const std::vector<AlgorithmInfo> infos = [] {
    std::vector<AlgorithmInfo> all;
    for (const Row& row : table()) all.push_back(row.info);
    return all;
  }();
  return infos;
}

const AlgorithmInfo& info_of(Algorithm algorithm) { return row_of(algorithm).info; }

bool AlgorithmInfo::uses(std::string_view setting) const {
  const auto owns = [setting](const AlgorithmInfo& info) { return std::ranges::count(info.own_settings, setting) > 0; };
  return owns(*this) || std::ranges::none_of(algorithms(), owns);
}

bool AlgorithmInfo::offers(ColorMode mode) const { return std::ranges::count(colors, mode) > 0; }

std::optional<std::string> obstacle_to(Algorithm algorithm, const PreparedSystem& system) {
  return row_of(algorithm).obstacle(system.model());
}

std::vector<Algorithm> chosen_algorithms(const Settings& settings) {
  if (!settings.algorithm.empty()) return settings.algorithm;
  std::vector<Algorithm> chosen;
  for (const AlgorithmInfo& info : algorithms().first(settings.compare ? algorithms().size() : 1))
    chosen.push_back(info.algorithm);
  return chosen;
}

Algorithm delegate_of(Algorithm algorithm, const Stage& stage) {
  if (algorithm != Algorithm::escape_auto) return algorithm;
  const EscapeField options = escape_field<EscapeMethod::automatic>(stage, ColorMode::escape);
  switch (stage.system.choose_escape_method(stage.view, options)) {
    case EscapeMethod::tree: return Algorithm::escape_tree;
    case EscapeMethod::grid: return Algorithm::escape_grid;
    default: return Algorithm::escape_buffer;
  }
}

Deterministic deterministic_options(const Stage& stage, ColorMode mode) {
  return {stage.settings.iterations, starting_shape(stage.system, stage.settings), stage.settings.part,
          trace_for(mode)};
}

Field render_for(Algorithm algorithm, const Stage& stage, const Shot& shot, ColorMode mode, const Progress& progress) {
  return row_of(algorithm).render(stage, shot, mode, progress);
}

double bytes_per_sample(Algorithm algorithm) { return row_of(algorithm).bytes_per_sample; }

bool covers_samples(Algorithm algorithm) {
  return algorithm == Algorithm::deterministic || algorithm == Algorithm::sdfs || algorithm == Algorithm::escape_time;
}

}  // namespace ifs
