// The vector types of the kernels. Compiled once for each SIMD target.
#if defined(IFS_FLOATS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef IFS_FLOATS_INL_HPP
#undef IFS_FLOATS_INL_HPP
#else
#define IFS_FLOATS_INL_HPP
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ifs::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, 16>;
inline constexpr FloatTag floats;
inline constexpr hn::RebindToSigned<FloatTag> ints;
inline constexpr hn::RebindToUnsigned<FloatTag> words;
inline constexpr int width = hn::MaxLanes(floats);
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<hn::RebindToSigned<FloatTag>>;
using Words = hn::Vec<hn::RebindToUnsigned<FloatTag>>;

HWY_INLINE Floats splat(double value) { return hn::Set(floats, static_cast<float>(value)); }

}  // namespace ifs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
