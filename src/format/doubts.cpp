#include "format/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "base/linear.hpp"
#include "base/random.hpp"
#include "base/text.hpp"

namespace ifs {
namespace {

using RecordSpan = std::span<const Record>;
using Names = std::vector<std::string>;

/// Probabilities that were rounded to two decimals, such as six times 0.17, come this close to 1.
constexpr double sum_tolerance = 0.025;
/// Coefficients with three decimals make a similarity whose two scales differ by less than this share.
constexpr double similarity_tolerance = 0.01;
/// Enough to tell the mean growth of a product of matrices to a few per cent.
constexpr int growth_steps = 1024;
/// A product that has grown or shrunk by e to this power will hardly turn round.
constexpr double decisive_growth = 30;

std::vector<double> column(RecordSpan records, std::size_t index) {
  std::vector<double> values;
  for (const Record& record : records) values.push_back(index < record.numbers.size() ? record.numbers[index] : 0);
  return values;
}

bool are_cumulative(const std::vector<double>& values) {
  return values.size() > 1 && values[0] > 0 && (values.back() == 1 || values.back() == 100) &&
         std::ranges::adjacent_find(values, std::greater_equal()) == values.end();
}

/// As a class or a file's number is. A gasket's `a` is constant too, but is a fraction.
bool is_constant_and_whole(const std::vector<double>& values) {
  return values.size() > 1 && values[0] == std::floor(values[0]) &&
         std::ranges::min(values) == std::ranges::max(values);
}

bool contracts(const Affine& map) { return lipschitz(map) < 1; }

bool contracts_on_average(const std::vector<Affine>& maps, const std::vector<double>& weights) {
  if (std::ranges::all_of(maps, contracts)) return true;
  std::vector<double> bounds(weights.size());
  std::partial_sum(weights.begin(), weights.end(), bounds.begin());
  Random random(0, 0);
  Affine product;
  double growth = 0;
  for (int step = 0; step < growth_steps; ++step) {
    const double pick = random.uniform() * bounds.back();
    const Affine& map = maps[std::lower_bound(bounds.begin(), bounds.end() - 1, pick) - bounds.begin()];
    product = Affine{map.a, map.b, map.c, map.d, 0, 0} * product;
    const double norm = lipschitz(product);
    if (norm == 0 || !std::isfinite(norm)) return norm == 0;
    product = scaling(1 / norm) * product;
    growth += std::log(norm);
    if (std::abs(growth) > decisive_growth) break;
  }
  return growth < 0;
}

/// What the rows would be under other names for their numbers.
struct Trial {
  bool has_attractor;
  bool all_contract;
  std::size_t similarities;
};

Trial try_columns(RecordSpan records, const Columns& columns) {
  std::vector<Affine> maps;
  std::vector<double> weights;
  for (const Record& record : records) {
    Map map;
    columns.fill(map, record.numbers);
    maps.push_back(map.affine);
    weights.push_back(record.numbers.size() > full_row ? std::max(map.probability, 0.0) : 1);
  }
  const auto is_similarity = [](const Affine& map) {
    const double scale = lipschitz(map);
    return scale > 0 && std::abs(determinant(map)) > (1 - similarity_tolerance) * scale * scale;
  };
  return {contracts_on_average(maps, weights), std::ranges::all_of(maps, contracts),
          static_cast<std::size_t>(std::ranges::count_if(maps, is_similarity))};
}

class Doubter {
 public:
  Doubter(RecordSpan records, const Heading& heading, const Section& section)
      : records_(records),
        heading_(heading),
        section_(section),
        width_(records[0].numbers.size()),
        names_(heading.columns.number_names()) {
    names_.resize(width_, "p");
  }

  std::vector<Fault> find() {
    doubt_angles();
    doubt_gap();
    if (heading_.source == Source::list) return doubts_;
    if (heading_.source == Source::habit) doubt_first_column();
    if (heading_.source == Source::habit) doubt_graphics_order();
    if (doubts_.empty()) doubt_weights();
    if (doubts_.empty()) doubt_order();
    if (doubts_.empty()) doubt_spatial_order();
    if (heading_.source < Source::header) doubt_caption();
    return doubts_;
  }

 private:
  void doubt(std::string_view sign, std::string_view guess, const Names& names) {
    doubts_.push_back(
        {records_[0].place, fmt::format("{}; if {}, give --columns {}", sign, guess, heading_.columns.list(names))});
  }

