#include "scene/closure.hpp"

#include <map>
#include <memory>
#include <span>
#include <utility>

#include "base/parallel.hpp"
#include "scene/marks.hpp"
#include "system/orbit.hpp"

namespace ifs {
namespace {

/// Under a map that contracts less than this, the points of several cells about its fixed point stay in their cells.
constexpr double slow_contraction = 0.9;

/// A map that shrinks much would send many points to each cell. It is given only one from each block of cells, with
/// 2 to this power on a side, chosen so that a block's image is at most a third of a cell.
int thinning_of(const Transform& t) {
  constexpr int most = 12;
  return t.blend.terms.empty() ? std::clamp(std::ilogb(1 / (3 * t.contraction + 1e-9)), 0, most) : 0;
}

double thinned_fanout(const Model& model) {
  return fanout_of(model, [](const Transform& t) { return std::ldexp(1, -2 * thinning_of(t)); });
}

/// An orbit of so many points, and these iterations from each that leaves the ellipse, find what a far longer one
/// would.
constexpr int outskirt_points = 1 << 20;
constexpr int outskirt_iterations = 5;

/// A pass that starts from the points of an orbit which lie outside the ellipse.
Pass outskirts_of(const Model& model, Pass pass) {
  const Affine to_unit = std::exchange(pass.ellipse, std::nullopt).value_or(Affine{});
  pass.starts.clear();
  Orbit orbit(model, Random(0));
  for (int i = 0; i < outskirt_points; ++i) {
    if (const OrbitPoint& at = orbit.next(); length_squared(to_unit(at.point())) > 1) pass.starts.push_back(at);
  }
  return pass;
}

class Iteration {
 public:
  Iteration(const Scene& scene, const Pass& pass, Canvas& canvas, const ClosureOptions& options)
      : model_(scene.model),
        pass_(pass),
        on_new_(options.on_new),
        iterations_left_(options.max_iterations),
        marker_(scene, pass, canvas),
        center_(inverse(pass.to_cell)({pass.columns / 2.0, pass.rows / 2.0})),
        cell_size_(1 / pass.to_cell.a),
        fresh_(model_.graph.successors.count()),
        // That changes the order of the plots, which a history would show.
        plots_later_(marker_.is_whole() && !model_.nonlinear && !scene.history && arena_threads() > 1) {
    marker_.limit_depth(iterations_left_);
    for (const OrbitPoint& start : pass.starts) reach({start.point(), start.address}, start.map);
  }

  /// Runs to the end, and tells `on_step` the number of images in each iteration.
  void run(const std::function<void(std::uint64_t)>& on_step) {
    while (!fresh_states_.empty() && iterations_left_ != 0) {
      // Which point claims a cell depends on their order, so one thread marks. Another plots the last iteration.
      const Unplotted last = std::exchange(unplotted_, {});
      parallel_for(plots_later_ ? 2 : 1, [&](std::size_t task) {
        if (task == 0) on_step(step());
        if (task == 1) plot(last);
      });
    }
    plot(unplotted_);
  }

 private:
  /// Each is x and y from the centre, where floats are far finer than the cells, then the address.
  using Points = std::vector<std::array<float, 3>>;

  /// The images of some points under one branch of a map.
  struct Batch {
    std::shared_ptr<const Points> sources;
    int map;
    int branch;
  };

  /// Affine images are found again sooner than they could be stored.
  struct Unplotted {
    std::vector<Batch> batches;
    std::vector<std::pair<Addressed, int>> strays;  // And their maps.
  };

  /// Applies every map to the points that the last iteration added. Returns the number of images.
  std::uint64_t step() {
    marker_.limit_depth(--iterations_left_);
    std::vector<std::pair<int, std::shared_ptr<const Points>>> sources;
    for (const int state : std::exchange(fresh_states_, {})) {
      sources.emplace_back(state, std::make_shared<Points>(std::exchange(fresh_[state], {})));
      fresh_[state].reserve(2 * sources.back().second->size());
    }
    std::uint64_t images = 0;
    for (auto& [state, points] : sources) {
      std::map<int, std::shared_ptr<const Points>> thinned{{0, std::move(points)}};
      // Map by map, so that neighbouring points land side by side in memory too.
      for (const int map : model_.graph.successors.sets[state]) {
        const int thinning = thinning_of(model_.maps[map]);
        auto& given = thinned[thinning];
        if (!given) given = std::make_shared<Points>(first_in_blocks(*thinned[0], state, thinning));
        for (int branch = 0; branch < model_.maps[map].branches; ++branch) apply({given, map, branch});
        images += given->size() * model_.maps[map].branches;
      }
    }
    return images;
  }

  void plot(const Unplotted& unplotted) {
    for (const Batch& batch : unplotted.batches)
      for_images(batch, [&](auto /*sources*/, std::span<Addressed> images) { marker_.plot_all(images, batch.map); });
    for (const auto& [at, map] : unplotted.strays) marker_.plot_all({&at, 1}, map);
  }

