#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include "format/arithmetic.hpp"
#include "ifs/format.hpp"

namespace test {

/// Every entry has maps or an error, and comes back from its text. A list that a message advises must be well formed.
inline void check_entry(const ifs::Entry& entry, std::string_view bytes) {
  if (entry.error.has_value() != entry.system.maps.empty()) throw std::logic_error("an entry has both or neither");
  try {
    if (!entry.error && ifs::parse(ifs::to_text(entry.system)) != entry.system) throw ifs::Error("it differs");
    // Messages quote the file.
    if (bytes.find("olumns") != std::string_view::npos) return;
    const std::string_view advice = "give --columns ";
    for (const std::string& message : entry.error ? std::vector<std::string>{entry.error->what()} : entry.warnings) {
      if (message.find(advice) == std::string::npos) continue;
      const std::string rest = message.substr(message.find(advice) + advice.size());
      ifs::check_read_options({rest.substr(0, rest.find(' '))});
    }
  } catch (const ifs::Error& error) {
    throw std::logic_error(std::string("our own text is not read back: ") + error.what());
  }
}

/// Reads the bytes as a formula, as a file, and as a list of columns on the first line with a file below it.
inline void read_tables(std::string_view bytes) {
  ifs::evaluate(bytes);
  for (const ifs::Entry& entry : ifs::parse_entries(bytes)) check_entry(entry, bytes);
  const std::size_t end = std::min(bytes.find('\n'), bytes.size());
  for (const ifs::Entry& entry : ifs::read_entries(bytes.substr(end), "f", {std::string(bytes.substr(0, end))})) {
    check_entry(entry, bytes);
  }
}

}  // namespace test
