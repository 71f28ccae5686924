// The chunks of PNG files.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ifs {

bool is_png(std::string_view bytes);

/// Puts a `tEXt` chunk right after the header of a file from `encode_png`. The text is ASCII without NUL.
void insert_png_text(std::string& png, std::string_view keyword, std::string_view text);

/// Whether the start of a PNG file holds the whole text chunk with this keyword.
bool has_png_text(std::string_view png, std::string_view keyword);

/// The file without its pixels, if all its chunks are there and sound; else none. Reads one piece at a time.
std::optional<std::string> check_png_file(const std::filesystem::path& path);

/// The text of the first chunk with this keyword. Throws Error if that chunk is damaged.
std::optional<std::string> find_png_text(std::string_view png, std::string_view keyword);

}  // namespace ifs
