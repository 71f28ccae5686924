#include "base/limits.hpp"

#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <thread>
#include <vector>

#include "base/cgroups.hpp"
#include "base/os.hpp"
#include "ifs/error.hpp"

namespace ifs {
namespace {

/// The address space that a thread takes: its stack, and the arena that glibc's malloc reserves for it.
constexpr double bytes_per_thread = 72 << 20;
/// The rest is left for the pictures.
constexpr double threads_share_of_address_space = 0.25;

const GroupLimits& group_limits() {
  static const GroupLimits limits = read_group_limits();
  return limits;
}

}  // namespace

void check_size(const Size& size) {
  if (size.width < 1 || size.height < 1 || size.supersample < 1) throw Error("a picture needs at least one pixel");
  if (size.width > max_side || size.height > max_side) {
    throw Error("the picture passes the limit of 65,535 pixels a side; lower --size");
  }
  if (static_cast<double>(size.width) * size.height > max_samples)
    throw Error("the picture passes the limit of 2^28 pixels; lower --size");
  // Minutes of work, and a row of pixels that fits in a band.
  constexpr double max_banded_samples = 0x1p32;
  constexpr double max_row_samples = 0x1p22;
  if (count_samples(size) > max_banded_samples ||
      (count_samples(size) > max_samples && count_samples(size) / size.height > max_row_samples))
    throw Error("the picture passes the limit of 2^32 samples, or 2^22 in a row of pixels; lower --supersample");
}

double usable_memory() {
  static const double bytes = std::min({os::physical_memory(), os::address_space_limit(), group_limits().bytes});
  return bytes;
}

int usable_cores() {
  return static_cast<int>(std::min<double>(tbb::info::default_concurrency(), std::ceil(group_limits().cores)));
}

int startable_threads(int wanted) {
  const double room = threads_share_of_address_space * os::address_space_limit() / bytes_per_thread;
  // The limits on processes count those of others too, so the only way to know is to try.
  std::mutex gate;
  std::unique_lock closed(gate);
  std::vector<std::thread> trials;
  try {
    while (static_cast<double>(trials.size()) + 1 <= std::min(wanted - 1.0, room))
      trials.emplace_back([&gate] { const std::scoped_lock pass(gate); });
  } catch (const std::system_error&) {
    // At the very limit, a trial that has ended may still be counted when the real thread starts.
    wanted = static_cast<int>(trials.size()) / 2 + 1;
  }
  closed.unlock();
  for (std::thread& trial : trials) trial.join();
  return std::min(wanted, static_cast<int>(trials.size()) + 1);
}

void require_memory(double bytes, std::string_view flags) {
  if (bytes <= usable_memory()) return;
  throw Error(fmt::format("the render needs {:.0f} MB of memory and there are {:.0f} MB; lower {}", bytes / 1e6,
                          usable_memory() / 1e6, flags));
}

}  // namespace ifs
