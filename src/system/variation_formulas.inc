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

// For the inverses, which are always in doubles. One that gives a NaN adds nothing.
inline Point from_theta(double r, double theta) { return {r * std::sin(theta), r * std::cos(theta)}; }
inline double sign_of_turn(int half_turns) { return half_turns % 2 == 0 ? 1 : -1; }

IFS_FORMULA Pair linear(const Argument& p) { return {p.x, p.y}; }
inline void invert_linear(Point w, const ParameterValues& /*none*/, Preimages& out) { out.add(w); }
template <>
inline constexpr Definition<linear> variation<0>{{.name = "linear", .inverse = invert_linear}};

IFS_FORMULA Pair sinusoidal(const Argument& p) { return {sin_cos(p.x).sine, sin_cos(p.y).sine}; }
inline void invert_sinusoidal(Point w, const ParameterValues& /*none*/, Preimages& out) {
  if (std::abs(w.x) > 1 || std::abs(w.y) > 1) return;
  const Point first{std::asin(w.x), std::asin(w.y)};
  for (int i = -out.periods(pi); i <= out.periods(pi); ++i) {
    for (int j = -out.periods(pi); j <= out.periods(pi); ++j)
      out.add({pi * i + sign_of_turn(i) * first.x, pi * j + sign_of_turn(j) * first.y});
  }
}
template <>
inline constexpr Definition<sinusoidal> variation<1>{{.name = "sinusoidal", .inverse = invert_sinusoidal}};

IFS_FORMULA Pair spherical(const Argument& p) { return scaled(Real(1) / radius_squared(p), p); }
inline void invert_spherical(Point w, const ParameterValues& /*none*/, Preimages& out) {
  out.add(1 / length_squared(w) * w);
}
template <>
inline constexpr Definition<spherical> variation<2>{{.name = "spherical", .inverse = invert_spherical}};

IFS_FORMULA Pair swirl(const Argument& p) {
  const auto [sine, cosine] = sin_cos(p.x * p.x + p.y * p.y);
  return {p.x * sine - p.y * cosine, p.x * cosine + p.y * sine};
}
inline void invert_swirl(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const Point turn = unit_vector(length_squared(w));
  out.add({w.x * turn.y + w.y * turn.x, w.y * turn.y - w.x * turn.x});
}
template <>
inline constexpr Definition<swirl> variation<3>{{.name = "swirl", .inverse = invert_swirl}};

IFS_FORMULA Pair horseshoe(const Argument& p) {
  const Real inverse = Real(1) / radius(p);
  return {(p.x - p.y) * (p.x + p.y) * inverse, Real(2) * p.x * p.y * inverse};
}
inline void invert_horseshoe(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const Point root = length(w) * unit_vector(std::atan2(w.y, w.x) / 2);
  out.add(root);
  out.add(-1 * root);
}
template <>
inline constexpr Definition<horseshoe> variation<4>{{.name = "horseshoe", .inverse = invert_horseshoe}};

IFS_FORMULA Pair polar(const Argument& p) { return {theta(p) * Real(1 / pi), radius(p) - Real(1)}; }
inline void invert_polar(Point w, const ParameterValues& /*none*/, Preimages& out) {
  if (std::abs(w.x) <= 1 && w.y >= -1) out.add(from_theta(w.y + 1, pi * w.x));
}
template <>
inline constexpr Definition<polar> variation<5>{{.name = "polar", .inverse = invert_polar}};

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
inline void invert_heart(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const double r = length(w);
  const double turned = std::atan2(w.x, -w.y);
  for (int k = -out.periods(2); k <= out.periods(2); ++k) {
    if (std::abs(turned + 2 * pi * k) < pi * r) out.add(from_theta(r, (turned + 2 * pi * k) / r));
  }
}
template <>
inline constexpr Definition<heart> variation<7>{{.name = "heart", .inverse = invert_heart}};

IFS_FORMULA Pair disc(const Argument& p) {
  const Pair turned = from_polar(theta(p) * Real(1 / pi), Real(pi) * radius(p));
  return {turned.y, turned.x};
}
inline void invert_disc(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const double first = std::atan2(w.x, w.y) / pi;
  for (int k = 0; length(w) <= 1 && k <= out.periods(1); ++k) {
    if (first + k >= 0) out.add(from_theta(first + k, sign_of_turn(k) * pi * length(w)));
  }
}
template <>
inline constexpr Definition<disc> variation<8>{{.name = "disc", .inverse = invert_disc}};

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
inline void invert_hyperbolic(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const double sum = 1 + std::sqrt(1 - 4 * w.x * w.x * w.y * w.y);
  out.add({2 * w.x * w.y * w.y / sum, w.y});
  out.add({sum / (2 * w.x), w.y});
}
template <>
inline constexpr Definition<hyperbolic> variation<10>{{.name = "hyperbolic", .inverse = invert_hyperbolic}};

