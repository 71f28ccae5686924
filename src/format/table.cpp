#include "format/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <variant>

#include "base/text.hpp"
#include "format/cells.hpp"
#include "format/number.hpp"
#include "format/words.hpp"

namespace ifs {
namespace {

using Cells = std::vector<Cell>;

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(cells, [](const Cell& cell) { return cell.number.has_value(); });
}

Fault not_a_number(const Line& place) {
  return {place, fmt::format("expected a number, found {}", in_quotes(place.text))};
}

/// `w1`, `stem` or `2:`, but not a mistyped number.
bool may_be_label(std::string_view text) {
  const std::string name = lowercase(text.substr(0, 16));
  if (name == "nan" || name == "inf" || name == "infinity") return false;
  if (starts_like_number(text)) return is_digit(text[0]) && (text.ends_with(':') || text.ends_with(')'));
  return text.substr(0, text.size() - 1).find('.') == std::string_view::npos;
}

/// Whether a line is full of numbers and is no prose or date, however badly it splits into cells.
bool looks_like_row(std::string_view text) {
  int numbers = 0;
  int letters = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    numbers += is_digit(text[i]) && (i == 0 || !is_digit(text[i - 1])) ? 1 : 0;
    letters += (text[i] | 0x20) >= 'a' && (text[i] | 0x20) <= 'z' && (text[i] | 0x20) != 'e' ? 1 : 0;
  }
  return numbers >= 5 && (letters <= 3 || (numbers > 6 && starts_like_number(text))) &&
         text.find(':') == std::string_view::npos;
}

/// One map as it is written.
struct Row {
  Line place;
  std::optional<Line> label{};
  std::vector<double> numbers{};
  Map map{};  // Holds what the words say.
};

/// Reads a table under one reading of its commas.
class Reader {
 public:
  Reader(Setting setting, Comma comma)
      : setting_(setting), comma_(comma), full_row_(setting == Setting::braces_3d ? 13 : 7) {
    std::iota(columns_.begin(), columns_.end(), 0);
  }

  Table read(std::span<const Line> lines) {
    streamed_ = setting_ != Setting::whole_file && !std::ranges::all_of(lines, [&](const Line& line) {
                  const std::size_t numbers = count_numbers(split_cells(line, comma_));
                  return numbers == 0 || numbers == full_row_ || numbers == full_row_ - 1;
                });
    for (const Line& line : lines) read_line(line);
    if (streamed_ && rows_.back().numbers.size() < full_row_) {
      throw Fault{first_uneven_line_,
                  fmt::format("expected {0} or {1} numbers on each line, or a multiple of {1} in all, "
                              "but the entry has {2}",
                              full_row_ - 1, full_row_, (rows_.size() - 1) * full_row_ + rows_.back().numbers.size())};
    }
    drop_index_column();
    check_rows();
    for (Row& row : rows_) add_map(row);
    return std::move(table_);
  }

  [[nodiscard]] bool streamed() const { return streamed_; }

 private:
  void read_line(const Line& line) {
    if (is_directive(line)) return apply_directive(line, table_.system);
    Cells cells = split_cells(line, comma_);
    if (cells.empty() || cells[0].place.text.starts_with("```") || read_order(cells) || read_header(cells)) return;
    if (setting_ == Setting::whole_file && rows_.empty() && read_preamble(cells)) return;
    drop_other_columns(cells);
    const std::size_t numbers = count_numbers(cells);
    if (first_uneven_line_.text.empty() && numbers % full_row_ != 0) first_uneven_line_ = cells[0].place;
    // In braces, words may go on after a line break.
    const bool continues = setting_ != Setting::whole_file && !rows_.empty() && numbers == 0;
    if (!streamed_ && !continues) start_row(cells[0].place);
    bool after_word = false;
    for (const Cell& cell : cells) {
      if (cell.number) {
        if (cell.follows_empty_cell) throw Fault{cell.place, "the cell before this one is empty"};
        if (streamed_ && (rows_.empty() || rows_.back().numbers.size() == full_row_)) start_row(cell.place);
        if (after_word && !streamed_)
          throw Fault{cell.place, "a number after the words; a weight is written NAME=WEIGHT"};
        rows_.back().numbers.push_back(*cell.number);
      } else if (!streamed_ && rows_.back().numbers.empty() && numbers > 0 && may_be_label(cell.place.text)) {
        rows_.back().label = cell.place;
      } else {
        read_word(cell.place);
        after_word = true;
      }
    }
  }

