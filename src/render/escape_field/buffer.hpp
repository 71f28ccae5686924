#pragma once

#include <atomic>

#include "render/escape_field/kernel.hpp"
#include "system/enclosure.hpp"

namespace ifs::escape_field {

/// What the tiles of the lattice under some region hold.
struct Summary {
  float most_time = 0;
  bool near_attractor = false;  ///< If so, the field may be far higher between the nodes.
  int changed_at = 0;           ///< The last batch that changed them.
};

/// The stored fields, one for each distinct set of predecessors.
class Buffer {
 public:
  Buffer(const EscapeProblem& problem, const Enclosure& enclosure, bool labelled);

  /// Iterates until nothing changes, or a low cap is reached. Returns false if it gave up before either.
  bool converge(const Progress& progress);

  [[nodiscard]] const Lattice& lattice() const { return lattice_; }
  [[nodiscard]] Plane plane(int set) const;
  /// Over a box of the disc.
  [[nodiscard]] Summary summary(int set, const Box& box) const;
  [[nodiscard]] int iterations() const { return iterations_; }
  [[nodiscard]] std::uint64_t lookups() const { return lookups_; }

  /// Raises a tile to the residues of a set's maps. Returns its least time.
  float raise_to_residues(Tile& tile, const Affine& place, int set, int depth, float label) const;
  /// For a composition that takes the disc to a tile whose points are `spacing` apart.
  [[nodiscard]] Probe probe_for(const Affine& to_tile, double spacing) const;

 private:
  struct Place {
    int set;
    int column;  // Of its first node.
    int row;
  };

  [[nodiscard]] Place place_of(std::size_t tile) const;
  void start(std::size_t index);
  void load(const Place& place, Tile& tile) const;
  bool update(std::size_t index, Tile& tile);
  void store(std::size_t index, const Tile& tile);

  const EscapeProblem& problem_;
  Lattice lattice_;
  Affine from_witness_;
  Affine to_witness_;
  std::vector<Probe> probes_;                  // For each map.
  std::vector<std::uint32_t> seed_witnesses_;  // For each set.
  std::vector<float> times_;                   // For each set, each node.
  std::vector<float> labels_;
  std::vector<std::uint32_t> witnesses_;
  int tiles_across_;
  int tiles_down_;
  std::vector<Summary> summaries_;  // For each set, each tile.
  std::vector<int> updated_at_;
  int batch_ = 0;
  int iterations_ = 0;
  std::atomic<std::uint64_t> lookups_ = 0;
};

/// The box around a tile's points.
inline Box box_of(const Tile& tile) { return {tile.x.front(), tile.y.front(), tile.x.back(), tile.y.back()}; }

/// False only if the image of the unit disc under `map`, which may be singular, misses `box`.
bool disc_may_meet(const Affine& map, const Box& box);

}  // namespace ifs::escape_field
