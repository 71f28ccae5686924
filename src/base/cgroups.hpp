#pragma once

#include <filesystem>
#include <limits>

namespace ifs {

/// What Linux's control groups allow a process, as set by Docker, Slurm or systemd; infinite where nothing is set.
struct GroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();
};

/// The least limits of this process's groups and those above them, in version 1 or 2. `root` holds proc/ and sys/.
GroupLimits read_group_limits(const std::filesystem::path& root = "/");

}  // namespace ifs
