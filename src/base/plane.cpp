#include "base/plane.hpp"

#include "base/os.hpp"
#include "base/parallel.hpp"

namespace ifs {

void map_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t page = 4096;
  // Two huge pages, so that threads seldom wait for the same one.
  constexpr std::size_t stretch = std::size_t{4} << 20;
  os::advise_huge_pages(memory, bytes);
  if (bytes <= stretch || arena_threads() == 1) return;
  isolated([&] {
    parallel_for(bytes, stretch, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; i += page) static_cast<volatile char*>(memory)[i] = 0;
    });
  });
}

}  // namespace ifs
