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
    const Words column =
        whole(hn::MulAdd(splat(to_sample_[0]), x, hn::MulAdd(splat(to_sample_[1]), y, splat(to_sample_[2]))));
    const Words row =
        whole(hn::MulAdd(splat(to_sample_[3]), x, hn::MulAdd(splat(to_sample_[4]), y, splat(to_sample_[5]))));
    const auto visible = hn::And(hn::Lt(column, hn::Set(words, columns_)), hn::Lt(row, hn::Set(words, rows_)));
    const Words sample = hn::Add(hn::Mul(row, hn::Set(words, columns_)), column);
    const Words spare = hn::Add(hn::Iota(words, 0), hn::Set(words, columns_ * rows_ + first_spare));
    return hn::IfThenElse(hn::And(visible, hn::RebindMask(words, wanted)), sample, spare);
  }

 private:
  /// The floor, from the low bits of a float whose last place is 1; a conversion takes twice as long. Whatever is
  /// negative, too large or not a number comes out as at least 2^23, which is off any screen.
  HWY_INLINE static Words whole(Floats value) {
    const Floats offset = splat(0x1p23);
    return hn::Sub(hn::BitCast(words, hn::Add(hn::Floor(value), offset)), hn::BitCast(words, offset));
  }

  int columns_;
  int rows_;
  std::array<float, 6> to_sample_{};
};

}  // namespace ifs::chaos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
