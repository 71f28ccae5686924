// Variations that work on x and y.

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

IFS_FORMULA Pair bent(const Argument& p) { return {choose(p.x < 0, 2 * p.x, p.x), choose(p.y < 0, 0.5 * p.y, p.y)}; }
template <>
inline constexpr Definition<bent> variation<14>{{"bent"}};

IFS_FORMULA Pair waves(const Argument& p, Real b, Real d, Real e, Real f) {
  return {p.x + b * sin(p.y / (e * e + epsilon)), p.y + d * sin(p.x / (f * f + epsilon))};
}
template <>
inline constexpr Definition<waves> variation<15>{{.name = "waves", .reads_affine = true}};

IFS_FORMULA Pair popcorn(const Argument& p, Real /*b*/, Real /*d*/, Real e, Real f) {
  return {p.x + e * sin(tan(3 * p.y)), p.y + f * sin(tan(3 * p.x))};
}
template <>
inline constexpr Definition<popcorn> variation<17>{{.name = "popcorn", .reads_affine = true}};

IFS_FORMULA Pair pdj(const Argument& p, Real a, Real b, Real c, Real d) {
  return {sin(a * p.y) - cos(b * p.x), sin(c * p.x) - cos(d * p.y)};
}
template <>
inline constexpr Definition<pdj> variation<24>{{.name = "pdj", .parameters = {{{"a"}, {"b"}, {"c"}, {"d"}}}}};

IFS_FORMULA Pair cylinder(const Argument& p) { return {sin(p.x), p.y}; }
template <>
inline constexpr Definition<cylinder> variation<29>{{"cylinder"}};

IFS_FORMULA Pair perspective(const Argument& p, Real angle, Real dist) {
  const auto [sine, cosine] = sin_cos(pi / 2 * angle);
  return dist / (dist - p.y * sine) * Pair{p.x, p.y * cosine};
}
template <>
inline constexpr Definition<perspective> variation<30>{{.name = "perspective", .parameters = {{{"angle"}, {"dist"}}}}};

IFS_FORMULA Real mirrored_in_cell(Real t, Real size) {
  return choose(abs(size) > 0, (2 * floor(t / size) + 1) * size - t, t);
}
IFS_FORMULA Pair rectangles(const Argument& p, Real x, Real y) {
  return {mirrored_in_cell(p.x, x), mirrored_in_cell(p.y, y)};
}
template <>
inline constexpr Definition<rectangles> variation<40>{{.name = "rectangles", .parameters = {{{"x", 1}, {"y", 1}}}}};

IFS_FORMULA Pair tangent(const Argument& p) {
  const auto [sine, cosine] = sin_cos(p.y);
  return 1 / cosine * Pair{sin(p.x), sine};
}
template <>
inline constexpr Definition<tangent> variation<42>{{"tangent"}};

IFS_FORMULA Pair cross_shape(const Argument& p) {
  const Real difference = (p.x - p.y) * (p.x + p.y);
  return 1 / hypot(difference, std::sqrt(epsilon)) * p;
}
template <>
inline constexpr Definition<cross_shape> variation<48>{{"cross"}};

IFS_FORMULA Pair bent2(const Argument& p, Real x, Real y) {
  return {choose(p.x < 0, x * p.x, p.x), choose(p.y < 0, y * p.y, p.y)};
}
template <>
inline constexpr Definition<bent2> variation<54>{{.name = "bent2", .parameters = {{{"x", 1}, {"y", 1}}}}};

IFS_FORMULA Pair butterfly(const Argument& p) {
  const Pair tall{p.x, 2 * p.y};
  return sqrt(16 / (3 * pi) * abs(p.x * p.y) / (norm(tall) + epsilon)) * tall;
}
template <>
inline constexpr Definition<butterfly> variation<57>{{"butterfly"}};

IFS_FORMULA Real in_interleaved_cell(Real t, Real size) {
  const Real cell = floor(t / size);
  return t + size * choose(cell < 0, -3 * cell - 1, cell);
}
IFS_FORMULA Pair cell(const Argument& p, Real size) {
  return {in_interleaved_cell(p.x, size), -in_interleaved_cell(p.y, size)};
}
template <>
inline constexpr Definition<cell> variation<58>{{.name = "cell", .parameters = {{{"size", 1}}}}};

