// Variations that work on the radius and the angle.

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
  const Real inverse = 1 / radius(p);
  return {(p.x - p.y) * (p.x + p.y) * inverse, 2 * p.x * p.y * inverse};
}
inline void invert_horseshoe(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const Point root = length(w) * unit_vector(std::atan2(w.y, w.x) / 2);
  out.add(root);
  out.add(-1 * root);
}
template <>
inline constexpr Definition<horseshoe> variation<4>{{.name = "horseshoe", .inverse = invert_horseshoe}};

IFS_FORMULA Pair polar(const Argument& p) { return {1 / pi * theta(p), radius(p) - 1}; }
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
  return {turned.y, -turned.x};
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
  const Pair turned = from_polar(1 / pi * theta(p), pi * radius(p));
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
  const Real inverse = 1 / r;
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
  const Pair turned = from_polar(1 / r, r);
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

IFS_FORMULA Pair ex(const Argument& p) {
  const Real r = radius(p);
  const Real angle = theta(p);
  const Real s = sin(angle + r);
  const Real t = cos(angle - r);
  return r * Pair{s * s * s + t * t * t, s * s * s - t * t * t};
}
template <>
inline constexpr Definition<ex> variation<12>{{"ex"}};

IFS_FORMULA Pair sine_power(const Argument& p) {
  const Real r = radius(p);
  return pow(r, p.x / r) / r * swapped(p);
}
template <>
inline constexpr Definition<sine_power> variation<19>{{"power"}};

IFS_FORMULA Pair rings(const Argument& p, Real /*b*/, Real /*d*/, Real e, Real /*f*/) {
  const Real r = radius(p);
  const Real k = e * e + epsilon;
  return (rem(r + k, 2 * k) - k + r * (1 - k)) / r * swapped(p);
}
template <>
inline constexpr Definition<rings> variation<21>{{.name = "rings", .reads_affine = true}};

IFS_FORMULA Pair fanned(const Pair& p, Real size, Real offset) {
  const Real half = pi / 2 * (size * size + epsilon);
  const Real angle = theta(p);
  return from_polar(radius(p), choose(rem(angle + offset, 2 * half) > half, angle - half, angle + half));
}
IFS_FORMULA Pair fan(const Argument& p, Real /*b*/, Real /*d*/, Real e, Real f) { return fanned(p, e, f); }
template <>
inline constexpr Definition<fan> variation<22>{{.name = "fan", .reads_affine = true}};

IFS_FORMULA Pair fan2(const Argument& p, Real x, Real y) { return swapped(fanned(p, x, y)); }
template <>
inline constexpr Definition<fan2> variation<25>{{.name = "fan2", .parameters = {{{"x"}, {"y"}}}}};

IFS_FORMULA Pair secant2(const Argument& p) {
  const Real cosine = cos(p.weight * radius(p));
  return {p.x, 1 / cosine - sign(cosine)};
}
template <>
inline constexpr Definition<secant2> variation<46>{{"secant2"}};

IFS_FORMULA Pair disc2(const Argument& p, Real rot, Real twist) {
  const Real excess = max(twist - 2 * pi, 0) + min(twist + 2 * pi, 0);
  const Pair shift = (1 + excess) * (from_polar(1, twist) - one());
  return 1 / pi * theta(p) * (swapped(from_polar(1, pi * rot * (p.x + p.y))) + shift);
}
template <>
inline constexpr Definition<disc2> variation<49>{{.name = "disc2", .parameters = {{{"rot"}, {"twist"}}}}};

IFS_FORMULA Pair lazysusan(const Argument& p, Real x, Real y, Real spin, Real twist, Real space) {
  const Pair center{x, -y};
  const Pair offset = p - center;
  const Real r = radius(offset);
  const Pair spun = offset * from_polar(1, spin + twist * (p.weight - r));
  return center + p.weight * either(r < p.weight, spun, (1 + space / r) * offset);
}
template <>
inline constexpr Definition<lazysusan> variation<65>{
    {.name = "lazysusan", .parameters = {{{"x"}, {"y"}, {"spin"}, {"twist"}, {"space"}}}, .role = Role::whole}};

IFS_FORMULA Pair polar2(const Argument& p) { return 1 / pi * Pair{theta(p), log_radius(p)}; }
template <>
inline constexpr Definition<polar2> variation<70>{{"polar2"}};

IFS_FORMULA Real wedged(Real t, Real angle, Real count) {
  return t * (1 - angle * count / (2 * pi)) + angle * floor((count * t + pi) / (2 * pi));
}
IFS_FORMULA Pair wedge(const Argument& p, Real angle, Real hole, Real count, Real swirl) {
  const Real r = radius(p);
  return from_polar(r + hole, wedged(arg(p) + swirl * r, angle, count));
}
template <>
inline constexpr Definition<wedge> variation<77>{
    {.name = "wedge", .parameters = {{{"angle"}, {"hole"}, {"count", 1}, {"swirl"}}}}};

IFS_FORMULA Pair wedge_sph(const Argument& p, Real angle, Real hole, Real count, Real swirl) {
  const Real r = 1 / (radius(p) + epsilon);
  return from_polar(r + hole, wedged(arg(p) + swirl * r, angle, count));
}
template <>
inline constexpr Definition<wedge_sph> variation<79>{
    {.name = "wedge_sph", .parameters = {{{"angle"}, {"hole"}, {"count", 1}, {"swirl"}}}}};

IFS_FORMULA Pair whorl(const Argument& p, Real inside, Real outside) {
  const Real gap = p.weight - radius(p);
  return p * from_polar(1, choose(gap > 0, inside, outside) / gap);
}
template <>
inline constexpr Definition<whorl> variation<80>{{.name = "whorl", .parameters = {{{"inside"}, {"outside"}}}}};
