#include "picture/setting_table.hpp"

#include <algorithm>

#include "ifs/text.hpp"
#include "picture/values.hpp"

namespace ifs {
namespace {

template <class T>
std::optional<std::string> text_if_set(const std::optional<T>& value) {
  return value ? std::optional(text_of(*value)) : std::nullopt;
}
template <class... T>
std::optional<std::string> text_if_set(const std::variant<std::monostate, T...>& value) {
  return value.index() > 0 ? std::optional(text_of(value)) : std::nullopt;
}
std::optional<std::string> text_if_set(bool on) { return on ? std::optional<std::string>("") : std::nullopt; }
template <class T>
std::optional<std::string> text_if_set(const std::vector<T>& list) {
  return list.empty() ? std::nullopt : std::optional(text_of(list));
}

template <class T>
Setting stored(std::string_view name, T Settings::*member, auto read) {
  return {name, true, [=](std::string_view text, Settings& settings) { settings.*member = read(text); },
          [=](const Settings& settings) { return text_if_set(settings.*member); },
          [=](const Settings& from, Settings& to) { to.*member = from.*member; }};
}

Setting unstored(std::string_view name, auto member, auto read) {
  Setting setting = stored(name, member, read);
  setting.stored = false;
  return setting;
}

template <class T>
auto count(T least, T most) {
  return [=](std::string_view text) { return static_cast<T>(parse_count(text, least, most)); };
}

auto between(double least, double most) {
  return [=](std::string_view text) { return read_between(text, least, most); };
}

/// One flag for two members.
Setting rotate() {
  return {
      "rotate", true, read_rotation,
      [](const Settings& s) { return s.rotate ? text_if_set(s.rotate) : text_if_set(s.angle); },
      [](const Settings& from, Settings& to) { std::tie(to.rotate, to.angle) = std::tie(from.rotate, from.angle); }};
}

Setting line_width() {
  Setting setting = stored("line-width", &Settings::line_width, read_line_width);
  setting.write = [](const Settings& s) { return s.line_width == 0 ? "hairline" : text_if_set(s.line_width); };
  return setting;
}

auto look_number(double Look::*member) {
  return [=](std::string_view text) { return read_look_number(text, member); };
}

bool switch_on(std::string_view text) {
  if (!text.empty()) throw SettingError("a switch takes no value, found " + in_quotes(text));
  return true;
}

}  // namespace

std::span<const Setting> setting_table() {
  using S = Settings;
  using Large = std::uint64_t;
  static const std::vector<Setting> table{
      stored("algorithm", &S::algorithm, read_algorithms),
      stored("compare", &S::compare, switch_on),
      unstored("frames", &S::frames, switch_on),
      stored("size", &S::size, read_resolution),
      stored("supersample", &S::supersample, count(1, 16384)),
      stored("view", &S::view, read_box),
      unstored("center", &S::center, read_point),
      unstored("zoom", &S::zoom, read_positive),
      stored("part", &S::part, count(1, max_maps)),
      unstored("variation", &S::variation, read_variation),
      unstored("order", &S::order, read_order),
      rotate(),
      stored("color", &S::color, read_color_mode),
      stored("palette", &S::palette, read_palette),
      stored("background", &S::background, read_color),
      stored("gamma", &S::gamma, between(0.01, 100)),
      stored("brightness", &S::brightness, look_number(&Look::brightness)),
      stored("vibrancy", &S::vibrancy, look_number(&Look::vibrancy)),
      stored("seed", &S::seed, count<Large>(0, UINT64_MAX)),
      stored("points", &S::points, count<Large>(1, 1'000'000'000'000)),
      stored("start", &S::start, read_point),
      stored("iterations", &S::iterations, count(0, 1'000'000)),
      stored("shape", &S::shape, read_shape),
      stored("memory", &S::memory, count(1, 1'000'000'000)),
      stored("restart-steps", &S::restart_steps, count<Large>(0, 1'000'000'000)),
      stored("tau", &S::tau, count(1, 1000)),
      stored("delta", &S::delta, read_positive),
      stored("greedy", &S::greedy, switch_on),
      stored("disc", &S::disc, read_disc),
      line_width(),
      stored("depth", &S::depth, read_depth),
      stored("dpi", &S::dpi, between(1, 100000)),
      stored("gray", &S::gray, switch_on),
      stored("exposure", &S::exposure, read_exposure),
      stored("moment", &S::moment, between(0, 1)),
  };
  return table;
}

const Setting* find_setting(std::string_view name) {
  const auto found = std::ranges::find(setting_table(), name, &Setting::name);
  return found == setting_table().end() ? nullptr : &*found;
}

Settings only_stored(const Settings& settings) {
  Settings kept;
  for (const Setting& setting : setting_table()) {
    if (setting.stored) setting.copy(settings, kept);
  }
  return kept;
}

}  // namespace ifs
