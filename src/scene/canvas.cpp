#include "scene/canvas.hpp"

#include <span>
#include <utility>

namespace ifs {

Canvas::Canvas(const Scene& scene, Field& field) : scene_(scene), field_(field) {
  for (const Transform& t : scene.model.maps) {
    inks_.push_back(static_cast<std::uint8_t>(1 + std::lround(254 * t.color)));
    labels_[inks_.back()] = static_cast<float>(t.color);
  }
}

std::uint64_t Canvas::flush() {
  std::uint8_t* const samples = field_.covered.data();
  std::uint64_t count = covered_;
  for (const auto [sample, ink] : std::span(queue_.data(), std::exchange(queued_, 0))) {
    count += samples[sample] == 0 ? 1 : 0;
    samples[sample] = std::max(samples[sample], ink);
  }
  return covered_ = count;
}

void Canvas::finish() {
  flush();
  if (!field_.label.empty()) {
    std::ranges::transform(field_.covered, field_.label.begin(), [&](std::uint8_t ink) { return labels_[ink]; });
  }
  for (std::uint8_t& sample : field_.covered) sample = std::min<std::uint8_t>(sample, 1);
}

}  // namespace ifs
