// Users' text, in UTF-8: reading it, and keeping it harmless in messages and file names.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace ifs {

/// The text with control characters and malformed bytes written as escapes, safe to send to a terminal.
std::string printable(std::string_view text);

/// Printable, in double quotes, and cut short if long.
std::string in_quotes(std::string_view text);

/// A name as one harmless file name, short enough to take a suffix; empty if nothing of it is left.
std::string safe_file_name(std::string_view name);

/// Folds the case of Latin, Greek and Cyrillic letters, whatever the locale.
std::string lowercase(std::string_view text);

/// The candidate, of one or more, that is the fewest edits away from `word`.
std::string_view nearest_word(std::string_view word, std::span<const std::string_view> candidates);

/// Reads a whole number written as `100000`, `1e8` or `100M`. Throws SettingError if it is none, or out of range.
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

}  // namespace ifs
