#include "base/simd.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hwy/targets.h>

#include "base/text.hpp"
#include "ifs/error.hpp"

namespace ifs {
namespace {

const auto& machine_targets() {
  static const auto targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const auto target : machine_targets()) names.emplace_back(hwy::TargetName(target));
  return names;
}

void use_simd_target(std::string_view name) {
  for (const auto target : machine_targets()) {
    if (lowercase(name) != lowercase(hwy::TargetName(target))) continue;
    hwy::DisableTargets(target - 1);  // Better targets have lower bits.
    return;
  }
  throw Error(fmt::format("this machine has {}, not {}", fmt::join(simd_targets(), ", "), in_quotes(name)));
}

}  // namespace ifs
