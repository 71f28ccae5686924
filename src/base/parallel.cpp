#include "base/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace ifs {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (count == 1) return body(0);
  tbb::task_group_context own(tbb::task_group_context::isolated);
  tbb::parallel_for(std::size_t{0}, count, body, own);
}

void parallel_for(std::size_t count, std::size_t stretch, const std::function<void(std::size_t, std::size_t)>& body) {
  parallel_for((count + stretch - 1) / stretch,
               [&](std::size_t i) { body(i * stretch, std::min(count, (i + 1) * stretch)); });
}

int arena_threads() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace ifs
