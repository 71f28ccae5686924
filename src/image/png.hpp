// The chunks of PNG files.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ifs {

inline constexpr std::string_view png_signature = "\x89PNG\r\n\x1A\n";

bool is_png(std::string_view bytes);

/// In four bytes.
std::string big_endian(std::size_t value);
std::string png_chunk(std::string_view type, std::string_view data);

// These three are for files that we encoded.

/// Of the first chunk of this type, which must be there.
std::string_view png_chunk_data(std::string_view png, std::string_view type);
/// Right after the header.
void insert_png_chunk(std::string& png, std::string_view type, std::string_view data);
/// The same with a `tEXt` chunk. The text is ASCII without NUL.
void insert_png_text(std::string& png, std::string_view keyword, std::string_view text);

/// Whether the start of a PNG file holds the whole text chunk with this keyword.
bool has_png_text(std::string_view png, std::string_view keyword);

/// The file without its pixels, if all its chunks are there and sound; else none. Reads one piece at a time.
std::optional<std::string> check_png_file(const std::filesystem::path& path);

/// The text of the first chunk with this keyword. Throws Error if that chunk is damaged.
std::optional<std::string> find_png_text(std::string_view png, std::string_view keyword);

}  // namespace ifs
