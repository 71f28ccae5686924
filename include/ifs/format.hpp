#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ifs/error.hpp"
#include "ifs/system.hpp"

namespace ifs {

/// The most bytes that a file may have.
inline constexpr std::size_t max_file_bytes = std::size_t{64} << 20;

/// One system of a file, or the reason that it could not be read.
struct Entry {
  std::string name{};  ///< UTF-8; the title, or empty, where the file is not a collection.
  int line = 1;        ///< Where the entry starts.
  System system{};     ///< Has no maps if `error` is set.
  std::optional<ParseError> error{};
  std::vector<std::string> warnings{};  ///< Each reads `source:line:column: text`.
  std::optional<double> time{};         ///< Of a flame that is a keyframe.
};

/// Reads every entry of a file's bytes, in any layout and encoding; there is at least one. `source` names the file in
/// messages. A bad entry does not spoil the others. Throws Error if the bytes are not text or pass a limit.
std::vector<Entry> parse_entries(std::string_view bytes, const std::string& source = "<text>");

/// How to read what a file leaves open.
struct ReadOptions {
  /// The meaning of a table's columns, as "a,b,e,c,d,f,p"; `_` skips one. If empty, the file tells.
  std::string columns{};
  /// Draw a flame without the variations that are not known, and warn, where it would be an error.
  bool skip_unknown = false;
};

/// Throws SettingError if the options are malformed.
void check_read_options(const ReadOptions& options);

/// `parse_entries`, with options.
std::vector<Entry> read_entries(std::string_view bytes, const std::string& source, const ReadOptions& options);

/// The index of the entry with this number, from 1, or else this name in any letter case. Throws Error, naming
/// `source`.
std::size_t find_entry(const std::vector<Entry>& entries, const std::string& wanted, const std::string& source);

/// Reads the first entry of a file's bytes, and throws its ParseError if it has one.
System parse(std::string_view bytes, const std::string& source = "<text>");

/// Reads the first entry of a file.
System load(const std::filesystem::path& path);

/// Writes a text from which `parse` gives the same system, but for its rotation and angle, to the last bit.
std::string to_text(const System& system);

}  // namespace ifs