IFS_FORMULA Pair diamond(const Argument& p) {
  const Real r = radius(p);
  const Pair turned = from_polar(Real(1) / r, r);
  return {p.x * turned.x, p.y * turned.y};
}
inline void invert_diamond(Point w, const ParameterValues& /*none*/, Preimages& out) {
  // x + y is sin(theta + r), and x - y is sin(theta - r).
  for (const double sum : {std::asin(w.x + w.y), pi - std::asin(w.x + w.y)}) {
    for (const double difference : {std::asin(w.x - w.y), pi - std::asin(w.x - w.y)}) {
      for (int k = 0; k <= out.periods(pi) + 1; ++k) {
        const double r = (sum - difference) / 2 + pi * k;
        if (r >= 0) out.add(from_theta(r, (sum + difference) / 2 + pi * k));
      }
    }
  }
}
template <>
inline constexpr Definition<diamond> variation<11>{{.name = "diamond", .inverse = invert_diamond}};

IFS_FORMULA Pair eyefish(const Argument& p) { return scaled(Real(2) / (radius(p) + Real(1)), p); }
inline void invert_eyefish(Point w, const ParameterValues& /*none*/, Preimages& out) {
  if (length(w) < 2) out.add(1 / (2 - length(w)) * w);
}
template <>
inline constexpr Definition<eyefish> variation<27>{{.name = "eyefish", .inverse = invert_eyefish}};

IFS_FORMULA Pair bubble(const Argument& p) { return scaled(Real(4) / (radius_squared(p) + Real(4)), p); }
inline void invert_bubble(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const double sum = 1 + std::sqrt(1 - length_squared(w));
  out.add(2 / sum * w);
  out.add(2 * sum / length_squared(w) * w);
}
template <>
inline constexpr Definition<bubble> variation<28>{{.name = "bubble", .inverse = invert_bubble}};

IFS_FORMULA Pair complex_sinh(const Argument& p) {
  const Real rising = exp(p.x);
  const Real falling = Real(1) / rising;
  const Pair turned = from_polar(Real(0.5), p.y);
  return {(rising - falling) * turned.x, (rising + falling) * turned.y};
}
inline void invert_sinh(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const std::complex<double> first = std::asinh(std::complex(w.x, w.y));
  for (int k = -out.periods(pi); k <= out.periods(pi); ++k)
    out.add(sign_of_turn(k) * Point{first.real(), first.imag()} + Point{0, pi * k});
}
template <>
inline constexpr Definition<complex_sinh> variation<90>{{.name = "sinh", .inverse = invert_sinh}};

IFS_FORMULA Pair julia(const Argument& p) {
  return from_polar(sqrt(radius(p)), Real(0.5) * theta(p) + Real(pi) * floor(Real(2) * p.chance));
}
inline void invert_julia(Point w, const ParameterValues& /*none*/, Preimages& out) {
  out.add({2 * w.x * w.y, w.x * w.x - w.y * w.y}, w.x < 0 ? 1 : 0);
}
template <>
inline constexpr Definition<julia> variation<13>{{.name = "julia", .values = two_values, .inverse = invert_julia}};

IFS_FORMULA Pair julian(const Argument& p, Real power, Real dist) {
  const Real branch = floor(abs(power) * p.chance);
  const Real inverse = Real(1) / power;
  return from_polar(exp(Real(0.5) * dist * inverse * log(radius_squared(p))),
                    (atan2(p.y, p.x) + Real(2 * pi) * branch) * inverse);
}
inline void invert_julian(Point w, const ParameterValues& parameters, Preimages& out) {
  const double power = parameters[0];
  const double r = std::pow(length_squared(w), power / parameters[1] / 2);
  // The branches' angles together run from -pi over ceil(|power|) turns. A whole power has just one in that range.
  const double period = 2 * pi * std::abs(power);
  const double turned = power * std::atan2(w.y, w.x) + pi;
  const double first = turned - period * std::floor(turned / period);
  for (int k = 0; k <= Preimages::max_periods && first + k * period < 2 * pi * std::ceil(std::abs(power)); ++k)
    out.add(r * unit_vector(first + k * period - pi), static_cast<int>((first + k * period) / (2 * pi)));
}
template <>
inline constexpr Definition<julian> variation<32>{{.name = "julian",
                                                   .parameters = {{{"power", 5, root_orders}, {"dist", 1}}},
                                                   .values = power_values,
                                                   .inverse = invert_julian}};
