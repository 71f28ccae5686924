#include "system/variations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/assert.hpp"

namespace ifs {
namespace {
namespace formulas {

using Real = double;
using std::abs, std::atan2, std::exp, std::floor, std::log, std::sqrt;

struct SinCos {
  double sine;
  double cosine;
};
SinCos sin_cos(double angle) { return {std::sin(angle), std::cos(angle)}; }

#define IFS_FORMULA inline
#include "system/variation_formulas.inc"

struct Row {
  Signature signature;
  Pair (*evaluate)(const Argument&, const ParameterValues&) = nullptr;
};

template <auto Formula, int... Index>
Pair evaluate(const Argument& p, [[maybe_unused]] const ParameterValues& parameters) {
  return Formula(p, parameters[Index]...);
}

template <int Number>
constexpr Row row() {
  if constexpr (Defined<decltype(variation<Number>)>) {
    return []<int... Index>(std::integer_sequence<int, Index...>) {
      return Row{variation<Number>.signature, evaluate<variation<Number>.formula, Index...>};
    }
    (std::make_integer_sequence<int, variation<Number>.signature.parameter_count()>());
  }
  return {};
}

constexpr auto table = []<int... Number>(std::integer_sequence<int, Number...>) { return std::array{row<Number>()...}; }
(std::make_integer_sequence<int, variation_numbers>());

}  // namespace formulas

constexpr std::array<std::pair<std::string_view, double Map::*>, 2> member_parameters{
    {{"julian_power", &Map::julian_power}, {"julian_dist", &Map::julian_dist}}};

std::string full_name(const Signature& signature, int parameter) {
  return fmt::format("{}_{}", signature.name, signature.parameters[parameter].name);
}

ParameterValues parameters_for(const Signature& signature, const Map& map) {
  const std::map<std::string, double> given = given_parameters(map);
  ParameterValues values{};
  for (int i = 0; i < signature.parameter_count(); ++i) {
    const auto found = given.find(full_name(signature, i));
    values[i] = found == given.end() ? signature.parameters[i].default_value : found->second;
  }
  return values;
}

}  // namespace

Blend::Blend(const Map& map) {
  for (const Variation& variation : map.variations) {
    const int number = variation_number(variation.name).value_or(-1);
    const auto same = std::ranges::find(terms, number, &Term::variation);
    if (same == terms.end()) {
      terms.push_back({number, variation.weight, parameters_for(signature_of(number), map)});
    } else {
      same->weight += variation.weight;
    }
  }
  std::erase_if(terms, [](const Term& term) { return term.weight == 0; });
  if (terms.empty() && !map.variations.empty()) terms.push_back({linear_variation, 0});
}

int Blend::Term::branches() const {
  const auto values = signature_of(variation).values;
  return values == nullptr ? 1 : static_cast<int>(std::ceil(values(parameters)));
}

int Blend::branches() const {
  int count = 1;
  for (const Term& term : terms) count *= term.branches();
  return count;
}

Point Blend::operator()(Point p, int branch) const {
  // A branch's chance lies just inside its interval, so that rounding cannot pick the one before.
  constexpr double inside = 1e-9;
  Point sum;
  for (const Term& term : terms) {
    const formulas::Row& row = formulas::table[term.variation];
    const int count = term.branches();
    const double chance = count == 1 ? 0 : (branch % count + inside) / row.signature.values(term.parameters);
    branch /= count;
    const auto value = row.evaluate({p.x, p.y, chance}, term.parameters);
    sum = {sum.x + term.weight * value.x, sum.y + term.weight * value.y};
  }
  IFS_ASSERT(branch == 0);
  return sum;
}

std::vector<VariationInfo> known_variations() {
  std::vector<VariationInfo> known;
  for (const auto& [signature, evaluate] : formulas::table) {
    if (evaluate == nullptr) continue;
    known.push_back({std::string(signature.name)});
    for (int i = 0; i < signature.parameter_count(); ++i)
      known.back().parameters[full_name(signature, i)] = signature.parameters[i].default_value;
  }
  return known;
}

std::optional<int> variation_number(std::string_view name) {
  for (int number = 0; number < variation_numbers && !name.empty(); ++number) {
    if (formulas::table[number].signature.name == name) return number;
  }
  return std::nullopt;
}

const Signature& signature_of(int variation) {
  IFS_ASSERT(variation >= 0 && variation < variation_numbers && formulas::table[variation].evaluate != nullptr);
  return formulas::table[variation].signature;
}

const Parameter* find_parameter(std::string_view name) {
  for (const auto& [signature, evaluate] : formulas::table) {
    for (int i = 0; name.starts_with(signature.name) && i < signature.parameter_count(); ++i) {
      if (name == full_name(signature, i)) return &signature.parameters[i];
    }
  }
  return nullptr;
}

std::optional<std::string> parameter_fault(std::string_view name, double value) {
  const Parameter* parameter = find_parameter(name);
  IFS_ASSERT(parameter != nullptr);
  const auto [least, most] = parameter->allowed;
  if (std::abs(value) >= least && std::abs(value) <= most) return std::nullopt;
  return fmt::format("{0} must be from -{1} to {1}{2}", name, most, least > 0 ? ", and not 0" : "");
}

std::map<std::string, double> given_parameters(const Map& map) {
  std::map<std::string, double> given = map.parameters;
  for (const auto& [name, member] : member_parameters) {
    if (map.*member != Map{}.*member) given.emplace(name, map.*member);
  }
  return given;
}

void set_parameter(Map& map, const std::string& name, double value) {
  const auto found = std::ranges::find(member_parameters, name, [](const auto& pair) { return pair.first; });
  (found == member_parameters.end() ? map.parameters[name] : map.*found->second) = value;
}

void copy_parameters(const Map& from, Map& to) {
  to.parameters = from.parameters;
  for (const auto& [name, member] : member_parameters) to.*member = from.*member;
}

}  // namespace ifs
