// Recursive descent over
//   sum = product {(+|-) product}    product = factor {[*|/] factor}    factor = (+|-) factor | atom [°] [^ factor]
// A fault makes the value NaN.
#include "format/arithmetic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <string>
#include <utility>

#include "base/text.hpp"
#include "format/number.hpp"

namespace ifs {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
constexpr double degree = std::numbers::pi / 180;
/// A sine this small is a zero, spoilt by the rounding of pi.
constexpr double rounding_error = 1e-15;

/// Other spellings, in lower case, of what the grammar knows. Of two that start alike, the longer stands first.
constexpr auto spellings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"√", "sqrt"},       {"π", "pi"},         {"×", "*"},         {"·", "*"},      {"⋅", "*"},        {"÷", "/"},
    {"⁄", "/"},          {"**", "^"},         {"²", "^2"},        {"³", "^3"},     {"º", "°"},        {"½", "(1/2)"},
    {"⅓", "(1/3)"},      {"⅔", "(2/3)"},      {"¼", "(1/4)"},     {"¾", "(3/4)"},  {"⅕", "(1/5)"},    {"⅖", "(2/5)"},
    {"⅗", "(3/5)"},      {"⅘", "(4/5)"},      {"⅙", "(1/6)"},     {"⅚", "(5/6)"},  {"⅐", "(1/7)"},    {"⅛", "(1/8)"},
    {"⅜", "(3/8)"},      {"⅝", "(5/8)"},      {"⅞", "(7/8)"},     {"⅑", "(1/9)"},  {"⅒", "(1/10)"},   {"[", "("},
    {"]", ")"},          {"{,}", "."},        {"{", "("},         {"}", ")"},      {"math.", ""},     {"mathf.", ""},
    {"np.", ""},         {"numpy.", ""},      {"std::", ""},      {"m_pi", "pi"},  {"sqrtf", "sqrt"}, {"sinf", "sin"},
    {"cosf", "cos"},     {"^\\circ", "°"},    {"^{\\circ}", "°"}, {"\\cdot", "*"}, {"\\times", "*"},  {"\\%", "%"},
    {"\\dfrac", "frac"}, {"\\tfrac", "frac"}, {"\\left", ""},     {"\\right", ""}, {"\\", ""},        {"$", ""},
});

