#include "cli/glob.hpp"

namespace ifs::cli {
namespace {

constexpr auto npos = std::string_view::npos;

/// Takes one character of UTF-8 off the front. Such strings sort as their characters do.
std::string_view take_character(std::string_view& text) {
  std::size_t size = 1;
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
  const std::string_view first = text.substr(0, size);
  text.remove_prefix(size);
  return first;
}

/// Takes one element other than `*` off the pattern, and returns whether it matches the character.
bool take_match(std::string_view& pattern, std::string_view character) {
  const bool negated = pattern.starts_with("[!") || pattern.starts_with("[^");
  const std::size_t end = pattern[0] == '[' ? pattern.find(']', negated ? 3 : 2) : npos;
  if (end == npos) {
    const std::string_view wanted = take_character(pattern);
    return wanted == "?" || wanted == character;
  }
  std::string_view set = pattern.substr(0, end).substr(negated ? 2 : 1);
  pattern.remove_prefix(end + 1);
  bool found = false;
  while (!set.empty()) {
    const std::string_view low = take_character(set);
    const bool range = set.size() > 1 && set[0] == '-';
    if (range) set.remove_prefix(1);
    const std::string_view high = range ? take_character(set) : low;
    found = found || (low <= character && character <= high);
  }
  return found != negated;
}

}  // namespace

bool matches_glob(std::string_view pattern, std::string_view text) {
  // After a mismatch only the last star need take one more character.
  std::string_view after_star;
  std::string_view starred;
  while (!text.empty()) {
    if (pattern.starts_with('*')) {
      after_star = pattern = pattern.substr(1);
      starred = text;
    } else if (pattern.empty() || !take_match(pattern, take_character(text))) {
      if (starred.empty()) return false;
      take_character(starred);
      pattern = after_star;
      text = starred;
    }
  }
  return pattern.find_first_not_of('*') == npos;
}

}  // namespace ifs::cli
