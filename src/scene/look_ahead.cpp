#include "scene/look_ahead.hpp"

#include <fmt/format.h>

#include "ifs/error.hpp"
#include "scene/inverses.hpp"

namespace ifs {

LookAhead::LookAhead(const Scene& scene, int tau)
    : predecessors_(scene.model.predecessors()),
      inverses_(inverse_maps(scene)),
      rests_(predecessors_.count(), {Affine{}}) {
  constexpr std::size_t max_sequences = 1 << 22;
  if (tau < 1 || tau > 1000) throw Error("--tau must be from 1 to 1000");
  for (int step = 1; step < tau; ++step) {
    std::vector<std::vector<Affine>> longer(rests_.size());
    std::size_t total = 0;
    for (int set = 0; set < predecessors_.count(); ++set) {
      for (const int map : predecessors_.sets[set]) {
        const std::vector<Affine>& rests = rests_[predecessors_.set_of[map]];
        total += rests.size();
        if (total > max_sequences)
          throw Error(fmt::format("--tau {} looks at too many sequences of maps; lower it", tau));
        for (const Affine& rest : rests) longer[set].push_back(rest * inverses_[map]);
      }
      breadth_ = std::max(breadth_, longer[set].size());
    }
    rests_ = std::move(longer);
  }
}

int LookAhead::choose(Point p, const std::vector<int>& maps) const {
  int chosen = maps[0];
  double best = infinity;
  for (const int map : maps) {
    const double distance = score(p, map);
    if (distance >= best) continue;
    best = distance;
    chosen = map;
  }
  return chosen;
}

}  // namespace ifs