  Points first_in_blocks(const Points& points, int state, int thinning) {
    const Pass coarse{scaling(std::ldexp(1, -thinning)) * pass_.to_cell,
                      (pass_.columns >> thinning) + 1,
                      (pass_.rows >> thinning) + 1,
                      {},
                      {},
                      {}};
    Marks& blocks = blocks_.try_emplace(thinning, coarse, model_.graph.successors.count()).first->second;
    Points first(points.size());
    std::size_t count = 0;
    for (const auto& p : points) {
      first[count] = p;
      count += blocks.find(state, center_ + Point{p[0], p[1]}).claim() ? 1 : 0;
    }
    first.resize(count);
    return first;
  }

  /// Calls `action(sources, images)` for a few points at a time.
  void for_images(const Batch& batch, auto action) const {
    const Transform& t = model_.maps[batch.map];
    const Affine affine = t.affine * translation(center_);
    const std::span points(*batch.sources);
    std::array<Addressed, Marker::batch> storage;
    for (std::size_t first = 0; first < points.size(); first += storage.size()) {
      const auto sources = points.subspan(first, std::min(storage.size(), points.size() - first));
      if (t.blend.terms.empty()) {
        std::ranges::transform(sources, storage.begin(), [&](const auto& p) {
          return Addressed{affine({p[0], p[1]}), t.address_after(p[2])};
        });
      } else {
        std::ranges::transform(sources, storage.begin(), [&](const auto& p) {
          return Addressed{model_.apply(batch.map, center_ + Point{p[0], p[1]}, batch.branch), t.address_after(p[2])};
        });
      }
      action(sources, std::span(storage.data(), sources.size()));
    }
  }

  void apply(const Batch& batch) {
    const int map = batch.map;
    const bool is_slow = model_.maps[map].contraction > slow_contraction &&
                         std::ranges::binary_search(model_.graph.successors.of(map), map);
    if (plots_later_) unplotted_.batches.push_back(batch);
    std::vector<Addressed> barely_moved;
    for_images(batch, [&](auto sources, std::span<Addressed> images) {
      for (std::size_t i = 0; is_slow && i < images.size(); ++i) {
        if (is_beside(images[i].point, center_ + Point{sources[i][0], sources[i][1]}))
          barely_moved.push_back(images[i]);
      }
      visit(images, map);
    });
    for (const Addressed& at : barely_moved) repeat_out_of_cell(at, map, batch.branch);
  }

  /// A slow map may not move a point out of its cell in one step, which would end its spiral early.
  void repeat_out_of_cell(const Addressed& start, int map, int branch) {
    // A point that moves less than this share of a cell has all but reached the map's fixed point.
    constexpr double standstill = 1e-4;
    constexpr int max_repeats = 4096;
    Addressed at = start;
    for (int repeats = 0; repeats < max_repeats && is_beside(at.point, start.point); ++repeats) {
      const Point next = model_.apply(map, at.point, branch);
      if (length(next - at.point) < standstill * cell_size_) return;
      at = {next, model_.maps[map].address_after(at.address)};
    }
    reach(at, map);
  }

  [[nodiscard]] bool is_beside(Point p, Point q) const {
    return std::max(std::abs(p.x - q.x), std::abs(p.y - q.y)) < cell_size_;
  }

  void keep(std::span<const Addressed> points, int map) {
    const int state = model_.graph.successors.set_of[map];
    for (std::size_t i = 0; on_new_ && i < points.size(); ++i)
      on_new_({{points[i].point.x, points[i].point.y, 0}, map, points[i].address});
    Points& fresh = fresh_[state];
    if (fresh.empty() && !points.empty()) fresh_states_.push_back(state);
    fresh.resize(fresh.size() + points.size());
    std::ranges::transform(points, fresh.end() - std::ssize(points), [center = center_](const Addressed& at) {
      const Point p = at.point - center;
      return std::array{static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(at.address)};
    });
  }

  void visit(std::span<Addressed> points, int map) {
    if (marker_.is_whole() && !plots_later_) marker_.plot_all(points, map);
    const std::span fresh = points.first(marker_.mark_all(points, map));
    if (!marker_.is_whole()) marker_.plot_all(fresh, map);
    keep(fresh, map);
  }

  void reach(Addressed at, int map) {
    if (plots_later_) unplotted_.strays.emplace_back(at, map);
    visit({&at, 1}, map);
  }

