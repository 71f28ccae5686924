// What the formulas are written with, and how they are called.

template <int Number>
inline constexpr NoDefinition variation;

inline constexpr double pi = std::numbers::pi;
/// flam3's guard against dividing by 0.
inline constexpr double epsilon = 1e-10;

/// A point, and the complex number x + iy.
struct Pair {
  Real x;
  Real y;
};

struct Argument : Pair {
  Real chance;  ///< From 0 up to 1; picks the branch of a many-valued variation.
  Real weight;
};

/// Taking this is what marks a variation as random.
struct RandomArgument : Argument {
  Dice* dice;
  [[nodiscard]] IFS_FORMULA Real uniform() const { return dice->uniform(); }
};

template <class In, class... Parameters>
constexpr bool is_random(Pair (* /*formula*/)(const In&, Parameters...)) {
  return std::is_same_v<In, RandomArgument>;
}
template <class In, class... Parameters>
constexpr auto parameter_indices(Pair (* /*formula*/)(const In&, Parameters...)) {
  return std::index_sequence_for<Parameters...>();
}

template <auto Formula, std::size_t... Index>
IFS_FORMULA Pair call(const RandomArgument& p, [[maybe_unused]] const ParameterValues& parameters,
                      std::index_sequence<Index...> /*indices*/) {
  return Formula(p, parameters[Index]...);
}

IFS_FORMULA Real sin(Real angle) { return sin_cos(angle).sine; }
IFS_FORMULA Real cos(Real angle) { return sin_cos(angle).cosine; }
IFS_FORMULA Real tan(Real angle) {
  const auto [sine, cosine] = sin_cos(angle);
  return sine / cosine;
}
IFS_FORMULA Real pow(Real base, Real exponent) { return exp(exponent * log(max(base, 1e-37))); }
IFS_FORMULA Real hypot(Real x, Real y) { return sqrt(x * x + y * y); }
/// Has the sign of `t`.
IFS_FORMULA Real rem(Real t, Real period) { return t - period * trunc(t / period); }
/// 1 at 0.
IFS_FORMULA Real sign(Real t) { return choose(t < 0, -1, 1); }

IFS_FORMULA Pair one() { return {1, 0}; }
IFS_FORMULA Real norm(const Pair& p) { return p.x * p.x + p.y * p.y; }
IFS_FORMULA Pair swapped(const Pair& p) { return {p.y, p.x}; }
IFS_FORMULA Pair conjugate(const Pair& p) { return {p.x, -p.y}; }
IFS_FORMULA Pair operator+(const Pair& p, const Pair& q) { return {p.x + q.x, p.y + q.y}; }
IFS_FORMULA Pair operator-(const Pair& p, const Pair& q) { return {p.x - q.x, p.y - q.y}; }
IFS_FORMULA Pair operator*(Real factor, const Pair& p) { return {factor * p.x, factor * p.y}; }
IFS_FORMULA Pair operator*(const Pair& p, const Pair& q) { return {p.x * q.x - p.y * q.y, p.x * q.y + p.y * q.x}; }
IFS_FORMULA Pair reciprocal(const Pair& p) { return 1 / norm(p) * conjugate(p); }
IFS_FORMULA Pair operator/(const Pair& p, const Pair& q) { return p * reciprocal(q); }
IFS_FORMULA Pair either(Condition first, const Pair& p, const Pair& q) {
  return {choose(first, p.x, q.x), choose(first, p.y, q.y)};
}

// The small term keeps the origin from giving 0/0.
IFS_FORMULA Real radius_squared(const Pair& p) { return norm(p) + 1e-30; }
IFS_FORMULA Real radius(const Pair& p) { return sqrt(radius_squared(p)); }
IFS_FORMULA Real log_radius(const Pair& p) { return 0.5 * log(radius_squared(p)); }
IFS_FORMULA Real arg(const Pair& p) { return atan2(p.y, p.x); }
/// flam3's angle, from the y axis.
IFS_FORMULA Real theta(const Pair& p) { return atan2(p.x, p.y); }
IFS_FORMULA Pair from_polar(Real r, Real angle) {
  const auto [sine, cosine] = sin_cos(angle);
  return {r * cosine, r * sine};
}

/// flam3's stand-in for a normal variable.
IFS_FORMULA Real gaussian(const RandomArgument& p) {
  Real sum = -2;
  for (int i = 0; i < 4; ++i) sum = sum + p.uniform();
  return sum;
}
IFS_FORMULA Pair random_turn(const RandomArgument& p, Real r) { return from_polar(r, 2 * pi * p.uniform()); }

// For the inverses, which are always in doubles. One that gives a NaN adds nothing.
inline Point from_theta(double r, double theta) { return {r * std::sin(theta), r * std::cos(theta)}; }
inline double sign_of_turn(int half_turns) { return half_turns % 2 == 0 ? 1 : -1; }
