// nlohmann/json reads the syntax. Its events have no places, so a cursor follows them through the text.
#include "format/json.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/text.hpp"
#include "format/arithmetic.hpp"

namespace ifs {
namespace {

using Json = nlohmann::json;

class Listener : public nlohmann::json_sax<Json> {
 public:
  explicit Listener(std::string& text) : text_(text), rest_{text} {}

  Nester nester;

  bool null() override { return add_literal(); }
  bool boolean(bool /*value*/) override { return add_literal(); }
  bool number_integer(number_integer_t /*value*/) override { return add_literal(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return add_literal(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return add_literal(); }
  bool string(string_t& value) override { return add_string(value, false); }
  bool key(string_t& value) override { return add_string(value, true); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool parse_error(std::size_t /*at*/, const std::string& /*token*/, const Json::exception& /*error*/) override {
    return false;
  }

 private:
  /// Moves the cursor to the next token.
  void skip_space() {
    while (std::string_view(" \t\r\n,:").find(rest_.text[0]) != std::string_view::npos) {
      const bool ends_line = rest_.text[0] == '\n' || (rest_.text[0] == '\r' && !rest_.text.starts_with("\r\n"));
      rest_ = ends_line ? Line{rest_.text.substr(1), rest_.number + 1} : rest_.from(1);
    }
  }

  Line take(std::size_t length) { return std::exchange(rest_, rest_.from(length)).until(length); }

  bool add_literal() {
    skip_space();
    const Line place = take(rest_.text.find_first_of(" \t\r\n,]}"));
    nester.add({.place = place, .number = evaluate(place.text), .ends_field = true}, false);
    return true;
  }

  bool add_string(const std::string& value, bool is_key) {
    skip_space();
    std::size_t end = 1;
    while (rest_.text[end] != '"') end += rest_.text[end] == '\\' ? 2 : 1;
    const Line place = take(end + 1).from(1).until(value.size());
    // The parser has passed these bytes, and the decoded string is never the longer.
    std::ranges::copy(value, text_.begin() + (place.text.data() - text_.data()));
    nester.add(
        {.place = place, .number = is_key ? std::nullopt : evaluate(value), .ends_field = true, .is_key = is_key},
        false);
    return true;
  }

  bool open() {
    skip_space();
    const Line place = take(1);
    nester.add({.place = place, .mark = place.text[0]}, true);
    return true;
  }

  bool close() {
    skip_space();
    nester.close(take(1));
    return true;
  }

  std::string& text_;
  Line rest_;
};

}  // namespace

std::optional<std::vector<Row>> rows_of_json(std::string& text) {
  if (text.starts_with("\uFEFF")) text.erase(0, std::string_view("\uFEFF").size());
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  if (start == std::string::npos || (text[start] != '[' && text[start] != '{') || !Json::accept(text))
    return std::nullopt;
  Listener listener(text);
  Json::sax_parse(text, &listener);
  return rows_of(listener.nester.open_list());
}

}  // namespace ifs
