// The variations, with flam3's names, numbers and conventions. Each is a formula and, below it, its
// `variation<NUMBER>`. Parsing, writing, recipes, help and the kernels follow from those, so there is nothing else to
// write.
//
// This file is compiled once for doubles and once for each SIMD target. Whoever includes it supplies the type `Real`
// with its arithmetic, `sqrt`, `exp`, `log`, `atan2`, `floor`, `abs` and `sin_cos`.

template <int Number>
inline constexpr NoDefinition variation;

inline constexpr double pi = 3.14159265358979323846;

struct Pair {
  Real x;
  Real y;
};

struct Argument {
  Real x;
  Real y;
  Real chance;  // From 0 up to 1; picks the branch of a many-valued variation.
};

// The small term keeps the origin from giving 0/0.
IFS_FORMULA Real radius_squared(const Argument& p) { return p.x * p.x + p.y * p.y + Real(1e-30); }
IFS_FORMULA Real radius(const Argument& p) { return sqrt(radius_squared(p)); }
IFS_FORMULA Real theta(const Argument& p) { return atan2(p.x, p.y); }
IFS_FORMULA Pair scaled(Real factor, const Argument& p) { return {factor * p.x, factor * p.y}; }
IFS_FORMULA Pair from_polar(Real r, Real angle) {
  const auto [sine, cosine] = sin_cos(angle);
  return {r * cosine, r * sine};
}

IFS_FORMULA Pair linear(const Argument& p) { return {p.x, p.y}; }
template <>
inline constexpr Definition<linear> variation<0>{{"linear"}};

IFS_FORMULA Pair sinusoidal(const Argument& p) { return {sin_cos(p.x).sine, sin_cos(p.y).sine}; }
template <>
inline constexpr Definition<sinusoidal> variation<1>{{"sinusoidal"}};

IFS_FORMULA Pair spherical(const Argument& p) { return scaled(Real(1) / radius_squared(p), p); }
template <>
inline constexpr Definition<spherical> variation<2>{{"spherical"}};

IFS_FORMULA Pair swirl(const Argument& p) {
  const auto [sine, cosine] = sin_cos(p.x * p.x + p.y * p.y);
  return {p.x * sine - p.y * cosine, p.x * cosine + p.y * sine};
}
template <>
inline constexpr Definition<swirl> variation<3>{{"swirl"}};

IFS_FORMULA Pair horseshoe(const Argument& p) {
  const Real inverse = Real(1) / radius(p);
  return {(p.x - p.y) * (p.x + p.y) * inverse, Real(2) * p.x * p.y * inverse};
}
template <>
inline constexpr Definition<horseshoe> variation<4>{{"horseshoe"}};

IFS_FORMULA Pair polar(const Argument& p) { return {theta(p) * Real(1 / pi), radius(p) - Real(1)}; }
template <>
inline constexpr Definition<polar> variation<5>{{"polar"}};

IFS_FORMULA Pair handkerchief(const Argument& p) {
  const Real r = radius(p);
  const Real angle = theta(p);
  return {r * sin_cos(angle + r).sine, r * sin_cos(angle - r).cosine};
}
template <>
inline constexpr Definition<handkerchief> variation<6>{{"handkerchief"}};

IFS_FORMULA Pair heart(const Argument& p) {
  const Real r = radius(p);
  const Pair turned = from_polar(r, theta(p) * r);
  return {turned.y, Real(0) - turned.x};
}
template <>
inline constexpr Definition<heart> variation<7>{{"heart"}};

IFS_FORMULA Pair disc(const Argument& p) {
  const Pair turned = from_polar(theta(p) * Real(1 / pi), Real(pi) * radius(p));
  return {turned.y, turned.x};
}
template <>
inline constexpr Definition<disc> variation<8>{{"disc"}};

// Here and below, sin(theta) is x/r and cos(theta) is y/r.
IFS_FORMULA Pair spiral(const Argument& p) {
  const Real r = radius(p);
  const Real inverse = Real(1) / r;
  const auto [sine, cosine] = sin_cos(r);
  return {(p.y * inverse + sine) * inverse, (p.x * inverse - cosine) * inverse};
}
template <>
inline constexpr Definition<spiral> variation<9>{{"spiral"}};

IFS_FORMULA Pair hyperbolic(const Argument& p) { return {p.x / radius_squared(p), p.y}; }
template <>
inline constexpr Definition<hyperbolic> variation<10>{{"hyperbolic"}};

IFS_FORMULA Pair diamond(const Argument& p) {
  const Real r = radius(p);
  const Pair turned = from_polar(Real(1) / r, r);
  return {p.x * turned.x, p.y * turned.y};
}
template <>
inline constexpr Definition<diamond> variation<11>{{"diamond"}};

IFS_FORMULA Pair eyefish(const Argument& p) { return scaled(Real(2) / (radius(p) + Real(1)), p); }
template <>
inline constexpr Definition<eyefish> variation<27>{{"eyefish"}};

IFS_FORMULA Pair bubble(const Argument& p) { return scaled(Real(4) / (radius_squared(p) + Real(4)), p); }
template <>
inline constexpr Definition<bubble> variation<28>{{"bubble"}};

IFS_FORMULA Pair complex_sinh(const Argument& p) {
  const Real rising = exp(p.x);
  const Real falling = Real(1) / rising;
  const Pair turned = from_polar(Real(0.5), p.y);
  return {(rising - falling) * turned.x, (rising + falling) * turned.y};
}
template <>
inline constexpr Definition<complex_sinh> variation<90>{{"sinh"}};

IFS_FORMULA Pair julia(const Argument& p) {
  return from_polar(sqrt(radius(p)), Real(0.5) * theta(p) + Real(pi) * floor(Real(2) * p.chance));
}
template <>
inline constexpr Definition<julia> variation<13>{{.name = "julia", .values = two_values}};

IFS_FORMULA Pair julian(const Argument& p, Real power, Real dist) {
  const Real branch = floor(abs(power) * p.chance);
  const Real inverse = Real(1) / power;
  return from_polar(exp(Real(0.5) * dist * inverse * log(radius_squared(p))),
                    (atan2(p.y, p.x) + Real(2 * pi) * branch) * inverse);
}
template <>
inline constexpr Definition<julian> variation<32>{
    {.name = "julian", .parameters = {{{"power", 5, root_orders}, {"dist", 1}}}, .values = power_values}};
