#include "format/collection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "format/arithmetic.hpp"
#include "format/commas.hpp"
#include "format/entry.hpp"
#include "format/sections.hpp"

namespace ifs {
namespace {

constexpr std::size_t max_entries = 1000000;

bool is_all_numbers(const Line& line) {
  const auto cells = split_cells(line.until(max_formula_bytes), Comma::separates);
  return !cells.empty() && count_numbers(cells) == cells.size();
}

/// Where an entry opens in this line. A name may hold `#` or `//`, and a comment may hold a brace.
std::size_t find_opening(const Line& line) {
  const std::size_t brace = line.text.find('{');
  if (brace == npos || line.text.substr(0, brace).find(';') != npos) return npos;
  const Line name = without_comment(line.until(brace), false);
  if (name.text.size() == brace) return brace;
  const auto cells = split_cells(name.until(max_formula_bytes), Comma::separates);
  const bool is_comment =
      cells.empty() || count_numbers(cells) >= full_row - 1 || is_all_numbers(name) || name.text.find("order=") != npos;
  return is_comment ? npos : brace;
}

/// Reads `name { rows }`, many times over.
class CollectionReader {
 public:
  CollectionReader(const std::string& source, const std::optional<Columns>& columns)
      : source_(source), columns_(columns) {}

  std::vector<Entry> read(std::string_view text) {
    for (LineReader lines(text); const auto line = lines.next();) {
      check_comment(*line);
      for (std::optional<Line> rest = line; rest;) rest = opening_ ? read_inside(*rest) : read_outside(*rest);
    }
    if (opening_) add_unclosed();
    pass_loose_line();
    if (entries_.empty()) throw Fault{{}, "the file has no maps: it holds only comments"};
    entries_.back().warnings.insert(entries_.back().warnings.end(), warnings_.begin(), warnings_.end());
    return std::move(entries_);
  }

 private:
  void warn(const Fault& fault) {
    if (warnings_.size() < max_warnings) warnings_.emplace_back(error_from(fault, source_).what());
  }

  /// Fractint reads no comment, so a header in one is only pointed out.
  void check_comment(const Line& line) {
    if (columns_) return;
    if (const auto header = unread_header(line.from(without_comment(line, false).text.size()))) warn(*header);
  }

  /// These two return what is left of the line.
  std::optional<Line> read_outside(const Line& line) {
    const std::size_t brace = find_opening(line);
    const Line before = brace != npos ? line.until(brace) : name_in(line);
    if (!trimmed(before.text).empty()) {
      pass_loose_line();
      loose_ = before;
    }
    if (brace == npos) return std::nullopt;
    opening_ = line.from(brace);
    name_ = loose_ ? trimmed(loose_->text) : "";
    loose_.reset();
    in_stray_rows_ = false;
    return opening_->from(1);
  }

  std::optional<Line> read_inside(const Line& line) {
    // Only the text up to the next brace is searched for a comment, so that many entries on a line take linear time.
    const std::size_t brace = line.text.find_first_of("{}");
    const Line content = without_comment(line.until(brace), false);
    if (brace == npos || content.text.size() < brace) {
      keep_line(body_, content);
      return std::nullopt;
    }
    if (line.text[brace] == '{') {
      if (trimmed(content.text).empty() && !body_.empty() && !is_all_numbers(body_.back())) loose_ = body_.back();
      add_unclosed();
      return line;
    }
    keep_line(body_, content);
    Entry entry = entry_of(read_body(), "entry", source_);
    // Fractint's files keep notes in entries of this name.
    const bool is_note = entry.error && lowercase(name_) == "comment";
    if (!is_note) add(std::move(entry));
    close();
    return line.from(brace + 1);
  }

  [[nodiscard]] Table read_body() const {
    const bool spatial = lowercase(name_).find("(3d)") != npos;
    Table table;
    try {
      table = std::move(read_lines(body_, spatial ? Context::braces_3d : Context::braces, columns_)[0]);
    } catch (Fault& fault) {
      table.fault = std::move(fault);
    }
    table.place = *opening_;
    table.title = name_;
    return table;
  }

  /// A line that may be the name of the entry that opens on the next.
  static Line name_in(const Line& line) {
    const Line content = without_comment(line, false);
    const std::string_view comment = line.text.substr(content.text.size());
    const bool numbered =
        !trimmed(content.text).empty() && comment.size() > 1 && comment[0] == '#' && is_digit(comment[1]);
    return numbered ? line.until(line.text.find(';')) : content;
  }

