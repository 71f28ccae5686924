// What the chaos game's two kernels share: random bits, and the way from a point to its cell. Compiled once for each
// SIMD target.
#if defined(IFS_LANES_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef IFS_LANES_INL_HPP
#undef IFS_LANES_INL_HPP
#else
#define IFS_LANES_INL_HPP
#endif

#include "base/floats-inl.hpp"
#include "render/chaos/kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace ifs::chaos::HWY_NAMESPACE {

using namespace ifs::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

/// xoroshiro64* (Blackman and Vigna), one generator in each lane.
HWY_INLINE Words random_bits(std::uint32_t* first_words, std::uint32_t* second_words) {
  const Words first = hn::Load(words, first_words);
  const Words mixed = hn::Xor(hn::Load(words, second_words), first);
  hn::Store(hn::Xor(hn::Xor(hn::RotateRight<6>(first), mixed), hn::ShiftLeft<9>(mixed)), words, first_words);
  hn::Store(hn::RotateRight<19>(mixed), words, second_words);
  return hn::Mul(first, hn::Set(words, 0x9E3779BB));
}

class Plotter {
 public:
  HWY_INLINE explicit Plotter(const Screen& screen) : columns_(screen.columns), rows_(screen.rows) {
    // Rounding must not split a line that lies exactly between two samples: it belongs to the second.
    const Affine& m = screen.to_sample;
    const double bias = 2e-7 * std::max(columns_, rows_);
    int i = 0;
    for (const double value : {m.a, m.b, m.e + bias, m.c, m.d, m.f + bias})
      to_sample_[i++] = static_cast<float>(std::clamp(value, -1e25, 1e25));
  }

  /// Points that are not `wanted`, or miss the screen, get the spare cells from number `first_spare` on.
  [[nodiscard]] HWY_INLINE Words cells(Floats x, Floats y, hn::Mask<FloatTag> wanted, int first_spare) const {
    const Floats column =
        hn::MulAdd(splat(to_sample_[0]), x, hn::MulAdd(splat(to_sample_[1]), y, splat(to_sample_[2])));
    const Floats row = hn::MulAdd(splat(to_sample_[3]), x, hn::MulAdd(splat(to_sample_[4]), y, splat(to_sample_[5])));
    const auto visible = hn::And(hn::And(wanted, hn::Ge(hn::Min(column, row), hn::Zero(floats))),
                                 hn::And(hn::Lt(column, splat(columns_)), hn::Lt(row, splat(rows_))));
    const Ints sample = hn::Add(hn::Mul(hn::ConvertTo(ints, hn::IfThenElseZero(visible, row)), hn::Set(ints, columns_)),
                                hn::ConvertTo(ints, hn::IfThenElseZero(visible, column)));
    const Ints spare = hn::Add(hn::Iota(ints, 0), hn::Set(ints, columns_ * rows_ + first_spare));
    return hn::BitCast(words, hn::IfThenElse(hn::RebindMask(ints, visible), sample, spare));
  }

 private:
  int columns_;
  int rows_;
  std::array<float, 6> to_sample_{};
};

}  // namespace ifs::chaos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
