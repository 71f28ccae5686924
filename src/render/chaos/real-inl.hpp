// A vector of floats that reads like a double, for variation_formulas.inc. Compiled once for each SIMD target.
#if defined(IFS_REAL_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef IFS_REAL_INL_HPP
#undef IFS_REAL_INL_HPP
#else
#define IFS_REAL_INL_HPP
#endif

#include <numbers>

#include "base/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ifs::chaos::HWY_NAMESPACE {

using namespace ifs::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

struct Real {
  HWY_INLINE explicit Real(Floats vector) : v(vector) {}
  HWY_INLINE Real(double value) : v(splat(value)) {}  // NOLINT(google-explicit-constructor): as a double converts.
  Floats v;
};

using Condition = hn::Mask<FloatTag>;

HWY_INLINE Real operator-(Real a) { return Real(hn::Neg(a.v)); }
HWY_INLINE Real operator+(Real a, Real b) { return Real(hn::Add(a.v, b.v)); }
HWY_INLINE Real operator-(Real a, Real b) { return Real(hn::Sub(a.v, b.v)); }
HWY_INLINE Real operator*(Real a, Real b) { return Real(hn::Mul(a.v, b.v)); }
HWY_INLINE Real operator/(Real a, Real b) { return Real(hn::Div(a.v, b.v)); }
HWY_INLINE Condition operator<(Real a, Real b) { return hn::Lt(a.v, b.v); }
HWY_INLINE Condition operator>(Real a, Real b) { return hn::Gt(a.v, b.v); }
HWY_INLINE Real choose(Condition first, Real a, Real b) { return Real(hn::IfThenElse(first, a.v, b.v)); }
HWY_INLINE Real min(Real a, Real b) { return Real(hn::Min(a.v, b.v)); }
HWY_INLINE Real max(Real a, Real b) { return Real(hn::Max(a.v, b.v)); }
HWY_INLINE Real round(Real a) { return Real(hn::Round(a.v)); }
HWY_INLINE Real trunc(Real a) { return Real(hn::Trunc(a.v)); }
HWY_INLINE Real sqrt(Real a) { return Real(hn::Sqrt(a.v)); }
HWY_INLINE Real floor(Real a) { return Real(hn::Floor(a.v)); }
HWY_INLINE Real abs(Real a) { return Real(hn::Abs(a.v)); }

// The rest are called, not inlined: a copy in each of a hundred variations would take long to compile.

inline HWY_NOINLINE Real log(Real a) { return Real(hn::Log(floats, a.v)); }

/// Beyond the clamp the orbit has overflowed anyway.
inline HWY_NOINLINE Real exp(Real a) { return Real(hn::Exp(floats, hn::Min(hn::Max(a.v, splat(-80)), splat(80)))); }

inline HWY_NOINLINE Real atan2(Real y, Real x) {
  const Floats across = hn::Abs(x.v);
  const Floats up = hn::Abs(y.v);
  Floats angle = hn::Atan(floats, hn::Div(hn::Min(across, up), hn::Max(hn::Max(across, up), splat(1e-37))));
  angle = hn::IfThenElse(hn::Gt(up, across), hn::Sub(splat(std::numbers::pi / 2), angle), angle);
  angle = hn::IfThenElse(hn::Lt(x.v, hn::Zero(floats)), hn::Sub(splat(std::numbers::pi), angle), angle);
  return Real(hn::CopySign(angle, y.v));
}

struct SinCos {
  Real sine;
  Real cosine;
};

/// Both at once, for any angle. Highway's hold only to 39,000, which swirl passes.
inline HWY_NOINLINE SinCos sin_cos(Real angle) {
  // Take off the nearest multiple of pi, in three parts whose products are exact.
  constexpr double pi = std::numbers::pi;
  constexpr double high = 3.140625;
  constexpr double middle = 0x3F6p-20;
  const Floats turns = hn::Round(hn::Mul(angle.v, splat(1 / pi)));
  Floats x = hn::NegMulAdd(turns, splat(high), angle.v);
  x = hn::NegMulAdd(turns, splat(middle), x);
  x = hn::NegMulAdd(turns, splat(pi - high - middle), x);
  // Of an angle too large for a float to resolve, many turns are left. Flames use the sines of such angles as noise.
  const Floats more_turns = hn::Round(hn::Mul(x, splat(1 / pi)));
  x = hn::NegMulAdd(more_turns, splat(pi), x);
  // Whatever is left after that still gives a point of the unit circle, but a NaN stays one.
  x = hn::IfThenZeroElse(hn::Gt(hn::Abs(x), splat(1.7)), x);

  const Floats square = hn::Mul(x, x);
  Floats sine = splat(-1.0 / 39916800);
  for (const double term : {1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1.0})
    sine = hn::MulAdd(sine, square, splat(term));
  Floats cosine = splat(1.0 / 479001600);
  for (const double term : {-1.0 / 3628800, 1.0 / 40320, -1.0 / 720, 1.0 / 24, -1.0 / 2, 1.0}) {
    cosine = hn::MulAdd(cosine, square, splat(term));
  }
  // Adding 1.5 * 2^23 leaves a whole number's parity in the lowest bit.
  const Floats flip =
      hn::BitCast(floats, hn::ShiftLeft<31>(hn::BitCast(words, hn::Add(hn::Add(turns, splat(0x1.8p23)), more_turns))));
  return {Real(hn::Xor(hn::Mul(sine, x), flip)), Real(hn::Xor(cosine, flip))};
}

}  // namespace ifs::chaos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
