// Variations that draw random numbers. Each draw has a statement or a braced element to itself, since C++ leaves the
// order of operands open.

IFS_FORMULA Pair noise(const RandomArgument& p) {
  const Pair spot = random_turn(p, p.uniform());
  return {p.x * spot.x, p.y * spot.y};
}
template <>
inline constexpr Definition<noise> variation<31>{{"noise"}};

IFS_FORMULA Pair blur(const RandomArgument& p) { return random_turn(p, p.uniform()); }
template <>
inline constexpr Definition<blur> variation<34>{{"blur"}};

IFS_FORMULA Pair gaussian_blur(const RandomArgument& p) { return random_turn(p, gaussian(p)); }
template <>
inline constexpr Definition<gaussian_blur> variation<35>{{"gaussian_blur"}};

IFS_FORMULA Pair radial_blur(const RandomArgument& p, Real angle) {
  const Pair zoom_and_spin = from_polar(p.weight * gaussian(p), pi / 2 * angle);
  return p * (from_polar(1, zoom_and_spin.y) + Pair{zoom_and_spin.x - 1, 0});
}
template <>
inline constexpr Definition<radial_blur> variation<36>{
    {.name = "radial_blur", .parameters = {{{"angle"}}}, .role = Role::whole}};

IFS_FORMULA Pair pie(const RandomArgument& p, Real slices, Real rotation, Real thickness) {
  const Real slice = floor(p.uniform() * slices + 0.5);
  const Real angle = rotation + 2 * pi * (slice + p.uniform() * thickness) / slices;
  return from_polar(p.uniform(), angle);
}
template <>
inline constexpr Definition<pie> variation<37>{
    {.name = "pie", .parameters = {{{"slices", 6}, {"rotation"}, {"thickness", 0.5}}}}};

IFS_FORMULA Pair arch(const RandomArgument& p) {
  const auto [sine, cosine] = sin_cos(pi * p.weight * p.uniform());
  return {sine, sine * sine / cosine};
}
template <>
inline constexpr Definition<arch> variation<41>{{"arch"}};

IFS_FORMULA Pair square(const RandomArgument& p) { return {p.uniform() - 0.5, p.uniform() - 0.5}; }
template <>
inline constexpr Definition<square> variation<43>{{"square"}};

IFS_FORMULA Pair rays(const RandomArgument& p) {
  return p.weight * tan(pi * p.weight * p.uniform()) / (norm(p) + epsilon) * Pair{cos(p.x), sin(p.y)};
}
template <>
inline constexpr Definition<rays> variation<44>{{"rays"}};

IFS_FORMULA Pair blade(const RandomArgument& p) {
  const auto [sine, cosine] = sin_cos(p.weight * radius(p) * p.uniform());
  return p.x * Pair{cosine + sine, cosine - sine};
}
template <>
inline constexpr Definition<blade> variation<45>{{"blade"}};

IFS_FORMULA Pair twintrian(const RandomArgument& p) {
  // What flam3 takes for the logarithm of 0.
  constexpr double lowest = -30;
  const auto [sine, cosine] = sin_cos(p.weight * radius(p) * p.uniform());
  const Real k = max(std::numbers::log10e * log(sine * sine) + cosine, lowest);
  return p.x * Pair{k, k - pi * sine};
}
template <>
inline constexpr Definition<twintrian> variation<47>{{"twintrian"}};

IFS_FORMULA Pair super_shape(const RandomArgument& p, Real rnd, Real m, Real n1, Real n2, Real n3, Real holes) {
  const Real r = radius(p);
  const auto [sine, cosine] = sin_cos(0.25 * (m * arg(p) + pi));
  const Real outline = pow(pow(abs(cosine), n2) + pow(abs(sine), n3), -1 / n1);
  return (r + min(max(rnd, 0), 1) * (p.uniform() - r) - holes) * outline / r * p;
}
template <>
inline constexpr Definition<super_shape> variation<50>{
    {.name = "super_shape", .parameters = {{{"rnd"}, {"m"}, {"n1", 1}, {"n2", 1}, {"n3", 1}, {"holes"}}}}};

IFS_FORMULA Pair flower(const RandomArgument& p, Real petals, Real holes) {
  return (p.uniform() - holes) * cos(petals * arg(p)) / radius(p) * p;
}
template <>
inline constexpr Definition<flower> variation<51>{{.name = "flower", .parameters = {{{"petals"}, {"holes"}}}}};

IFS_FORMULA Pair conic(const RandomArgument& p, Real eccentricity, Real holes) {
  return (p.uniform() - holes) * eccentricity / (radius(p) + eccentricity * p.x) * p;
}
template <>
inline constexpr Definition<conic> variation<52>{{.name = "conic", .parameters = {{{"eccentricity", 1}, {"holes"}}}}};

IFS_FORMULA Pair parabola(const RandomArgument& p, Real height, Real breadth) {
  const auto [sine, cosine] = sin_cos(radius(p));
  return {height * sine * sine * p.uniform(), breadth * cosine * p.uniform()};
}
template <>
inline constexpr Definition<parabola> variation<53>{{.name = "parabola", .parameters = {{{"height"}, {"width"}}}}};

IFS_FORMULA Pair boarders(const RandomArgument& p) {
  const Pair offset{p.x - round(p.x), p.y - round(p.y)};
  const Real to_border = 0.25 / (max(abs(offset.x), abs(offset.y)) + epsilon);
  return p + (choose(p.uniform() < 0.75, to_border, 0) - 0.5) * offset;
}
template <>
inline constexpr Definition<boarders> variation<56>{{"boarders"}};

IFS_FORMULA Pair pre_blur(const RandomArgument& p) { return p + random_turn(p, p.weight * gaussian(p)); }
template <>
inline constexpr Definition<pre_blur> variation<67>{{.name = "pre_blur", .role = Role::pre}};