  void start_row(const Line& place) {
    if (rows_.size() == max_maps) throw Fault{place, "the system passes the limit of 65,536 maps"};
    rows_.push_back({place});
  }

  void read_word(const Line& word) {
    const std::size_t needed = streamed_ ? full_row_ : full_row_ - 1;
    const bool bad_number =
        starts_like_number(word.text) || (!may_be_label(word.text) && word.text.find('=') == word.text.npos);
    if (rows_.empty() || rows_.back().numbers.size() < needed || bad_number) throw not_a_number(word);
    apply_word(word, rows_.back().map);
  }

  bool read_order(const Cells& cells) {
    if (cells.size() > 3) return false;
    std::string joined;
    for (const Cell& cell : cells) joined += cell.place.text;
    if (!lowercase(joined).starts_with("order=")) return false;
    const std::string_view name = std::string_view(joined).substr(joined.find('=') + 1);
    const auto order = order_named(name);
    if (!order) {
      throw Fault{cells[0].place,
                  fmt::format("expected order=variation-first or order=affine-first, found {}", in_quotes(name))};
    }
    if (has_order_ && order != table_.system.order)
      throw Fault{cells[0].place, "a system has one order, and this is a second"};
    has_order_ = true;
    table_.system.order = *order;
    return true;
  }

  bool read_header(const Cells& cells) {
    if (cells[0].number || setting_ == Setting::braces_3d) return false;
    std::vector<int> columns;
    for (const Cell& cell : cells) {
      const auto column = column_named(cell.place.text);
      if (column) columns.push_back(*column);
    }
    if (columns.size() < 5 || count_numbers(cells) > 0) return false;
    // The labels' column may be headed by one of the letters too, most often f.
    if (std::ranges::count(columns, columns[0]) == 2 && columns.size() >= 7) columns.erase(columns.begin());
    if (std::ranges::count(columns, 6) == 0) columns.push_back(6);
    if (!std::ranges::is_permutation(columns, columns_) || (!rows_.empty() && !std::ranges::equal(columns, columns_))) {
      throw Fault{cells[0].place,
                  "a header names each of a, b, c, d, e and f once, perhaps p, and stands above the rows"};
    }
    std::ranges::copy(columns, columns_.begin());
    other_columns_.clear();
    for (const Cell& cell : cells) {
      other_columns_.push_back(!column_named(cell.place.text));
      if (!other_columns_.back() || &cell == cells.data() || !rows_.empty() || table_.warnings.size() > 10) continue;
      table_.warnings.push_back({cell.place, fmt::format("the column {} is ignored", in_quotes(cell.place.text))});
    }
    header_has_p_ = std::ranges::any_of(cells, [](const Cell& cell) { return column_named(cell.place.text) == 6; });
    return true;
  }

