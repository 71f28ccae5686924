// The lines are the edges of a graph. With a dummy edge from each node of odd degree to a hub, every degree is even, so
// Hierholzer's walk covers each component in one circuit; cut at the hub, that gives the fewest trails.
#include "base/trails.hpp"

#include <cstdint>
#include <map>

namespace ifs {
namespace {

constexpr int hub = 0;
/// A wider gap, as a share of the shorter line, is one of the set's own, as in Cantor's.
constexpr double widest_gap = 0.05;

/// Numbers the places where lines end, from 1.
class Junctions {
 public:
  explicit Junctions(double tolerance) : tolerance_(tolerance) {}

  int at(Point p, double line_length) {
    const double reach = std::min(tolerance_, widest_gap * line_length);
    const Point cell{std::floor(p.x / tolerance_), std::floor(p.y / tolerance_)};
    for (const double x : {cell.x - 1, cell.x, cell.x + 1}) {
      // A crowded column is searched only near the point.
      for (auto near = places_.lower_bound({x, p.y - reach});
           near != places_.end() && near->first <= std::pair{x, p.y + reach}; ++near) {
        if (std::abs(near->second.x - p.x) <= reach) return near->second.number;
      }
    }
    places_.insert({{cell.x, p.y}, {p.x, count()}});
    return count() - 1;
  }

  /// With the hub.
  [[nodiscard]] int count() const { return static_cast<int>(places_.size()) + 1; }

 private:
  struct Place {
    double x;
    int number;
  };

  double tolerance_;
  std::multimap<std::pair<double, double>, Place> places_;  // By column and y.
};

}  // namespace

std::vector<Polygon> joined_lines(const std::vector<Polygon>& lines, double tolerance) {
  // Edge i is walked forwards as arc 2i and backwards as arc 2i + 1.
  std::vector<int> tails;
  Junctions junctions(tolerance);
  for (const Polygon& line : lines) {
    const double size = longer_side(box_of(line));
    tails.insert(tails.end(), {junctions.at(line.front(), size), junctions.at(line.back(), size)});
  }
  std::vector<std::vector<int>> arcs_from(junctions.count());
  for (int arc = static_cast<int>(tails.size()); arc-- > 0;) arcs_from[tails[arc]].push_back(arc);
  for (int node = junctions.count() - 1; node > hub; --node) {
    if (arcs_from[node].size() % 2 == 0) continue;
    for (const int tail : {hub, node}) {
      arcs_from[tail].push_back(static_cast<int>(tails.size()));
      tails.push_back(tail);
    }
  }

  std::vector<Polygon> trails(1);
  std::vector<bool> walked(tails.size() / 2);
  for (int start = hub; start < junctions.count(); ++start) {
    std::vector<int> stack;
    std::vector<int> circuit;
    for (int node = start; !arcs_from[node].empty() || !stack.empty();) {
      if (arcs_from[node].empty()) {
        node = tails[circuit.emplace_back(stack.back())];
        stack.pop_back();
        continue;
      }
      const int arc = arcs_from[node].back();
      arcs_from[node].pop_back();
      if (walked[arc / 2]) continue;
      walked[arc / 2] = true;
      node = tails[stack.emplace_back(arc) ^ 1];
    }
    for (auto arc = circuit.rbegin(); arc != circuit.rend(); ++arc) {
      const bool is_dummy = *arc / 2 >= std::ssize(lines);
      if ((is_dummy || arc == circuit.rbegin()) && !trails.back().empty()) trails.emplace_back();
      if (is_dummy) continue;
      Polygon line = lines[*arc / 2];
      if (*arc % 2 == 1) std::ranges::reverse(line);
      trails.back().insert(trails.back().end(), line.begin() + (trails.back().empty() ? 0 : 1), line.end());
    }
  }
  if (trails.back().empty()) trails.pop_back();
  return trails;
}

}  // namespace ifs
