#pragma once

#include <cstddef>
#include <functional>

namespace ifs {

/// Calls `body` for each index up to `count`, on the threads of the current arena. It either finishes or throws what
/// `body` threw: a bare oneTBB loop would return early, and quietly, if the caller's task group were cancelled.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

/// The same, for each stretch of at most `stretch` indices, from `first` up to `last`.
void parallel_for(std::size_t count, std::size_t stretch,
                  const std::function<void(std::size_t first, std::size_t last)>& body);

/// The threads of the current arena.
int arena_threads();

}  // namespace ifs