std::string respelled(std::string_view text) {
  // Rows of plain numbers are most of what comes here, and have nothing to respell.
  const auto is_plain = [](char c) { return is_digit(c) || c == '.' || c == ',' || c == '-' || c == '+' || c == 'e'; };
  if (std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string narrow;
  for (; !text.empty(); text.remove_prefix(first_character(text).bytes)) {
    const char32_t code = first_character(text).code;
    append_character(narrow, is_blank(code) ? U' ' : plain_form(code));
  }
  narrow = lowercase(narrow);
  std::string plain;
  for (std::string_view rest = narrow; !rest.empty();) {
    const auto* found = std::ranges::find_if(
        spellings, [&](const auto& pair) { return rest[0] == pair.first[0] && rest.starts_with(pair.first); });
    plain += found == spellings.end() ? rest.substr(0, 1) : found->second;
    rest.remove_prefix(found == spellings.end() ? 1 : found->first.size());
  }
  return plain;
}

class Formula {
 public:
  explicit Formula(std::string_view text) : text_(respelled(text)), rest_(text_) {
    const auto only = [&](std::string_view characters) { return text_.find_first_not_of(characters) == npos; };
    if (text_.starts_with('(') && text_.ends_with(')') && only("()0123456789.,% ")) {
      refuse("brackets round a number may mean a negative one, so write it with or without a minus sign");
    }
    if (only("0123456789/") && std::ranges::count(text_, '/') > 1) refuse("it may be a date");
    // One minus a share is the only such difference that people write.
    const bool is_complement = text_.starts_with("1-0.") || text_.starts_with("1-.");
    if (only("0123456789.,e-") && text_.find('-', 1) != npos && !is_complement) {
      refuse("if it is two numbers, put a space between them; if a difference, put it in brackets");
    }
  }

  std::optional<double> value() {
    const double result = sum();
    if (!rest_.empty()) refusal_ = {};
    return rest_.empty() && refusal_.empty() && !failed_ && std::isfinite(result) ? std::optional(result + 0.0)
                                                                                  : std::nullopt;
  }

  [[nodiscard]] std::string_view refusal() const { return refusal_; }

 private:
  double refuse(std::string_view reason) {
    refusal_ = reason;
    failed_ = true;
    return no_value;
  }

  bool take(std::string_view token) {
    const std::size_t start = std::min(rest_.find_first_not_of(' '), rest_.size());
    if (!rest_.substr(start).starts_with(token)) return false;
    rest_.remove_prefix(start + token.size());
    return true;
  }

  double sum() {
    double total = product();
    // In `1 -2` the sign belongs to a second number.
    while (!(rest_.starts_with(' ') && rest_.size() > 2 && rest_[2] != ' ')) {
      if (take("+")) {
        total += product();
      } else if (take("-")) {
        total -= product();
      } else {
        break;
      }
    }
    return total;
  }

  double product() {
    double total = factor();
    // `2pi` is a product, but `1/2pi` has two readings.
    for (bool divided = false; !failed_;) {
      if (take("/")) {
        total /= factor();
        divided = true;
      } else if (take("*") || (!divided && (rest_.starts_with("pi") || rest_.starts_with("sqrt") ||
                                            rest_.starts_with("sin") || rest_.starts_with("cos")))) {
        total *= factor();
      } else {
        break;
      }
    }
    return total;
  }

  double factor() {
    if (take("-")) return -power();
    take("+");
    return power();
  }

  double power() {
    double base = atom();
    // Outside a function, degrees are the unit of a column of angles.
    if (take("°") || take("degree")) {
      has_degrees_ = true;
      base *= in_angle_ ? degree : 1;
    }
    if (take("^")) base = std::pow(base, nested(&Formula::factor));
    failed_ = failed_ || !std::isfinite(base);
    return base;
  }

  double nested(double (Formula::*rule)()) {
    if (depth_ == max_nesting) {
      rest_ = {};
      return refuse("it passes the limit of 32 levels of nesting");
    }
    ++depth_;
    const double result = (this->*rule)();
    --depth_;
    return result;
  }

  double atom() {
    if (take("(")) {
      const double inside = nested(&Formula::sum);
      return take(")") ? inside : no_value;
    }
    if (take("pi")) return std::numbers::pi;
    if (take("sqrt")) return std::sqrt(rest_.starts_with('(') ? atom() : nested(&Formula::atom));
    if (take("frac")) {
      const double numerator = nested(&Formula::atom);
      return numerator / nested(&Formula::atom);
    }
    if (take("sin")) return without_rounding(std::sin(angle()));
    if (take("cos")) return without_rounding(std::cos(angle()));
    if (take("tan")) {
      const double radians = angle();
      return without_rounding(std::sin(radians)) / without_rounding(std::cos(radians));
    }
    return literal();
  }

  static double without_rounding(double sine) { return std::abs(sine) < rounding_error ? 0 : sine; }

  double angle() {
    const bool outer = std::exchange(in_angle_, true);
    has_degrees_ = false;
    const double radians = rest_.starts_with('(') ? atom() : nested(&Formula::power);
    in_angle_ = outer;
    const bool meant_as_degrees =
        !has_degrees_ && std::abs(radians) > 2 * std::numbers::pi && radians == std::round(radians);
    return meant_as_degrees ? refuse("an angle is in radians unless it is marked, as in sin(60°)") : radians;
  }

  double literal() {
    take("");
    std::size_t length = 0;
    const auto goes_on = [&](char c) {
      return is_digit(c) || c == '.' || (c == ',' && length + 1 < rest_.size() && is_digit(rest_[length + 1])) ||
             c == '%' || c == 'e' || ((c == '-' || c == '+') && length > 0 && rest_[length - 1] == 'e');
    };
    while (length < rest_.size() && goes_on(rest_[length])) ++length;
    const std::string_view digits = rest_.substr(0, length);
    rest_.remove_prefix(length);
    // The suffixes of C, Java and Rust. Without a point, `3d` is a word.
    for (const std::string_view suffix : {"_f32", "_f64", "f32", "f64", "f", "d", "l"}) {
      if (!rest_.starts_with(suffix) || rest_.starts_with("degree")) continue;
      if (suffix.find('f') != npos || digits.find('.') != npos) rest_.remove_prefix(suffix.size());
      break;
    }
    return parse_number(digits).value_or(no_value);
  }

  std::string text_;
  std::string_view rest_;
  std::string_view refusal_;
  int depth_ = 0;
  bool failed_ = false;
  bool in_angle_ = false;
  bool has_degrees_ = false;
};

}  // namespace

std::optional<double> evaluate(std::string_view text) {
  if (const auto number = parse_number(text)) return number;
  return text.size() <= max_formula_bytes ? Formula(text).value() : std::nullopt;
}

std::string_view why_refused(std::string_view text) {
  if (text.size() > max_formula_bytes) return "it passes the limit of 256 bytes for a formula";
  Formula formula(text);
  formula.value();
  return formula.refusal();
}

}  // namespace ifs
