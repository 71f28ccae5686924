#include "format/flame_xml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/assert.hpp"
#include "base/text.hpp"
#include "format/number.hpp"

namespace ifs {
namespace {

constexpr std::string_view blanks = " \t\r\n";
/// A bred flame's ancestry nests as deep as its generations.
constexpr std::size_t max_element_nesting = 1000;
/// For each flame; each costs a pass over its text.
constexpr std::size_t max_flame_warnings = 20;

/// The rest of a text of many lines, from a byte on.
Line advanced(const Line& from, std::size_t byte) {
  const std::string_view passed = from.text.substr(0, byte);
  const std::size_t last_break = passed.find_last_of("\r\n");
  if (last_break == npos) return from.from(passed.size());
  const auto breaks = std::ranges::count(passed, passed.find('\n') == npos ? '\r' : '\n');
  return Line{from.text.substr(last_break + 1), from.number + static_cast<int>(breaks), 1}.from(passed.size() -
                                                                                                last_break - 1);
}

struct Tag {
  std::size_t begin;
  std::size_t end;  ///< One past the `>`.
  std::string_view name;
  bool closes;  ///< As `</name>`.
  bool empty;   ///< As `<name/>`.

  [[nodiscard]] bool is_flame() const { return name == "flame" || name == "jwf-flame"; }
};

std::size_t past(std::string_view text, std::string_view mark, std::size_t from) {
  const std::size_t found = text.find(mark, from);
  return found == npos ? text.size() : found + mark.size();
}

/// A value may hold a `>`. A tag with an unclosed quote ends at the next `<` after a blank, so that the next flame is
/// still found.
std::size_t end_of_tag(std::string_view text, std::size_t begin) {
  char quote = 0;
  for (std::size_t at = begin + 1; at < text.size(); ++at) {
    const char c = text[at];
    if (quote == 0 && c == '>') return at + 1;
    if (c == '<' && (quote == 0 || blanks.find(text[at - 1]) != npos)) return at;
    if (quote == 0 ? c == '"' || c == '\'' : c == quote) quote = quote == 0 ? c : '\0';
  }
  return text.size();
}

std::optional<Tag> next_tag(std::string_view text, std::size_t at) {
  while ((at = text.find('<', at)) != npos) {
    const std::string_view rest = text.substr(at + 1);
    if (rest.starts_with('!') || rest.starts_with('?')) {
      at = past(text, rest.starts_with("!--") ? "-->" : rest.starts_with("![CDATA[") ? "]]>" : ">", at);
      continue;
    }
    const std::size_t end = end_of_tag(text, at);
    const bool closes = rest.starts_with('/');
    const std::string_view inside = text.substr(at, end - at).substr(closes ? 2 : 1);
    return Tag{at, end, inside.substr(0, inside.find_first_of(" \t\r\n/>")), closes, inside.ends_with("/>")};
  }
  return std::nullopt;
}

/// Replaces what XML forbids in the attributes' names: `#`, and a space between two words.
void mend_names(std::string& text, const Tag& tag) {
  char quote = 0;
  bool in_name = false;
  for (std::size_t at = tag.begin + 1 + tag.name.size(); at + 1 < tag.end; ++at) {
    char& c = text[at];
    if (quote != 0) {
      if (c == quote) quote = 0;
    } else if (c == '"' || c == '\'' || c == '=') {
      quote = c == '=' ? '\0' : c;
      in_name = false;
    } else if (c == '#') {
      c = mended_hash;
    } else if (blanks.find(c) == npos) {
      in_name = true;
    } else if (in_name && std::string_view(" \t\r\n=/>").find(text[at + 1]) == npos) {
      c = '_';
    }
  }
}

/// The element with its attributes' names mended, and blanks for the closing tags that close nothing.
std::string mended(const Line& element) {
  std::string text(element.text);
  std::vector<std::string_view> open;
  for (auto tag = next_tag(element.text, 0); tag; tag = next_tag(element.text, tag->end)) {
    if (!tag->closes) {
      mend_names(text, *tag);
      if (!tag->empty) open.push_back(tag->name);
      if (open.size() > max_element_nesting)
        throw Fault{advanced(element, tag->begin), "the elements pass the limit of 1,000 levels of nesting"};
    } else if (!open.empty() && open.back() == tag->name) {
      open.pop_back();
    } else if (!tag->is_flame()) {
      std::fill_n(&text[tag->begin], tag->end - tag->begin, ' ');
    }
  }
  return text;
}

}  // namespace

std::optional<Line> FlameFinder::next() {
  const auto next_flame_tag = [&](std::size_t from) {
    auto tag = next_tag(rest_.text, from);
    while (tag && !tag->is_flame()) tag = next_tag(rest_.text, tag->end);
    return tag;
  };
  auto first = next_flame_tag(0);
  while (first && first->closes) first = next_flame_tag(first->end);
  if (!first) return std::nullopt;
  const auto last = first->empty ? first : next_flame_tag(first->end);
  const std::size_t end = !last ? rest_.text.size() : last->closes || first->empty ? last->end : last->begin;
  const Line start = advanced(rest_, first->begin);
  rest_ = advanced(start, end - first->begin);
  return start.until(end - first->begin);
}

FlameXml::FlameXml(const Line& element) : element_(element), mended_(mended(element)) {
  const pugi::xml_parse_result result =
      document_.load_buffer_inplace(mended_.data(), mended_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (result.status == pugi::status_ok) return;
  const std::string cause =
      result.status == pugi::status_end_element_mismatch ? "an element is not closed" : lowercase(result.description());
  throw Fault{advanced(element_, result.offset), "the flame is not XML: " + cause};
}

Fault FlameXml::fault(Part part, std::string cause) const {
  IFS_ASSERT(part.name >= mended_.data() && part.name < mended_.data() + mended_.size());
  return {advanced(element_, part.name - mended_.data()), std::move(cause)};
}

void FlameXml::warn(Part part, std::string text) {
  const bool is_new = std::ranges::count(warnings_, text, &Fault::cause) == 0;
  if (is_new && warnings_.size() < max_flame_warnings) warnings_.push_back(fault(part, std::move(text)));
}

std::vector<double> FlameXml::numbers(pugi::xml_attribute attribute, std::size_t least, std::size_t most) const {
  const std::string_view text = attribute.value();
  std::vector<double> found;
  for (std::size_t at = text.find_first_not_of(blanks); at != npos && found.size() <= most;) {
    const std::string_view word = text.substr(at, text.find_first_of(blanks, at) - at);
    const auto number = parse_number(word);
    if (!number)
      throw fault(attribute,
                  fmt::format("expected a number in {}, found {}", in_quotes(attribute.name()), in_quotes(word)));
    found.push_back(*number);
    at = text.find_first_not_of(blanks, at + word.size());
  }
  if (found.size() >= least && found.size() <= most) return found;
  const std::string count = most == 1       ? "a number"
                            : least == most ? fmt::format("{} numbers", most)
                                            : fmt::format("{} to {} numbers", least, most);
  throw fault(attribute,
              fmt::format("expected {} in {}, found {}", count, in_quotes(attribute.name()), in_quotes(text)));
}

int FlameXml::whole_number(pugi::xml_attribute attribute, int least, int most) const {
  const double value = number(attribute);
  if (value >= least && value <= most && value == std::floor(value)) return static_cast<int>(value);
  throw fault(attribute,
              fmt::format("{} must be a whole number from {} to {}, not {:g}", attribute.name(), least, most, value));
}

}  // namespace ifs
