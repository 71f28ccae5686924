// Variations that move a point along its ray from the origin.

IFS_FORMULA Pair spherical(const Argument& p) { return 1 / radius_squared(p) * p; }
inline void invert_spherical(Point w, const ParameterValues& /*none*/, Preimages& out) {
  out.add(1 / length_squared(w) * w);
}
template <>
inline constexpr Definition<spherical> variation<2>{{.name = "spherical", .inverse = invert_spherical}};

// This one also exchanges x and y.
IFS_FORMULA Pair fisheye(const Argument& p) { return 2 / (radius(p) + 1) * swapped(p); }
inline void invert_fisheye(Point w, const ParameterValues& /*none*/, Preimages& out) {
  if (length(w) < 2) out.add(1 / (2 - length(w)) * Point{w.y, w.x});
}
template <>
inline constexpr Definition<fisheye> variation<16>{{.name = "fisheye", .inverse = invert_fisheye}};

IFS_FORMULA Pair blob(const Argument& p, Real low, Real high, Real waves) {
  return (low + 0.5 * (high - low) * (1 + sin(waves * theta(p)))) * p;
}
template <>
inline constexpr Definition<blob> variation<23>{{.name = "blob", .parameters = {{{"low"}, {"high", 1}, {"waves", 1}}}}};

IFS_FORMULA Pair rings2(const Argument& p, Real val) {
  const Real r = radius(p);
  const Real k = val * val + epsilon;
  const Real ring = floor((r + k) / (2 * k));
  // flam3 overflows an int here, and flames with a val of 0 are made to suit that.
  return (2 - k - 2 * k * choose(ring < 0x1p31, ring, -0x1p31) / r) * p;
}
template <>
inline constexpr Definition<rings2> variation<26>{{.name = "rings2", .parameters = {{{"val"}}}}};

IFS_FORMULA Pair eyefish(const Argument& p) { return 2 / (radius(p) + 1) * p; }
inline void invert_eyefish(Point w, const ParameterValues& /*none*/, Preimages& out) {
  if (length(w) < 2) out.add(1 / (2 - length(w)) * w);
}
template <>
inline constexpr Definition<eyefish> variation<27>{{.name = "eyefish", .inverse = invert_eyefish}};

IFS_FORMULA Pair bubble(const Argument& p) { return 4 / (radius_squared(p) + 4) * p; }
inline void invert_bubble(Point w, const ParameterValues& /*none*/, Preimages& out) {
  const double sum = 1 + std::sqrt(1 - length_squared(w));
  out.add(2 / sum * w);
  out.add(2 * sum / length_squared(w) * w);
}
template <>
inline constexpr Definition<bubble> variation<28>{{.name = "bubble", .inverse = invert_bubble}};

IFS_FORMULA Pair ngon(const Argument& p, Real sides, Real power, Real circle, Real corners) {
  const Real side = 2 * pi / sides;
  const Real angle = arg(p);
  const Real turned = angle - side * floor(angle / side);
  const Real slant = cos(choose(turned > 0.5 * side, turned - side, turned));
  return (corners * (1 / (slant + epsilon) - 1) + circle) / (pow(radius_squared(p), 0.5 * power) + epsilon) * p;
}
template <>
inline constexpr Definition<ngon> variation<38>{
    {.name = "ngon", .parameters = {{{"sides", 5}, {"power", 3}, {"circle", 1}, {"corners", 2}}}}};

IFS_FORMULA Pair loonie(const Argument& p) {
  const Real ratio = p.weight * p.weight / radius_squared(p);
  return choose(ratio > 1, sqrt(ratio - 1), 1) * p;
}
template <>
inline constexpr Definition<loonie> variation<66>{{"loonie"}};

IFS_FORMULA Pair scry(const Argument& p) { return 1 / (radius(p) * (norm(p) + 1 / (p.weight + epsilon))) * p; }
template <>
inline constexpr Definition<scry> variation<72>{{.name = "scry", .role = Role::whole}};