IFS_FORMULA Real bump(Real t, Real length) { return exp(-t * t / max(length * length, epsilon * epsilon)); }
IFS_FORMULA Pair curve(const Argument& p, Real xamp, Real yamp, Real xlength, Real ylength) {
  return {p.x + xamp * bump(p.y, xlength), p.y + yamp * bump(p.x, ylength)};
}
template <>
inline constexpr Definition<curve> variation<60>{
    {.name = "curve", .parameters = {{{"xamp"}, {"yamp"}, {"xlength", 1}, {"ylength", 1}}}}};

IFS_FORMULA Real wrapped(Real t, Real half) {
  return choose(t > half, rem(t + half, 2 * half) - half, choose(t < -half, half - rem(half - t, 2 * half), t));
}
IFS_FORMULA Pair modulus(const Argument& p, Real x, Real y) { return {wrapped(p.x, x), wrapped(p.y, y)}; }
template <>
inline constexpr Definition<modulus> variation<68>{{.name = "modulus", .parameters = {{{"x"}, {"y"}}}}};

IFS_FORMULA Pair oscilloscope(const Argument& p, Real separation, Real frequency, Real amplitude, Real damping) {
  const Real height = separation + amplitude * exp(-damping * abs(p.x)) * cos(2 * pi * frequency * p.x);
  return {p.x, choose(abs(p.y) > height, p.y, -p.y)};
}
template <>
inline constexpr Definition<oscilloscope> variation<69>{
    {.name = "oscilloscope", .parameters = {{{"separation", 1}, {"frequency", pi}, {"amplitude", 1}, {"damping"}}}}};

IFS_FORMULA Pair popcorn2(const Argument& p, Real x, Real y, Real c) {
  return {p.x + x * sin(tan(c * p.y)), p.y + y * sin(tan(c * p.x))};
}
template <>
inline constexpr Definition<popcorn2> variation<71>{{.name = "popcorn2", .parameters = {{{"x"}, {"y"}, {"c"}}}}};

IFS_FORMULA Pair separation(const Argument& p, Real x, Real y, Real xinside, Real yinside) {
  return {-sign(-p.x) * hypot(p.x, x) - p.x * xinside, -sign(-p.y) * hypot(p.y, y) - p.y * yinside};
}
template <>
inline constexpr Definition<separation> variation<73>{
    {.name = "separation", .parameters = {{{"x"}, {"y"}, {"xinside"}, {"yinside"}}}}};

IFS_FORMULA Pair split(const Argument& p, Real xsize, Real ysize) {
  return {p.x * sign(cos(pi * p.y * ysize)), p.y * sign(cos(pi * p.x * xsize))};
}
template <>
inline constexpr Definition<split> variation<74>{{.name = "split", .parameters = {{{"xsize"}, {"ysize"}}}}};

IFS_FORMULA Pair splits(const Argument& p, Real x, Real y) { return {p.x + x * sign(p.x), p.y + y * sign(p.y)}; }
template <>
inline constexpr Definition<splits> variation<75>{{.name = "splits", .parameters = {{{"x"}, {"y"}}}}};

IFS_FORMULA Pair stripes(const Argument& p, Real space, Real warp) {
  const Real offset = p.x - floor(p.x + 0.5);
  return {p.x - offset * space, p.y + warp * offset * offset};
}
template <>
inline constexpr Definition<stripes> variation<76>{{.name = "stripes", .parameters = {{{"space"}, {"warp"}}}}};

IFS_FORMULA Pair waves2(const Argument& p, Real scalex, Real scaley, Real freqx, Real freqy) {
  return {p.x + scalex * sin(freqx * p.y), p.y + scaley * sin(freqy * p.x)};
}
template <>
inline constexpr Definition<waves2> variation<81>{
    {.name = "waves2", .parameters = {{{"scalex"}, {"scaley"}, {"freqx"}, {"freqy"}}}}};

IFS_FORMULA Pair auger(const Argument& p, Real freq, Real weight, Real scale, Real sym) {
  return {p.x + sym * weight * (0.5 * scale + abs(p.x)) * sin(freq * p.y),
          p.y + weight * (0.5 * scale + abs(p.y)) * sin(freq * p.x)};
}
template <>
inline constexpr Definition<auger> variation<96>{
    {.name = "auger", .parameters = {{{"freq", 1}, {"weight", 0.5}, {"scale", 1}, {"sym"}}}}};
