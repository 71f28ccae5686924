// Variations with several values at a point, among which `chance` picks.

IFS_FORMULA Pair julia(const Argument& p) {
  return from_polar(sqrt(radius(p)), 0.5 * theta(p) + pi * floor(2 * p.chance));
}
inline void invert_julia(Point w, const ParameterValues& /*none*/, Preimages& out) {
  out.add({2 * w.x * w.y, w.x * w.x - w.y * w.y}, w.x < 0 ? 1 : 0);
}
template <>
inline constexpr Definition<julia> variation<13>{{.name = "julia", .values = two_values, .inverse = invert_julia}};

IFS_FORMULA Pair julian(const Argument& p, Real power, Real dist) {
  const Real branch = floor(abs(power) * p.chance);
  const Real inverse = 1 / power;
  return from_polar(exp(0.5 * dist * inverse * log(radius_squared(p))), (atan2(p.y, p.x) + 2 * pi * branch) * inverse);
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
                                                   .parameters = {{{"power", 5, nonzero_root_orders}, {"dist", 1}}},
                                                   .values = power_values,
                                                   .inverse = invert_julian}};

IFS_FORMULA Pair juliascope(const Argument& p, Real power, Real dist) {
  const Real branch = floor(abs(power) * p.chance);
  const Real mirror = 1 - 2 * rem(branch, 2);
  return from_polar(exp(dist / power * log_radius(p)), (mirror * arg(p) + 2 * pi * branch) / power);
}
template <>
inline constexpr Definition<juliascope> variation<33>{
    {.name = "juliascope", .parameters = {{{"power", 1, root_orders}, {"dist", 1}}}, .values = power_values}};

IFS_FORMULA Pair cpow(const Argument& p, Real power, Real r, Real i) {
  return exp_of(1 / power * (Pair{r, i} * log_of(p) + Pair{0, 2 * pi * floor(power * p.chance)}));
}
template <>
inline constexpr Definition<cpow> variation<59>{
    {.name = "cpow", .parameters = {{{"power", 1, root_orders}, {"r", 1}, {"i"}}}, .values = power_values}};

IFS_FORMULA Pair wedge_julia(const Argument& p, Real power, Real dist, Real angle, Real count) {
  const Real turned = (arg(p) + 2 * pi * floor(abs(power) * p.chance)) / power;
  return from_polar(exp(dist / power * log_radius(p)), wedged(turned, angle, count));
}
template <>
inline constexpr Definition<wedge_julia> variation<78>{
    {.name = "wedge_julia",
     .parameters = {{{"power", 1, root_orders}, {"dist"}, {"angle"}, {"count", 1}}},
     .values = power_values}};