  /// Notes and names under headings of their own. Variations are kept, whatever their column is called.
  void drop_other_columns(Cells& cells) const {
    const std::size_t width = other_columns_.size();
    const bool note_runs_on = width > 0 && cells.size() > width && other_columns_.back();
    if (cells.size() != width && !note_runs_on) return;
    Cells kept;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i == 0 || !other_columns_[std::min(i, width - 1)] || is_known_word(cells[i].place.text))
        kept.push_back(cells[i]);
    }
    cells = std::move(kept);
  }

  /// Takes the count line or a title.
  bool read_preamble(const Cells& cells) {
    const std::size_t numbers = count_numbers(cells);
    const Line& first = cells[0].place;
    if (cells.size() == 1 && cells[0].number) {
      if (count_) throw Fault{first, "expected a row of 6 or 7 numbers, found a second count"};
      count_ = cells[0];
      return true;
    }
    if (lowercase(first.text.substr(0, 8)).starts_with("sep=")) return true;
    if (cells.size() == 1 && first.text.find('=') != first.text.npos && first.text.ends_with("first")) {
      throw Fault{first, fmt::format("unknown word {}; did you mean \"order\"?",
                                     in_quotes(first.text.substr(0, first.text.find('='))))};
    }
    const std::string_view last = cells.back().place.text;
    const std::string_view text(first.text.data(), last.data() + last.size());
    if (numbers == cells.size() || numbers >= 5 || looks_like_row(text)) return false;
    if (table_.title.empty()) table_.title = text;
    return true;
  }

  /// Spreadsheets number their rows.
  void drop_index_column() {
    if (rows_.empty() || rows_[0].numbers.empty() || setting_ != Setting::whole_file) return;
    const std::size_t width = rows_[0].numbers.size();
    const double first = rows_[0].numbers[0];
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Row& row = rows_[i];
      if (row.label || row.numbers.size() != width || row.numbers[0] != first + static_cast<double>(i)) return;
    }
    if (first != 0 && first != 1) return;
    if (width == 8 || (width == 7 && header_has_p_ == false)) {
      for (Row& row : rows_) row.numbers.erase(row.numbers.begin());
    } else if (width == 7 && !header_has_p_ && first + static_cast<double>(rows_.size()) > 2) {
      throw Fault{rows_[0].place, "the first column has two readings, row numbers or the coefficient a; add a header"};
    }
  }

  void check_rows() {
    for (const Row& row : rows_) {
      if (row.label && !rows_[0].label) throw not_a_number(*row.label);
      if (!row.label && rows_[0].label) throw not_a_number(*rows_[0].label);
      const std::size_t found = row.numbers.size();
      if (found != full_row_ && (found != full_row_ - 1 || columns_[6] != 6)) {
        throw Fault{row.place, fmt::format("expected {}7 numbers in a row, found {}{}", columns_[6] == 6 ? "6 or " : "",
                                           found, found == 13 ? "; a 3D system is written: name (3D) { rows }" : "")};
      }
    }
    const auto has_p = [&](const Row& row) { return row.numbers.size() == full_row_; };
    const auto without = std::ranges::find_if_not(rows_, has_p);
    if (without != rows_.end() && std::ranges::any_of(rows_, has_p)) {
      const Fault fault{without->place,
                        fmt::format("this row has {} numbers and others have {}", full_row_ - 1, full_row_)};
      if (setting_ == Setting::whole_file)
        throw Fault{fault.where, fault.cause + ": a number or its probability is missing"};
      table_.warnings.push_back({fault.where, fault.cause + "; it gets their mean probability"});
      fill_missing_probabilities();
    }
    if (count_ && count_->number != static_cast<double>(rows_.size())) {
      throw Fault{count_->place,
                  fmt::format("the count line says {} maps, but the file has {} row{}",
                              printable(count_->place.text.substr(0, 32)), rows_.size(), rows_.size() == 1 ? "" : "s")};
    }
  }

  void fill_missing_probabilities() {
    double mean = 0;
    double given = 0;
    for (const Row& row : rows_) {
      if (row.numbers.size() == full_row_) mean += (std::max(row.numbers.back(), 0.0) - mean) / ++given;
    }
    for (Row& row : rows_) row.numbers.resize(full_row_, mean);
  }

  void add_map(Row& row) {
    row.numbers.resize(full_row_);
    const auto& n = row.numbers;
    if (setting_ == Setting::braces_3d) {
      row.map.affine3 = Affine3{{n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8]}, {n[9], n[10], n[11]}};
      row.map.probability = n[12];
    } else {
      std::array<double, 7> v{};
      for (std::size_t i = 0; i < v.size(); ++i) v[columns_[i]] = n[i];
      row.map.affine = {v[0], v[1], v[2], v[3], v[4], v[5]};
      row.map.probability = v[6];
    }
    for (const int next : row.map.next.value_or(std::vector<int>{})) {
      if (next > std::ssize(rows_)) {
        throw Fault{row.place, fmt::format("next= names map {}, but the system has {}", next, rows_.size())};
      }
    }
    table_.system.maps.push_back(std::move(row.map));
    table_.row_places.push_back(row.place);
  }

  Setting setting_;
  Comma comma_;
  std::size_t full_row_;
  bool streamed_ = false;  // The numbers run on regardless of lines, as Fractint reads them.
  bool has_order_ = false;
  std::optional<bool> header_has_p_;
  std::array<int, 7> columns_{};
  std::vector<bool> other_columns_;  // For each heading, whether it is none of a to f and p.
  std::optional<Cell> count_;
  Line first_uneven_line_;
  std::vector<Row> rows_;
  Table table_;
};

