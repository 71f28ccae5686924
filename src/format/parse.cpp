// Finds the layout of a file and cuts it into entries.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "format/cells.hpp"
#include "format/file.hpp"
#include "format/table.hpp"
#include "ifs/format.hpp"
#include "format/flame.hpp"
#include "system/model.hpp"

namespace ifs {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t max_entries = 1000000;
/// No system has more lines; without a bound, a file of nothing but short lines would take 12 times its size.
constexpr std::size_t max_lines = std::size_t{16} * max_maps;

bool is_all_numbers(const Line& line) {
  const auto cells = split_cells(line.until(256), Comma::separates);
  return !cells.empty() && std::ranges::all_of(cells, [](const Cell& cell) { return cell.number.has_value(); });
}

/// Where an entry opens in this line. A name may hold `#` or `//`, and a comment may hold a brace.
std::size_t find_opening(const Line& line) {
  const std::size_t brace = line.text.find('{');
  if (brace == npos || line.text.substr(0, brace).find(';') != npos) return npos;
  const Line name = without_comment(line.until(brace), false);
  if (name.text.size() == brace) return brace;
  const auto cells = split_cells(name.until(256), Comma::separates);
  const auto numbers = std::ranges::count_if(cells, [](const Cell& cell) { return cell.number.has_value(); });
  const bool is_comment = cells.empty() || numbers >= 5 || is_all_numbers(name) || name.text.find("order=") != npos;
  return is_comment ? npos : brace;
}

void keep_line(std::vector<Line>& lines, const Line& line) {
  if (trimmed(line.text).empty()) return;
  if (lines.size() == max_lines) throw Fault{line, "the system passes the limit of 65,536 maps"};
  lines.push_back(line);
}

ParseError error_from(const Fault& fault, const std::string& source) {
  return {source, fault.where.number, fault.where.column, fault.cause};
}

/// Checks what only the whole system can show, and warns of the maps that are left out.
void check_weights(Table& table) {
  const auto& maps = table.system.maps;
  std::vector<double> weights;
  try {
    weights = probabilities(table.system);
  } catch (const Error& error) {
    throw Fault{table.row_places[0], error.what()};
  }
  const bool weighted = std::ranges::any_of(maps, [](const Map& map) { return map.probability > 0; });
  for (std::size_t i = 0; i < maps.size(); ++i) {
    if (!weighted && maps[i].probability < 0)
      throw Fault{table.row_places[i], "the probability is negative and no map has a positive one"};
    if (weights[i] > 0) continue;
    const std::string reason = weighted && maps[i].probability <= 0
                                   ? fmt::format("its probability is {}", maps[i].probability)
                                   : "no cycle of the next= lists leads to it";
    table.warnings.push_back({table.row_places[i], fmt::format("map {} is left out: {}", i + 1, reason)});
  }
}

Entry read_entry(std::string name, const Line& start, std::span<const Line> lines, Setting setting,
                 const std::string& source) {
  Entry entry{.name = std::move(name), .line = start.number};
  try {
    Table table = read_table(lines, setting);
    if (table.system.maps.empty()) {
      throw Fault{start, fmt::format("the {} has no maps: expected rows of a b c d e f [p]",
                                     setting == Setting::whole_file ? "file" : "entry")};
    }
    check_weights(table);
    entry.system = std::move(table.system);
    if (setting == Setting::whole_file) entry.name = std::move(table.title);
    for (const Fault& warning : table.warnings) entry.warnings.emplace_back(error_from(warning, source).what());
  } catch (const Fault& fault) {
    entry.error = error_from(fault, source);
  }
  return entry;
}

/// Reads `name { rows }`, many times over.
class CollectionReader {
 public:
  explicit CollectionReader(const std::string& source) : source_(source) {}

  std::vector<Entry> read(std::string_view text) {
    for (LineReader lines(text); const auto line = lines.next();) {
      for (std::optional<Line> rest = line; rest;) rest = opening_ ? read_inside(*rest) : read_outside(*rest);
    }
    if (opening_) add_unclosed();
    pass_loose_line();
    if (entries_.empty()) throw Fault{{}, "the file has no maps: it holds only comments"};
    entries_.back().warnings.insert(entries_.back().warnings.end(), warnings_.begin(), warnings_.end());
    return std::move(entries_);
  }

 private:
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
    const bool spatial = lowercase(name_).find("(3d)") != npos;
    Entry entry = read_entry(name_, *opening_, body_, spatial ? Setting::braces_3d : Setting::braces, source_);
    // Fractint's files keep notes in entries of this name.
    const bool is_note = entry.error && lowercase(name_) == "comment";
    if (!is_note) add(std::move(entry));
    close();
    return line.from(brace + 1);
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
    const auto cells = split_cells(line.until(4096), Comma::separates);
    if (lowercase(trimmed(line.text).substr(0, 8)).starts_with("order=")) {
      throw Fault{line, "in a collection, order= stands inside an entry's braces"};
    }
    if (std::ranges::count_if(cells, [](const Cell& cell) { return cell.number.has_value(); }) >= 6) {
      if (!std::exchange(in_stray_rows_, true)) {
        add({.line = line.number,
             .error = error_from({line, "these numbers are outside any entry; is a \"{\" missing?"}, source_)});
      }
    } else if (!cells.empty() && warnings_.size() < 10) {
      warnings_.emplace_back(
          error_from({line, fmt::format("ignored text outside the entries: {}", in_quotes(trimmed(line.text)))},
                     source_)
              .what());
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
  std::vector<Entry> entries_;
  std::vector<std::string> warnings_;  // For the next entry.
  std::optional<Line> loose_;
  bool in_stray_rows_ = false;
  std::optional<Line> opening_;
  std::string name_;
  std::vector<Line> body_;
};

bool is_collection(std::string_view text) {
  if (text.find('{') == npos) return false;
  for (LineReader lines(text); const auto line = lines.next();) {
    if (find_opening(*line) != npos) return true;
  }
  return false;
}

}  // namespace

void check_read_options(const ReadOptions& /*options*/) {}

std::vector<Entry> parse_entries(std::string_view bytes, const std::string& source) {
  return read_entries(bytes, source, {});
}

std::vector<Entry> read_entries(std::string_view bytes, const std::string& source, const ReadOptions& options) {
  const std::string text = decode(bytes, source);
  if (is_flame_text(text)) return read_flames(text, source, options);
  try {
    if (is_collection(text)) return CollectionReader(source).read(text);
    std::vector<Line> kept;
    for (LineReader lines(text); const auto line = lines.next();) keep_line(kept, without_comment(*line, true));
    return {read_entry("", {}, kept, Setting::whole_file, source)};
  } catch (const Fault& fault) {
    throw error_from(fault, source);
  }
}

System parse(std::string_view bytes, const std::string& source) {
  Entry entry = std::move(parse_entries(bytes, source).front());
  if (entry.error) throw ParseError(*entry.error);
  return std::move(entry.system);
}

System load(const std::filesystem::path& path) { return parse(read_file(path), path.string()); }

}  // namespace ifs
