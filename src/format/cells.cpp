#include "format/cells.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "format/number.hpp"
#include "format/words.hpp"
#include "ifs/system.hpp"

namespace ifs {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t max_cells = std::size_t{16} * max_maps;

bool is_quote(char32_t code) { return code == '"' || code == '\'' || (code >= 0x2018 && code <= 0x201F); }

/// What stands between cells in a pasted table or list, besides commas and semicolons.
bool is_padding(char32_t code) {
  return is_blank(code) || is_quote(code) || code == '|' || code == '&' || code == '[' || code == ']';
}

/// Whether the cell that starts at `begin` is one quoted number with a decimal comma.
bool is_quoted_number(std::string_view text, std::size_t begin) {
  if (begin == 0 || text[begin - 1] != '"') return false;
  const std::string_view rest = text.substr(begin, 64);
  const std::string_view inside = rest.substr(0, rest.find('"'));
  return inside.size() < rest.size() && !inside.starts_with(',') && parse_number(inside).has_value();
}

/// The length of the cell that starts at `begin`.
std::size_t cell_length(std::string_view text, std::size_t begin, bool decimal_commas) {
  bool keeps_commas = decimal_commas || is_quoted_number(text, begin);
  std::size_t at = begin;
  while (at < text.size()) {
    const auto [code, bytes, valid] = first_character(text.substr(at));
    keeps_commas = keeps_commas || code == '=';
    const bool before_digit = at + 1 < text.size() && is_digit(text[at + 1]);
    const bool after_quote = at == begin && at > 0 && text[at - 1] == '"';
    if (code == ',' && !(keeps_commas && before_digit && !after_quote)) break;
    const bool before_percent = at > begin && is_blank(code) && text.substr(at + bytes).starts_with('%');
    if (code == ';' || (is_padding(code) && !before_percent)) break;
    at += bytes;
  }
  return at - begin;
}

/// Where a `#` starts a comment. A spreadsheet's error value is a bad cell, and must not hide the rest of its row.
std::size_t find_hash_comment(std::string_view text) {
  const std::size_t hash = text.find('#');
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (hash != npos && text.substr(hash).starts_with(error)) return npos;
  }
  return hash;
}

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  return cell.size() >= 2 && cell.front() == '"' && cell.back() == '"' ? trimmed(cell.substr(1, cell.size() - 2))
                                                                       : cell;
}

/// If the text is a row or a header with semicolons between its cells, where that ends.
std::optional<std::size_t> end_of_semicolon_row(std::string_view text) {
  constexpr int full_row = 6;
  int values = 0;
  for (std::size_t begin = 0, count = 0; begin <= text.size() && count < 64; ++count) {
    const std::size_t end = std::min(text.find(';', begin), text.size());
    const std::string_view whole = text.substr(begin, end - begin);
    const std::string_view cell = unquoted(whole);
    const std::string_view first_word = cell.substr(0, cell.find_first_of(" \t"));
    const bool spaced = whole.starts_with(' ') || (begin >= 2 && is_blank(text[begin - 2]));
    const bool is_value =
        parse_number(cell) || column_named(cell) ||
        (values >= full_row - 1 && parse_number(first_word) && is_known_word(trimmed(cell.substr(first_word.size()))));
    if (values >= full_row && !is_value && spaced && !is_known_word(first_word)) return begin - 1;
    if (values == 0 && begin > 0 && trimmed(text.substr(0, begin - 1)).empty() && spaced) return std::nullopt;
    // A row that is whole before its first semicolon is followed by a comment, whatever that holds.
    if (begin == 0 && std::ranges::count_if(split_cells({cell.substr(0, 4096)}, Comma::separates),
                                            [](const Cell& c) { return c.number.has_value(); }) > 2) {
      return std::nullopt;
    }
    values += is_value ? 1 : 0;
    begin = end + 1;
  }
  // One short of a full row is a row with a slip in it, which should be reported as such.
  return values >= full_row - 1 ? std::optional(text.size()) : std::nullopt;
}

}  // namespace

std::vector<Cell> split_cells(const Line& line, Comma comma) {
  const std::string_view text = line.text;
  const bool decimal_commas =
      comma == Comma::is_decimal || text.find(';') != npos || std::ranges::count(text, '\t') >= 5;
  std::vector<Cell> cells;
  int separators = 0;
  for (Line rest = line; !rest.text.empty();) {
    std::size_t length = cell_length(text, text.size() - rest.text.size(), decimal_commas);
    if (length == 0) {
      separators += rest.text[0] == ',' || rest.text[0] == ';' ? 1 : 0;
      length = first_character(rest.text).bytes;
    } else {
      if (cells.size() == max_cells) throw Fault{rest, "the system passes the limit of 65,536 maps"};
      cells.push_back(
          {rest.until(length), parse_number(rest.text.substr(0, length)), !cells.empty() && separators > 1});
      separators = 0;
    }
    rest = rest.from(length);
  }
  return cells;
}

Line without_comment(const Line& line, bool semicolon_cells) {
  const Line content = line.until(std::min(find_hash_comment(line.text), line.text.find("//")));
  const std::size_t semicolon = content.text.find(';');
  if (semicolon == npos) return content;
  return content.until(semicolon_cells ? end_of_semicolon_row(content.text).value_or(semicolon) : semicolon);
}

std::optional<int> column_named(std::string_view heading) {
  if (heading.empty() || heading.size() > 16) return std::nullopt;
  std::string name = lowercase(heading);
  if (name == "prob" || name == "probability" || name == "weight") name = "p";
  // Papers give the letters a subscript: a_n, a_i.
  const bool subscripted = name.size() == 3 && name[1] == '_';
  const std::size_t place = std::string_view("abcdefp").find(name[0]);
  if (place == npos || (name.size() > 1 && !subscripted)) return std::nullopt;
  return static_cast<int>(place);
}

}  // namespace ifs
