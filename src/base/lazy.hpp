#pragma once

#include <mutex>
#include <optional>

namespace ifs {

/// A value that is computed when it is first asked for, by whichever thread asks.
template <class T>
class Lazy {
 public:
  /// `compute` must not run a parallel loop: while it waited, its thread might take a task that asks for this value.
  const T& get(auto compute) const {
    const std::scoped_lock lock(mutex_);
    if (!value_) value_.emplace(compute());
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<T> value_;
};

}  // namespace ifs
