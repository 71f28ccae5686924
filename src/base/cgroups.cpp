#include "base/cgroups.hpp"

#include <algorithm>
#include <fstream>
#include <string>

#include "base/text.hpp"

namespace ifs {
namespace {

namespace fs = std::filesystem;

/// The first number of a file, over its second if it has one. "max" and -1 mean no limit, as does no file.
double limit_in(const fs::path& path) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  double limit = 0;
  double period = 0;
  if (!(file >> limit) || limit <= 0) return std::numeric_limits<double>::infinity();
  return file >> period && period > 0 ? limit / period : limit;
}

void obey(const fs::path& group, bool version_2, GroupLimits& limits) {
  limits.bytes = std::min(limits.bytes, limit_in(group / (version_2 ? "memory.max" : "memory.limit_in_bytes")));
  const double cores = version_2 ? limit_in(group / "cpu.max")
                                 : limit_in(group / "cpu.cfs_quota_us") / limit_in(group / "cpu.cfs_period_us");
  if (cores > 0 && cores < limits.cores) limits.cores = cores;
}

}  // namespace

GroupLimits read_group_limits(const fs::path& root) {
  GroupLimits limits;
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line reads number:controllers:path. Version 2 lists no controllers; version 1 has a tree for each.
  for (std::string number, controllers, path; std::getline(memberships, number, ':') &&
                                              std::getline(memberships, controllers, ':') &&
                                              std::getline(memberships, path);) {
    for (const std::string_view controller : split(controllers, ',')) {
      if (!controller.empty() && controller != "memory" && controller != "cpu") continue;
      // A container may see its own group as the top of the tree, and the rest of the path not at all.
      fs::path group = root / "sys/fs/cgroup" / controller;
      obey(group, controller.empty(), limits);
      for (const fs::path& name : fs::path(path).relative_path()) obey(group /= name, controller.empty(), limits);
    }
  }
  return limits;
}

}  // namespace ifs
