#include "image/splat.hpp"

#include <algorithm>

#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/splat.cpp"
#include <hwy/foreach_target.h>

#include "base/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ifs::HWY_NAMESPACE {
namespace {

constexpr int channels = 4;
constexpr int group_floats = channels * group_samples;

void add_on_target(std::span<const Splat> splats, int row, Band& band) {
  const int top = band.top;
  const int bottom = band.bottom;
  const std::ptrdiff_t row_floats = std::ptrdiff_t{band.row_groups} * group_floats;
  auto* const sums = reinterpret_cast<float*>(band.groups.data());
  for (const Splat& splat : splats) {
    const int reach = splat.footprint->reach;
    const std::ptrdiff_t stride = std::ptrdiff_t{splat.footprint->stride()} * channels;
    const int left = splat.column - reach;
    const int lead = left % group_samples;
    const int length = (lead + 2 * reach + group_samples) / group_samples * group_floats;
    const auto* const weights = reinterpret_cast<const float*>(&splat.footprint->weights[Footprint::padding - lead]);
    const auto* const value = reinterpret_cast<const float*>(&splat.value);
    for (int y = std::max(top, row - reach); y < std::min(bottom, row + reach + 1); ++y) {
      const float* const from = weights + std::abs(y - row) * stride;
      float* const to = sums + (y - top) * row_floats + std::ptrdiff_t{left - lead} * channels;
      for (int i = 0; i < length; i += width) {
        const Floats color = hn::LoadDup128(floats, value + i % channels);
        hn::Store(hn::MulAdd(hn::LoadU(floats, from + i), color, hn::Load(floats, to + i)), floats, to + i);
      }
    }
  }
}

}  // namespace
}  // namespace ifs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ifs {

HWY_EXPORT(add_on_target);

void add_splats(std::span<const Splat> splats, int row, Band& band) {
  HWY_DYNAMIC_DISPATCH(add_on_target)(splats, row, band);
}

}  // namespace ifs
#endif
