#pragma once

#include <algorithm>
#include <vector>

#include "scene/address.hpp"
#include "scene/scene.hpp"

namespace ifs {

struct Letter {
  int map;
  int branch;
};

inline Point apply_word(const Model& model, const std::vector<Letter>& word, Point p) {
  for (auto letter = word.rbegin(); letter != word.rend(); ++letter) p = model.apply(letter->map, p, letter->branch);
  return p;
}

/// What the scene traces, for an image under a word. The starting shape itself has the colour of the first map.
inline double label_of(const Scene& scene, const std::vector<Letter>& word) {
  const Model& model = scene.model;
  if (word.empty() || scene.trace != Trace::address) return model.maps[word.empty() ? 0 : word[0].map].color;
  AddressMap address;
  double diameter = model.nonlinear ? 1 : longer_side(model.extent().box) / scene.sample_size();
  for (const Letter& letter : word) {
    const Transform& t = model.maps[letter.map];
    address = address.after(t, diameter > longer_side(scene.picture) ? scene.address_share(diameter) : 1);
    diameter *= t.mean_ratio;
  }
  return address();
}

/// Visits the compositions that the graph allows, outermost map first.
class Words {
 public:
  explicit Words(const Scene& scene)
      : scene_(scene), predecessors_(scene.model.predecessors()), roots_(scene.outermost_maps()) {}

  /// More than could ever be visited.
  static constexpr double countless = 1e12;

  /// The number of words of this length; beyond `countless`, any number that large.
  [[nodiscard]] double count(int length) const {
    std::vector<double> below(predecessors_.count(), 1);
    const auto sum = [&](const std::vector<int>& maps) {
      double total = 0;
      for (const int map : maps) total += scene_.model.maps[map].branches * below[predecessors_.set_of[map]];
      return total;
    };
    for (int i = 1; i < length && sum(roots_) <= countless; ++i) {
      std::vector<double> next(below.size());
      std::ranges::transform(predecessors_.sets, next.begin(),
                             [&](const auto& set) { return std::min(sum(set), 1e100); });
      if (next == below) break;
      below = std::move(next);
    }
    return length == 0 ? 1 : sum(roots_);
  }

  /// Calls `enter(word)` for each word and each of its beginnings; if that returns false, its extensions are skipped.
  void visit(int length, auto enter) const {
    std::vector<Letter> word;
    std::vector<std::size_t> places;
    const auto choices = [&](std::size_t depth) -> const std::vector<int>& {
      return depth == 0 ? roots_ : predecessors_.of(word[depth - 1].map);
    };
    do {
      if (enter(word) && std::ssize(word) < length) {
        word.push_back({choices(word.size())[0], 0});
        places.push_back(0);
        continue;
      }
      while (!word.empty() && ++word.back().branch == scene_.model.maps[word.back().map].branches) {
        const std::vector<int>& siblings = choices(word.size() - 1);
        if (++places.back() < siblings.size()) {
          word.back() = {siblings[places.back()], 0};
          break;
        }
        word.pop_back();
        places.pop_back();
      }
    } while (!word.empty());
  }

 private:
  const Scene& scene_;
  const SetFamily& predecessors_;
  std::vector<int> roots_;
};

}  // namespace ifs