struct Reading {
  std::variant<Table, Fault> result;
  bool streamed;
};

Reading try_reading(std::span<const Line> lines, Setting setting, Comma comma) {
  Reader reader(setting, comma);
  try {
    return {reader.read(lines), reader.streamed()};
  } catch (Fault& fault) {
    return {std::move(fault), reader.streamed()};
  }
}

bool has_comma_before_digit(const Line& line) {
  return std::ranges::adjacent_find(line.text, [](char c, char next) { return c == ',' && is_digit(next); }) !=
         line.text.end();
}

/// How many lines come out as a row with at most one slip.
std::ptrdiff_t count_full_rows(std::span<const Line> lines, Comma comma) {
  return std::ranges::count_if(lines.first(std::min<std::size_t>(lines.size(), 100)), [&](const Line& line) {
    const Cells cells = split_cells(line, comma);
    const std::size_t numbers = count_numbers(cells);
    return numbers >= 5 && numbers <= 7 && cells.size() <= numbers + 1;
  });
}

}  // namespace

Table read_table(std::span<const Line> lines, Setting setting) {
  if (std::ranges::none_of(lines, has_comma_before_digit)) return Reader(setting, Comma::separates).read(lines);
  Reading separated = try_reading(lines, setting, Comma::separates);
  Reading decimal = try_reading(lines, setting, Comma::is_decimal);
  // A reading that finds no maps has taken the rows for titles.
  const auto table_of = [](Reading& reading) {
    Table* table = std::get_if<Table>(&reading.result);
    return table != nullptr && !table->system.maps.empty() ? table : nullptr;
  };
  Table* first = table_of(separated);
  Table* second = table_of(decimal);
  if (first != nullptr && second != nullptr && first->system != second->system) {
    const bool first_is_odd = separated.streamed || first->warnings.size() > second->warnings.size();
    const bool second_is_odd = decimal.streamed || second->warnings.size() > first->warnings.size();
    if (first_is_odd != second_is_odd) return std::move(first_is_odd ? *second : *first);
    const auto row = std::ranges::mismatch(first->system.maps, second->system.maps).in1 - first->system.maps.begin();
    throw Fault{first->row_places[std::min(row, std::ssize(first->row_places) - 1)],
                "this row has two readings: its commas may separate numbers or be decimal commas; "
                "write decimal points, or put a space after each separating comma"};
  }
  if (first != nullptr || second != nullptr) return std::move(first != nullptr ? *first : *second);
  auto& likelier =
      count_full_rows(lines, Comma::is_decimal) > count_full_rows(lines, Comma::separates) ? decimal : separated;
  for (Reading* reading : {&likelier, &separated, &decimal}) {
    if (const Fault* fault = std::get_if<Fault>(&reading->result)) throw Fault{*fault};
  }
  return std::get<Table>(std::move(likelier.result));
}

}  // namespace ifs
