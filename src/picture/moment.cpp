#include "picture/moment.hpp"

#include <algorithm>
#include <cmath>

#include "scene/detail.hpp"

namespace ifs {
namespace {

constexpr std::size_t time_samples = 20000;
/// What has not escaped shrinks by a steady factor, to this share of the attractor's surroundings.
constexpr double last_survivors = 0.004;

/// Hands the labels of the covered samples on to all others, in two sweeps.
std::vector<float> nearest_labels(const Field& field) {
  const std::ptrdiff_t columns = std::ptrdiff_t{field.size.width} * field.size.supersample;
  const std::ptrdiff_t count = std::ssize(field.covered);
  std::vector<float> labels = field.label;
  std::vector<int> steps(count);
  std::ranges::transform(field.covered, steps.begin(), [](std::uint8_t covered) { return covered != 0 ? 0 : 1 << 30; });
  for (const std::ptrdiff_t way : {1, -1}) {
    for (std::ptrdiff_t i = way > 0 ? 0 : count - 1; i >= 0 && i < count; i += way) {
      const bool starts_row = i % columns == (way > 0 ? 0 : columns - 1);
      for (const std::ptrdiff_t from : {starts_row ? i : i - way, i - way * columns}) {
        if (from < 0 || from >= count || steps[from] + 1 >= steps[i]) continue;
        steps[i] = steps[from] + 1;
        labels[i] = labels[from];
      }
    }
  }
  return labels;
}

}  // namespace

History::History(Field last, ColorMode mode) : last_(std::move(last)), mode_(mode) {
  const float trapped = last_.trapped_time.value_or(std::numeric_limits<float>::infinity());
  for (std::size_t i = 0; i < last_.escape.size(); i += last_.escape.size() / time_samples * 2 + 1) {
    if (last_.escape[i] < trapped && (last_.covered.empty() || last_.covered[i] == 0))
      times_.push_back(last_.escape[i]);
  }
  std::ranges::sort(times_);
  const bool by_label = last_.quantity == Quantity::coverage && (mode == ColorMode::map || mode == ColorMode::address);
  if (by_label && !last_.escape.empty()) nearest_label_ = nearest_labels(last_);
}

Field History::at(double moment) const { return last_.escape.empty() ? search_at(moment) : escape_at(moment); }

/// The samples in the order in which they were found.
Field History::search_at(double moment) const {
  const auto all = static_cast<double>(std::ranges::count(last_.covered, 1));
  // Iterations multiply their points, where a depth-first search adds them one by one.
  const double found =
      last_.work.iterations > 0 ? std::pow(all, std::sqrt(moment)) : 1 + all * moment * std::sqrt(moment);
  Field field = last_;
  Detail detail = *last_.detail;
  const std::size_t columns = static_cast<std::size_t>(field.size.width) * field.size.supersample;
  const std::size_t fineness = detail.fineness;
  for (std::size_t i = 0; i < detail.found.size(); ++i) {
    if (field.covered[i] == 0 || detail.found[i] < found) continue;
    field.covered[i] = 0;
    for (std::size_t y = 0; y < fineness; ++y)
      std::fill_n(&detail.points[((i / columns * fineness + y) * columns + i % columns) * fineness], fineness, 0);
  }
  field.detail = std::make_shared<const Detail>(std::move(detail));
  return field;
}

/// After n iterations the buffer holds the lesser of n and the escape time, and what is left of the set is all that has
/// not escaped.
Field History::escape_at(double moment) const {
  const double escaped = 1 - std::pow(last_survivors, moment);
  const float cap = times_.empty() ? 0 : times_[static_cast<std::size_t>(escaped * static_cast<double>(times_.size()))];
  // Where some points never escape, what is left is dark around the set, as they are in the end.
  const bool shows_survivors =
      !last_.trapped_time || mode_ == ColorMode::mask || mode_ == ColorMode::domains || !nearest_label_.empty();
  Field field = last_;
  if (field.trapped_time) field.trapped_time = cap;
  field.detail.reset();
  if (!nearest_label_.empty()) field.label = nearest_label_;
  for (std::size_t i = 0; i < field.covered.size(); ++i)
    field.covered[i] = field.covered[i] != 0 || (shows_survivors && field.escape[i] >= cap) ? 1 : 0;
  for (float& time : field.escape) time = std::min(time, cap);
  return field;
}

}  // namespace ifs
