// The variations, evaluated in doubles. They are defined in variation_formulas.inc.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ifs/system.hpp"
#include "system/definition.hpp"

namespace ifs {

inline constexpr int linear_variation = 0;

/// A weighted sum of variations.
struct Blend {
  struct Term {
    int variation;
    double weight;
    ParameterValues parameters{};

    /// The number of values at a point.
    [[nodiscard]] int branches() const;
  };

  /// Terms of one variation are added up. Every name must be known.
  explicit Blend(const Map& map);

  std::vector<Term> terms;

  /// The product of the terms' branches.
  [[nodiscard]] int branches() const;
  /// The value on one branch, from 0 up to `branches()`.
  [[nodiscard]] Point operator()(Point p, int branch) const;
};

std::optional<int> variation_number(std::string_view name);
const Signature& signature_of(int variation);

/// By its name in a file, such as "julian_power"; null if there is none.
const Parameter* find_parameter(std::string_view name);
/// What is wrong with a value for the known parameter `name`, if anything.
std::optional<std::string> parameter_fault(std::string_view name, double value);

/// These hide that julian's parameters are members of `Map`, and the others are in `Map::parameters`.
std::map<std::string, double> given_parameters(const Map& map);
void set_parameter(Map& map, const std::string& name, double value);
void copy_parameters(const Map& from, Map& to);

}  // namespace ifs
