// Reads a file in stages, each in the source file of its name:
//   decode, comments    bytes to lines of UTF-8 without comments; collection cuts out each `name { rows }`
//   cells               lines to numbers and words; commas runs this and the rest for both readings of `0,5`
//   items, rows         brackets and keys to rows, so that a pasted array is like a typed table; json enters here
//   sections            rows of maps are told from titles, headers and counts
//   layout              a rule for each layout in which a row is not yet a map
//   heading, record     what the columns mean, and each row's numbers under them
//   table, doubts       records to a system, and the signs that its columns mean something else
//   entry               checks of the whole system, and the messages
#include <utility>

#include "format/collection.hpp"
#include "format/commas.hpp"
#include "format/entry.hpp"
#include "format/file.hpp"
#include "format/flame.hpp"
#include "format/json.hpp"
#include "ifs/format.hpp"

namespace ifs {
namespace {

std::optional<Columns> columns_in(const ReadOptions& options) {
  try {
    return options.columns.empty() ? std::nullopt : std::optional(parse_columns({options.columns}));
  } catch (const Fault& fault) {
    throw SettingError(fault.cause);
  }
}

std::vector<Entry> entries_of(std::vector<Table> tables, const std::string& source) {
  std::vector<Entry> entries;
  entries.reserve(tables.size());
  for (Table& table : tables) entries.push_back(entry_of(std::move(table), "file", source));
  return entries;
}

std::vector<Entry> read_titled_tables(std::string_view text, const std::string& source,
                                      const std::optional<Columns>& columns) {
  std::vector<Fault> warnings;
  std::vector<Table> tables = read_lines(lines_of_tables(text, warnings), Context::whole_file, columns);
  if (!columns) tables[0].doubts.insert(tables[0].doubts.begin(), warnings.begin(), warnings.end());
  return entries_of(std::move(tables), source);
}

std::vector<Entry> read_text(std::string text, const std::string& source, const std::optional<Columns>& columns) {
  try {
    if (auto rows = rows_of_json(text))
      return entries_of(read_tables(std::move(*rows), Context::whole_file, columns), source);
    const std::string code = without_block_comments(text);
    std::vector<Entry> entries =
        is_collection(code) ? read_collection(code, source, columns) : read_titled_tables(code, source, columns);
    if (const auto header = columns ? std::nullopt : header_in_block_comments(text, code)) {
      entries[0].warnings.emplace_back(error_from(*header, source).what());
    }
    return entries;
  } catch (const Fault& fault) {
    throw error_from(fault, source);
  }
}

}  // namespace

void check_read_options(const ReadOptions& options) { columns_in(options); }

std::vector<Entry> parse_entries(std::string_view bytes, const std::string& source) {
  return read_entries(bytes, source, {});
}

std::vector<Entry> read_entries(std::string_view bytes, const std::string& source, const ReadOptions& options) {
  std::string text = decode(bytes, source);
  if (is_flame_text(text)) return read_flames(text, source, options);
  return read_text(std::move(text), source, columns_in(options));
}

System parse(std::string_view bytes, const std::string& source) {
  Entry entry = std::move(parse_entries(bytes, source).front());
  if (entry.error) throw ParseError(*entry.error);
  return std::move(entry.system);
}

System load(const std::filesystem::path& path) { return parse(read_file(path), path.string()); }

}  // namespace ifs
