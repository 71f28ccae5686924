// Small helpers for UTF-8 text, much of it the user's.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ifs/text.hpp"

namespace ifs {

inline constexpr std::size_t npos = std::string_view::npos;
inline constexpr char32_t replacement_character = 0xFFFD;

/// A character and its length in bytes.
struct Character {
  char32_t code;
  std::size_t bytes;
  bool valid;
};

/// The first character of a text that is not empty. A malformed byte reads as one replacement character.
Character first_character(std::string_view text);
void append_character(std::string& text, char32_t code);
int count_characters(std::string_view text);

constexpr bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }
/// Spaces of every width, tabs and invisible marks.
bool is_blank(char32_t code);
/// What a terminal would act on and not show, including the marks that reorder text.
bool is_control(char32_t code);

std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

}  // namespace ifs