  /// The names, moved one column to the right.
  [[nodiscard]] Names led_by(const char* first) const {
    Names names{first};
    names.insert(names.end(), names_.begin(), names_.end() - 1);
    return names;
  }

  [[nodiscard]] bool has_weights() const { return width_ > heading_.columns.coefficients(); }

  [[nodiscard]] bool is_affine() const {
    return std::ranges::all_of(records_,
                               [](const Record& record) { return record.map.variations.empty() && !record.map.next; });
  }

  void doubt_first_column() {
    if (!has_weights()) return;
    std::vector<double> last = column(records_, width_ - 1);
    if (are_cumulative(last) || are_probabilities(last)) return;
    // A map may be switched off by a probability of 0.
    if (std::erase(last, 0.0) > 0 && std::accumulate(last.begin(), last.end(), 0.0) == 1) return;
    const std::vector<double> first = column(records_, 0);
    if (are_probabilities(first)) {
      doubt("the first column sums to 1 and the last does not", "the probabilities stand first", led_by("p"));
    } else if (are_cumulative(first) && is_affine()) {
      doubt("the first column rises to exactly 1", "it holds running totals of the probabilities",
            led_by("cumulative"));
    } else if (is_constant_and_whole(first) && is_affine()) {
      doubt("the first column is constant", "it is no coefficient", led_by("_"));
    }
  }

  /// SVG's `matrix(...)` and the `transform(...)` of a canvas or of Java list the matrix by columns.
  void doubt_graphics_order() {
    const std::string call = lowercase(records_[0].place.text.substr(0, glance));
    const bool is_call = call.find("matrix(") != std::string::npos || call.find("transform(") != std::string::npos;
    if (!is_call || width_ != full_row || section_.rows[0].shape != "6" || column(records_, 1) == column(records_, 2))
      return;
    doubt("the matrices are read by rows", "they stand by columns, as in SVG", {"a", "c", "b", "d", "e", "f"});
  }

  void doubt_weights() {
    const std::size_t p = std::ranges::find(names_, "p") - names_.begin();
    if (p == names_.size()) return;
    const std::vector<double> weights = column(records_, p);
    if (are_cumulative(weights)) {
      Names names = names_;
      names[p] = "cumulative";
      return doubt("the probabilities rise to exactly 1", "they are running totals", names);
    }
    if (heading_.source == Source::header && !heading_.columns.has_weight() && !are_probabilities(weights)) {
      doubt("the rows have a number more than the header names, and the last is taken for p",
            "the first is the spare one", led_by("_"));
    }
  }

  /// Tables that only blank lines or comments part.
  void doubt_gap() {
    const auto lines_before = [&](std::size_t i) {
      return records_[i].place.number - records_[i - 1].place.number - 1;
    };
    std::size_t gap = 1;
    while (gap < records_.size() && lines_before(gap) < 1) ++gap;
    if (gap < 2 || gap + 2 > records_.size() || section_.count || section_.is_entry || !is_affine()) return;
    const auto is_whole = [&](RecordSpan part) { return are_probabilities(column(part, width_ - 1)); };
    if (has_weights() ? !is_whole(records_.first(gap)) || is_whole(records_) : lines_before(gap) < 2) return;
    doubts_.push_back(
        {records_[gap].place,
         "the rows go on after a gap; if a second system starts here, put a title above each, without a comment mark"});
  }

  /// Tries the other usual orders, for one that has an attractor or has only similarities where this has not.
  void doubt_order() {
    if (heading_.columns.form != Form::matrix || !heading_.columns.is_usual() || !is_affine()) return;
    static const std::vector<Columns> orders{parse_columns({"a,b,e,c,d,f,p"}), parse_columns({"r,s,theta,phi,e,f,p"}),
                                             parse_columns({"p,a,b,c,d,e,f"})};
    const Trial usual = try_columns(records_, heading_.columns);
    if (usual.has_attractor && (usual.similarities == records_.size() || records_.size() == 1)) return;
    std::vector<std::pair<Trial, Names>> trials;
    for (const Columns& order : orders) {
      if (order.all[0].meaning == Meaning::probability && (!has_weights() || std::ranges::min(column(records_, 0)) < 0))
        continue;
      const Trial trial = try_columns(records_, order);
      const bool is_neater = trial.all_contract && trial.similarities == records_.size();
      if (usual.has_attractor ? !is_neater : !trial.has_attractor) continue;
      trials.emplace_back(trial, order.number_names()).second.resize(width_);
    }
    std::ranges::stable_sort(trials, std::greater(), [](const auto& trial) {
      return std::pair{trial.first.all_contract, trial.first.similarities};
    });
    if (trials.empty()) return;
    doubt(usual.has_attractor ? "in another order of columns every map is a similarity"
                              : "the maps have no attractor, but in another order of columns they have one",
          "that is meant", trials[0].second);
    for (std::size_t i = 1; i < trials.size(); ++i)
      doubts_.back().cause += " or --columns " + heading_.columns.list(trials[i].second);
  }

