// The escape buffer: Figures 3 and 4 of the paper. We depart from them in these ways:
// - Line 6 applies only where the preimage lies inside the disc; otherwise every node would gain 1.
// - Look-ups are bilinear, and a tile is visited only if something that it reads has changed.
// - The paper updates in place. We do so batch by batch, so that the result does not depend on the threads.
// - Maps with the same predecessors share one buffer, which holds their maximum.
// - A threshold on time gives an attractor of uneven thickness. So each node also carries a witness, a point of the
//   attractor that is handed on by the same look-ups; its distance is the accumulated scale, in each direction.
#include "render/escape_field/buffer.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "system/orbit.hpp"

namespace ifs::escape_field {
namespace {

constexpr std::size_t batch_tiles = 256;
constexpr float least_change = 0.004F;
/// Within this many cells of the attractor the field cannot be interpolated to a finer picture.
constexpr double rough_cells = 5;
/// After this many iterations, nodes on the attractor are not kept climbing towards a far-off cap.
constexpr int patience = 96;

}  // namespace

bool disc_may_meet(const Affine& map, const Box& box) {
  const Point half{box.width() / 2, box.height() / 2};
  const Point offset = box.center() - Point{map.e, map.f};
  if (std::abs(offset.x) - half.x > length({map.a, map.b}) || std::abs(offset.y) - half.y > length({map.c, map.d}))
    return false;
  // In the disc's own frame, by the adjugate, along the direction to the box's centre.
  const Affine adjugate{map.d, -map.b, -map.c, map.a, 0, 0};
  const Point away = adjugate(offset);
  const double spread =
      std::abs(dot(away, {adjugate.a, adjugate.c})) * half.x + std::abs(dot(away, {adjugate.b, adjugate.d})) * half.y;
  return length_squared(away) - spread <= std::abs(determinant(map)) * length(away);
}

Buffer::Buffer(const EscapeProblem& problem, const Enclosure& enclosure, bool labelled)
    : problem_(problem),
      lattice_(problem, enclosure.box(), 12),
      times_(make_plane<float>(lattice_.size() * problem.stored_sets)),
      labels_(make_plane<float>(labelled ? times_.size() : 0)),
      witnesses_(make_plane<std::uint32_t>(times_.size())),
      tiles_across_(lattice_.x.size() / tile_side),
      tiles_down_(lattice_.y.size() / tile_side),
      summaries_(times_.size() / tile_points),
      updated_at_(summaries_.size()) {
  const Box& box = lattice_.core_box;
  const double least_side = lattice_.pitch / 16;
  from_witness_ = {std::max(box.width(), least_side) / witness_steps,  0,        0,
                   std::max(box.height(), least_side) / witness_steps, box.xmin, box.ymin};
  to_witness_ = inverse(from_witness_);
  for (const Affine& map : problem.forward) probes_.push_back(probe_for(map, lattice_.pitch));
  for (const Point anchor : points_of_sets(problem.scene.model, problem.sets, enclosure.disc().center)) {
    const Point steps = to_witness_(problem.from_model(anchor));
    const auto whole = [](double value) {
      return static_cast<std::uint32_t>(std::lround(std::clamp(value, 0.0, witness_steps)));
    };
    seed_witnesses_.push_back(whole(steps.x) | whole(steps.y) << 16);
  }
  parallel_for(summaries_.size(), [&](std::size_t index) { start(index); });
}

Plane Buffer::plane(int set) const {
  const std::size_t first = set * lattice_.size();
  return {lattice_, &times_[first], labels_.empty() ? nullptr : &labels_[first], &witnesses_[first]};
}

Summary Buffer::summary(int set, const Box& box) const {
  const auto tile_of = [](const Axis& axis, double coordinate, int extra) {
    return (static_cast<int>(axis.place_of(coordinate > -1 ? std::min(coordinate, 1.0) : -1)) + extra) / tile_side;
  };
  const int left = tile_of(lattice_.x, box.xmin, 0);
  const int right = tile_of(lattice_.x, box.xmax, 1);
  Summary all;
  for (int row = tile_of(lattice_.y, box.ymin, 0), last = tile_of(lattice_.y, box.ymax, 1); row <= last; ++row) {
    const Summary* tiles = &summaries_[(static_cast<std::size_t>(set) * tiles_down_ + row) * tiles_across_];
    for (int column = left; column <= right; ++column) {
      all = {std::max(all.most_time, tiles[column].most_time), all.near_attractor || tiles[column].near_attractor,
             std::max(all.changed_at, tiles[column].changed_at)};
    }
  }
  return all;
}

float Buffer::raise_to_residues(Tile& tile, const Affine& place, int set, int depth, float label) const {
  // The largest residue is that of the nearest image, and most maps can be ruled out for a whole tile.
  thread_local std::vector<Step> steps;
  steps.clear();
  const Box box = image_box(place, box_of(tile));
  double surely_within = infinity;
  for (const bool choosing : {false, true}) {
    for (const int map : problem_.sets.sets[set]) {
      const Box image = image_box(problem_.inverse[map], box);
      const double distance = length(image.center());
      const double spread = (image.width() + image.height()) / 2;
      surely_within = std::min(surely_within, distance + spread);
      if (choosing && distance - spread <= surely_within)
        steps.push_back({problem_.inverse[map], joined_label(label, problem_.label[map])});
    }
  }
  return raise_to_residue(tile, place, steps, depth);
}

Probe Buffer::probe_for(const Affine& to_tile, double spacing) const {
  const double largest = lipschitz(to_tile);
  // Under a slow map, the error of asking only the nearest node would add up over many steps.
  const bool all_around = largest * lattice_.pitch > 0.55 * spacing;
  Probe probe{inverse(to_tile), {1, 0}, 0, -infinity, infinity, 1, all_around, to_tile * from_witness_};
  if (largest > 1e-9 * spacing && largest * largest < 1.25 * std::abs(determinant(to_tile))) return probe;

  // Nearest is not kept by a map that squeezes one direction, so the footprint is probed all along that.
  const Axes shape = axes(to_tile);
  const double major = std::max(shape.major, 1e-3 * spacing);
  const double minor = std::copysign(std::max(std::abs(shape.minor), 1e-3 * spacing), shape.minor);
  const Point u = 1 / major * shape.target;
  const Point v = 1 / minor * perpendicular(shape.target);
  probe.to_axes = Affine{u.x, u.y, v.x, v.y, 0, 0} * translation({-to_tile.e, -to_tile.f});
  probe.along = shape.source;
  probe.all_around = true;
  probe.reach = 1.0 * spacing / std::abs(minor);
  const Point across = perpendicular(shape.source);
  const Box range = image_box({0, 0, across.x, across.y, 0, 0}, lattice_.core_box);
  probe.least = range.ymin;
  probe.most = range.ymax;
  probe.count = static_cast<int>(
      std::clamp(std::min(1.5 * major / std::abs(minor), 2 * probe.reach / lattice_.pitch) + 0.8, 1.0, 96.0));
  return probe;
}

Buffer::Place Buffer::place_of(std::size_t tile) const {
  const auto row = static_cast<int>(tile / tiles_across_);
  return {row / tiles_down_, static_cast<int>(tile % tiles_across_) * tile_side, row % tiles_down_ * tile_side};
}

/// Lines 0 to 2 of Figure 3.
void Buffer::start(std::size_t index) {
  const Place place = place_of(index);
  Tile tile;
  load(place, tile);
  tile.witness.fill(seed_witnesses_[place.set]);
  measure_witnesses(tile, from_witness_);
  if (problem_.cap > 0 && disc_may_meet({}, box_of(tile))) raise_to_residues(tile, {}, place.set, 0, no_label);
  store(index, tile);
}

void Buffer::load(const Place& place, Tile& tile) const {
  std::copy_n(&lattice_.x.nodes[place.column], tile_side, tile.x.begin());
  std::copy_n(&lattice_.y.nodes[place.row], tile_side, tile.y.begin());
  if (labels_.empty()) tile.label.fill(0);
  for (std::size_t row = 0; row < tile_side; ++row) {
    const std::size_t node =
        place.set * lattice_.size() + lattice_.index(place.column, place.row) + row * lattice_.x.size();
    std::memcpy(&tile.time[row * tile_side], &times_[node], sizeof(float) * tile_side);
    std::memcpy(&tile.witness[row * tile_side], &witnesses_[node], sizeof(std::uint32_t) * tile_side);
    if (!labels_.empty()) std::memcpy(&tile.label[row * tile_side], &labels_[node], sizeof(float) * tile_side);
  }
}

void Buffer::store(std::size_t index, const Tile& tile) {
  const Place place = place_of(index);
  for (std::size_t row = 0; row < tile_side; ++row) {
    const std::size_t node =
        place.set * lattice_.size() + lattice_.index(place.column, place.row) + row * lattice_.x.size();
    std::memcpy(&times_[node], &tile.time[row * tile_side], sizeof(float) * tile_side);
    std::memcpy(&witnesses_[node], &tile.witness[row * tile_side], sizeof(std::uint32_t) * tile_side);
    if (!labels_.empty()) std::memcpy(&labels_[node], &tile.label[row * tile_side], sizeof(float) * tile_side);
  }
  // Floats that are not negative are ordered as their bits are, and integer loops are vectorised.
  std::int32_t most = 0;
  std::int32_t nearest = INT32_MAX;
  for (int i = 0; i < tile_points; ++i) {
    most = std::max(most, std::bit_cast<std::int32_t>(tile.time[i]));
    nearest = std::min(nearest, std::bit_cast<std::int32_t>(tile.distance[i]));
  }
  summaries_[index] = {std::bit_cast<float>(most),
                       std::sqrt(std::bit_cast<float>(nearest)) < rough_cells * lattice_.pitch, batch_};
}

/// Lines 5 and 6, for one tile. Returns whether it changed.
bool Buffer::update(std::size_t index, Tile& tile) {
  const Place place = place_of(index);
  const Box box{lattice_.x.nodes[place.column], lattice_.y.nodes[place.row],
                lattice_.x.nodes[place.column + tile_side - 1], lattice_.y.nodes[place.row + tile_side - 1]};
  const Box around = grown(box, rough_cells * lattice_.pitch);
  const int last_update = std::exchange(updated_at_[index], batch_);
  std::array<float, tile_points> old_times;
  std::array<float, tile_points> old_distances;
  std::uint64_t lookups = 0;
  for (const int map : problem_.sets.sets[place.set]) {
    if (!disc_may_meet(problem_.forward[map], around)) continue;
    const int source = problem_.sets.set_of[map];
    if (summary(source, image_box(problem_.inverse[map], grown(box, lattice_.pitch))).changed_at < last_update)
      continue;
    if (lookups++ == 0) {
      load(place, tile);
      measure_witnesses(tile, from_witness_);
      old_times = tile.time;
      old_distances = tile.distance;
    }
    raise_to_lookup(tile, problem_.inverse[map], plane(source), 1, problem_.label[map], problem_.cap);
    if (lattice_.misses_detail && overlaps(around, lattice_.core_box))
      pull_witnesses(tile, probes_[map], plane(source), &to_witness_);
  }
  if (lookups == 0) return false;
  lookups_ += lookups * tile_points;

  const auto cell = static_cast<float>(lattice_.pitch * lattice_.pitch);
  const float spared = iterations_ > patience ? 2 * cell : -1;
  int changes = 0;
  for (int i = 0; i < tile_points; ++i) {
    changes +=
        static_cast<int>(tile.time[i] > old_times[i] + least_change) & static_cast<int>(tile.distance[i] > spared);
    changes += static_cast<int>(tile.distance[i] < 0.8F * old_distances[i] - 0.1F * cell);
  }
  return changes > 0;
}

bool Buffer::converge(const Progress& progress) {
  const double max_lookups = std::max(3e8, 200 * static_cast<double>(lattice_.size()));
  std::vector<Tile> scratch(batch_tiles);
  std::array<bool, batch_tiles> changed{};
  // Along a singular map's image, witnesses may need longer than times.
  const int most_iterations = problem_.resolves ? 2 * problem_.cap + 8 : problem_.cap;
  for (bool any = true; any && iterations_ < most_iterations; ++iterations_) {
    if (static_cast<double>(lookups_) > max_lookups) return false;
    any = false;
    for (std::size_t first = 0; first < summaries_.size(); first += batch_tiles) {
      const std::size_t count = std::min(batch_tiles, summaries_.size() - first);
      ++batch_;
      parallel_for(count, [&](std::size_t i) { changed[i] = update(first + i, scratch[i]); });
      if (std::none_of(changed.begin(), changed.begin() + count, std::identity{})) continue;
      any = true;
      parallel_for(count, [&](std::size_t i) {
        if (changed[i]) store(first + i, scratch[i]);
      });
    }
    if (progress) progress(0.8 * (iterations_ + 1) / (iterations_ + 1 + std::clamp(problem_.cap - iterations_, 1, 30)));
  }
  return true;
}

}  // namespace ifs::escape_field