  const Model& model_;
  const Pass& pass_;
  std::function<void(const OrbitPoint&)> on_new_;
  int iterations_left_;
  Marker marker_;
  std::map<int, Marks> blocks_;  // For each thinning.
  Point center_;
  double cell_size_;
  std::vector<Points> fresh_;  // For each set of successors.
  std::vector<int> fresh_states_;
  bool plots_later_;
  Unplotted unplotted_;
};

/// With too few cells across a sample, those that the attractor only grazes are missed. That costs a thin set most of
/// its recall, and a thin set can afford many, so we take as many as a fixed amount of work for each sample allows.
int cells_per_sample(const Scene& scene, const SearchPlan& plan, Canvas& canvas) {
  const auto steps_with = [&](int cells) {
    const Pass pass = plan.survey(cells);
    std::uint64_t steps = 1;
    Iteration(scene, pass, canvas, {}).run([&](std::uint64_t images) { steps += images; });
    return static_cast<double>(steps);
  };
  // Two small searches, of this many cells across and half as many, give the set's size and dimension.
  constexpr int survey_cells = 192;
  // Fewer leave holes in solid parts; more add nothing that shows.
  constexpr int fewest = 3;
  constexpr int most_for_affine = 16;
  constexpr int most_for_nonlinear = 8;
  // A gigabyte of marks, were they all allocated.
  constexpr double max_cells = 0x1p33;
  const auto samples = static_cast<double>(scene.samples());
  const double fanout = thinned_fanout(scene.model);
  if (scene.is_band() && !scene.model.obstacle_to_enclosing()) return plan.affordable_cells(fewest, fanout);
  // The survey would be slow for very many maps, and would mislead for a nonlinear set, most of whose cells may lie
  // outside its core. These get what a full square could afford.
  constexpr double max_surveyed_fanout = 64;
  constexpr double steps_for_full_square = 1e8;
  if (!scene.is_band() && (scene.model.nonlinear || fanout > max_surveyed_fanout)) {
    const auto cells = static_cast<int>(std::sqrt(steps_for_full_square / fanout / samples));
    return plan.affordable_cells(std::clamp(cells, fewest, most_for_nonlinear), fanout);
  }
  const double steps = steps_with(survey_cells);
  const double dimension = std::clamp(std::log2(steps / steps_with(survey_cells / 2)), 0.5, 2.0);
  const auto cells_for = [&](double affordable) {
    return survey_cells * std::pow(affordable / steps, 1 / dimension) / plan.side_in_samples();
  };
  // Without pieces each band holds the whole poster's points, and must leave room for itself.
  constexpr double steps_for_band = 1e8;
  if (scene.is_band())
    return plan.affordable_cells(static_cast<int>(std::clamp<double>(cells_for(steps_for_band), 1, fewest)), fanout);
  // Four steps a sample, and some tens of milliseconds more, which only a small picture would notice.
  const double cells = cells_for(std::min(5e6, 40 * samples) + 4 * samples);
  const int most = std::clamp(static_cast<int>(std::sqrt(max_cells / samples)), fewest, most_for_affine);
  // A count that is nearly affordable is taken.
  return plan.affordable_cells(static_cast<int>(std::clamp<double>(cells + 0.2, fewest, most)), fanout);
}

}  // namespace

void cover_closure(const Scene& scene, const ClosureOptions& options, Field& field, const Progress& progress) {
  Canvas canvas(scene, field);
  const SearchPlan plan(scene, field.warnings, options.max_iterations);
  const auto iterate = [&](const Pass& pass, const ClosureOptions& how) {
    int count = 0;
    Iteration(scene, pass, canvas, how).run([&](std::uint64_t images) {
      ++count;
      field.work.steps += images;
      // The end cannot be known in advance; the work grows with the cells.
      const auto steps = static_cast<double>(field.work.steps);
      if (progress) progress(steps / (steps + 0.5 * pass.columns * pass.rows));
    });
    return count;
  };
  for (const Pass& pass : plan.passes(options.cells ? plan.affordable_cells(*options.cells, thinned_fanout(scene.model))
                                                    : cells_per_sample(scene, plan, canvas))) {
    const int depth = std::ranges::max(pass.pieces, {}, &Piece::depth).depth;
    field.work.iterations =
        std::max(field.work.iterations, std::min(depth + iterate(pass, options), options.max_iterations));
  }
  if (options.outskirts && plan.is_confined())
    iterate(outskirts_of(scene.model, plan.passes(1)[0]),
            {.max_iterations = outskirt_iterations, .on_new = options.on_new});
  canvas.finish();
}

std::vector<OrbitPoint> coarse_closure(const Scene& scene, int cells) {
  std::vector<OrbitPoint> points;
  const auto keep = [&](const OrbitPoint& at) { points.push_back(at); };
  Field nothing;
  const Scene plain = scene.refined(1, Trace::none);
  Canvas canvas(plain, nothing);
  const SearchPlan plan(scene, nothing.warnings, 0);
  const auto iterate = [&](const Pass& pass, int iterations) {
    Iteration(scene, pass, canvas, {.max_iterations = iterations, .on_new = keep}).run([](std::uint64_t) {});
  };
  iterate(plan.survey(cells), INT_MAX);
  if (plan.is_confined()) iterate(outskirts_of(scene.model, plan.survey(cells)), outskirt_iterations);
  return points;
}

}  // namespace ifs