  /// A 3D row may hold each translation after its row of the matrix, which then comes out flat or does not contract.
  void doubt_spatial_order() {
    if (heading_.columns.form != Form::spatial || heading_.source != Source::habit) return;
    static const Columns by_rows = parse_columns({"m00,m01,m02,tx,m10,m11,m12,ty,m20,m21,m22,tz,p"});
    const auto count_sound = [&](const Columns& columns) {
      return std::ranges::count_if(records_, [&](const Record& record) {
        Map map;
        columns.fill(map, record.numbers);
        const Affine3 affine = map.affine3.value_or(Affine3{});
        return determinant(affine) != 0 && lipschitz(affine) < 1;
      });
    };
    Names names = by_rows.number_names();
    names.resize(width_);
    if (count_sound(by_rows) == std::ssize(records_) && 2 * count_sound(heading_.columns) <= std::ssize(records_)) {
      doubt("the maps are flat or do not contract", "each translation follows its row of the matrix", names);
    } else if (!has_weights() && !section_.is_entry) {
      doubt("12 numbers are read as a 3D map without p", "that is meant", names_);
    }
  }

  /// No angle of more than a turn in radians, and one that is not whole.
  void doubt_angles() {
    Names names = names_;
    std::vector<double> angles;
    for (std::size_t i = 0; i < width_; ++i) {
      if (names[i] != "theta" && names[i] != "phi") continue;
      names[i] += "_rad";
      std::ranges::copy(column(records_, i), std::back_inserter(angles));
    }
    if (std::ranges::all_of(angles, [](double angle) { return std::abs(angle) <= 2 * std::numbers::pi; }) &&
        std::ranges::any_of(angles, [](double angle) { return 2 * angle != std::floor(2 * angle); })) {
      doubt("the angles are read as degrees, and are all small", "they are radians", names);
    }
  }

  void doubt_caption() {
    if (!section_.caption) return;
    const Cells& cells = section_.caption->cells;
    const auto is_as_wide = [&](std::size_t size) {
      return size == width_ || size == section_.rows[0].cells.size() || size == width_ + 1;
    };
    const std::size_t names =
        std::ranges::count_if(cells, [](const Cell& cell) { return is_column_name(cell.place.text); });
    if (!is_as_wide(cells.size()) && !is_as_wide(fields_of(cells).size()) && (names < 3 || 2 * names < cells.size()))
      return;
    doubts_.push_back(
        {section_.caption->place,
         fmt::format("if this line is a header, its names are unknown; the rows are read as --columns {}, "
                     "so give that or the order that is meant",
                     heading_.columns.list(names_))});
  }

  RecordSpan records_;
  const Heading& heading_;
  const Section& section_;
  std::size_t width_;
  Names names_;  // Of the numbers in a row.
  std::vector<Fault> doubts_;
};

}  // namespace

bool sums_to_one(double sum) { return std::abs(sum - 1) <= sum_tolerance; }

bool are_probabilities(const std::vector<double>& values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  return values.size() > 1 && std::ranges::min(values) > 0 && (sums_to_one(sum) || sums_to_one(sum / 100));
}

std::vector<Fault> doubts_about(RecordSpan records, const Heading& heading, const Section& section) {
  return Doubter(records, heading, section).find();
}

std::string columns_without_spare(RecordSpan records, const Columns& columns) {
  Names names = columns.number_names();
  const std::size_t width = records[0].numbers.size();
  if (names.size() + 1 < width) names.emplace_back("p");
  const std::vector<double> last = column(records, width - 1);
  const std::vector<double> before_last = column(records, width - 2);
  if (are_probabilities(last) && are_cumulative(before_last)) {
    names.insert(names.end() - 1, "_");
  } else {
    names.insert(are_probabilities(before_last) && !are_probabilities(last) ? names.end() : names.begin(), "_");
  }
  return columns.list(names);
}

}  // namespace ifs