  /// Accounts for text between entries that turned out not to be a name.
  void pass_loose_line() {
    if (!loose_) return;
    const Line line = *std::exchange(loose_, std::nullopt);
    const auto cells = split_cells(line.until(glance), Comma::separates);
    for (const std::string_view key : {"order=", "columns="}) {
      if (lowercase(trimmed(line.text).substr(0, key.size())) != key) continue;
      throw Fault{line, fmt::format("in a collection, {} stands inside an entry's braces", key)};
    }
    if (count_numbers(cells) >= full_row) {
      if (!std::exchange(in_stray_rows_, true)) {
        add({.line = line.number,
             .error = error_from({line, "these numbers are outside any entry; is a \"{\" missing?"}, source_)});
      }
    } else if (!cells.empty()) {
      warn({line, fmt::format("ignored text outside the entries: {}", in_quotes(trimmed(line.text)))});
    }
  }

  void add_unclosed() {
    const Fault fault{*opening_, fmt::format("the entry {} is not closed: \"}}\" is missing", in_quotes(name_))};
    add({.name = name_, .line = opening_->number, .error = error_from(fault, source_)});
    close();
  }

  void close() {
    opening_.reset();
    body_.clear();
  }

  void add(Entry entry) {
    if (entries_.size() == max_entries) throw Fault{{{}, entry.line}, "the file passes the limit of 1,000,000 entries"};
    entry.warnings.insert(entry.warnings.begin(), warnings_.begin(), warnings_.end());
    warnings_.clear();
    entries_.push_back(std::move(entry));
  }

  const std::string& source_;
  const std::optional<Columns>& columns_;
  std::vector<Entry> entries_;
  std::vector<std::string> warnings_;  // For the next entry.
  std::optional<Line> loose_;
  bool in_stray_rows_ = false;
  std::optional<Line> opening_;
  std::string name_;
  std::vector<Line> body_;
};

/// Whether the brace is LaTeX's, as in `\\begin{tabular}` and `a_{11}`, or opens a column, as in `a[4] = {`.
bool opens_code(const Line& line, std::size_t brace) {
  const std::string_view before = line.text.substr(0, brace);
  const std::string_view word = before.substr(before.find_last_of(" \t&") + 1);
  if (word.find('\\') != npos || ((word.ends_with('_') || word.ends_with('^')) && line.text.find('}', brace) != npos) ||
      line.text.substr(brace).starts_with("{,}"))
    return true;
  const Cells cells = split_cells(line.until(std::min(brace, glance)), Comma::separates);
  return !cells.empty() && cells.back().is_key && is_column_name(cells.back().place.text);
}

}  // namespace

bool is_collection(std::string_view text) {
  if (text.find('{') == npos) return false;
  // Neighbours, blanks aside, that arrays and objects have. The first entry with a number decides.
  constexpr std::string_view pairs_of_code = "{{ [{ ({ ,{ -{ }, }] }) :[ :( {\" {'";
  char previous = ' ';
  bool opened = false;
  bool has_number = false;
  for (LineReader lines(text); const auto line = lines.next();) {
    const std::size_t brace = opened ? npos : find_opening(*line);
    if (brace != npos && opens_code(*line, brace)) return false;
    if (brace != npos && lowercase(trimmed(line->text.substr(0, brace))) == "comment") return true;
    const std::size_t length = without_comment(*line, false).text.size();
    if (brace != npos && length < brace) return true;
    for (const char c : line->text.substr(0, length)) {
      if (is_blank(c)) continue;
      const bool opens = c == '{' && brace != npos;
      // A name may end in a comma; the arguments of a call stand after a bracket.
      if (opens && !opened && previous == ',' && text.find_first_of("([") > text.find('{')) previous = ' ';
      opened = opened || opens;
      if (opened && previous != ' ' && pairs_of_code.find(std::string{previous, c}) != npos) return false;
      if (has_number && previous == '}') return true;
      has_number = has_number || (opened && is_digit(c));
      previous = c;
    }
  }
  return opened;
}

std::vector<Entry> read_collection(std::string_view text, const std::string& source,
                                   const std::optional<Columns>& columns) {
  return CollectionReader(source, columns).read(text);
}

}  // namespace ifs
