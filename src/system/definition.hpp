// What a variation's definition in variation_formulas.inc is made of.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <numbers>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/linear.hpp"

namespace ifs {

/// Variations are numbered below this; not every number is taken.
inline constexpr int variation_numbers = 128;

/// The sizes that a parameter may have, with either sign.
struct Magnitudes {
  double least = 0;
  double most = 1e60;  ///< As for any coefficient.
};

/// A root's branches are counted in an int. An order of 0, which flam3-genome writes, makes every point overflow.
inline constexpr Magnitudes root_orders{0, 1e9};
inline constexpr Magnitudes nonzero_root_orders{1e-6, root_orders.most};

struct Parameter {
  std::string_view name{};  ///< In a file, it follows the variation's name and an underscore.
  double default_value = 0;
  Magnitudes allowed{};
};

/// As many as a Moebius transformation has.
inline constexpr int max_parameters = 8;
using ParameterValues = std::array<double, max_parameters>;

constexpr double two_values(const ParameterValues& /*parameters*/) { return 2; }
constexpr double power_values(const ParameterValues& parameters) {
  return parameters[0] < 0 ? -parameters[0] : parameters[0];
}

/// The points that a variation, or a map, takes to one point.
struct Preimages {
  /// A variation that folds its region more often than this leaves no structure that a picture could show.
  static constexpr int max_periods = 32;

  struct Preimage {
    Point point;
    int branch;  ///< On which it is taken there.
  };

  /// A periodic variation has endlessly many, so only those within this distance of the origin are sure to be listed.
  double reach = 0;
  std::vector<Preimage> found;

  /// How many multiples of `period` an inverse must try, each way, to find them.
  [[nodiscard]] int periods(double period) const {
    return static_cast<int>(std::min<double>(reach / period, max_periods)) + 1;
  }

  void add(Point p, int branch = 0) {
    if (std::isfinite(p.x + p.y)) found.push_back({p, branch});
  }
};

/// What becomes of a formula's value. The roles take effect in this order.
enum class Role {
  pre,    ///< It replaces the point that the terms are given.
  term,   ///< It is multiplied by the weight and added to the sum.
  whole,  ///< It is added to the sum as it is.
  post,   ///< It is given the sum, and replaces it.
};

/// All of a definition but its formula.
struct Signature {
  std::string_view name{};
  std::array<Parameter, max_parameters> parameters{};  ///< In the order of the formula's arguments.
  /// How many values it has at a point, if not one. Where that is not whole, the last branch has a smaller chance.
  double (*values)(const ParameterValues&) = nullptr;
  /// Adds the preimages of a point; null if they have no closed form.
  void (*inverse)(Point, const ParameterValues&, Preimages&) = nullptr;
  Role role = Role::term;
  /// In place of parameters, the formula takes b, d, e and f of the map's affine part.
  bool reads_affine = false;

  [[nodiscard]] constexpr bool many_valued() const { return values != nullptr; }
  [[nodiscard]] constexpr int parameter_count() const {
    int count = 0;
    while (count < max_parameters && !parameters[count].name.empty()) ++count;
    return count;
  }
  [[nodiscard]] constexpr std::span<const Parameter> parameter_list() const {
    return std::span(parameters).first(parameter_count());
  }
};

template <auto Formula>
struct Definition {
  static constexpr auto formula = Formula;
  Signature signature;
};

struct NoDefinition {};

template <class T>
concept Defined = !std::is_same_v<std::remove_cv_t<T>, NoDefinition>;

}  // namespace ifs
