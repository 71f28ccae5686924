#include "picture/recipe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "format/file.hpp"
#include "format/words.hpp"
#include "image/png.hpp"
#include "image/png_encoder.hpp"
#include "picture/setting_table.hpp"
#include "picture/stage.hpp"
#include "picture/values.hpp"

namespace ifs {
namespace {

/// Raise this for any change that an older release would misread, and keep reading the older versions.
constexpr int newest_version = 2;
/// A recipe has four levels; the parser's recursion must not be left to the file.
constexpr int max_nesting = 8;

using Json = nlohmann::json;

/// Whether release 1.0, which had no pen, drew this otherwise than we do by default.
bool is_smoothed(const Settings& s) {
  return s.color != ColorMode::mask && s.color != ColorMode::flame &&
         (s.supersample > 1 || std::ranges::any_of(chosen_algorithms(s), covers_samples));
}

/// The oldest that can hold the recipe, so that older releases read all that they can.
int version_for(const System& system, const Settings& s) {
  const bool flame_look = s.color == ColorMode::flame || s.brightness || s.vibrancy;
  const bool has_pen = is_smoothed(s) ? s.line_width != hairline : s.line_width.has_value();
  const bool new_color = s.color == ColorMode::address && std::ranges::any_of(chosen_algorithms(s), covers_samples);
  const bool new_flag = s.angle || s.depth || s.dpi || s.gray || s.moment || !s.exposure.empty();
  return flame_look || has_pen || new_color || new_flag || needs_flame_words(system) ? 2 : 1;
}

/// An animation's view moves, so it alone stores a centre and a zoom.
bool is_stored(const Setting& setting, bool animated) {
  return setting.stored || (animated && (setting.name == "center" || setting.name == "zoom"));
}

Recipe recipe_in(const Json& json, bool animated = false) {
  Recipe recipe{parse(json.at("system").get<std::string>(), "its system")};
  for (const auto& [name, text] : json.at("settings").get<std::map<std::string, std::string>>()) {
    // A picture from a stranger must not be able to name a file to read or write.
    const Setting* setting = find_setting(name);
    const bool names_file =
        name == "palette" && !text.starts_with('#') && std::ranges::count(palette_names(), text) == 0;
    if (setting == nullptr || !is_stored(*setting, animated) || names_file)
      throw Error(fmt::format("it may not hold the setting {}", in_quotes(name)));
    parse_setting(recipe.settings, name, text);
  }
  check_settings(recipe.settings);
  check_use(recipe.settings);
  if (json.at("version") == 1 && is_smoothed(recipe.settings)) recipe.settings.line_width = hairline;
  return recipe;
}

Json json_of(const Recipe& recipe, bool animated = false) {
  Settings settings = recipe.settings;
  if (!animated && (settings.center || settings.zoom))
    throw SettingError("a recipe stores a view, not a centre or a zoom; use the picture's own");
  check_settings(settings);
  check_use(settings);
  const System system = varied_system(recipe);
  const int version = animated ? newest_version : version_for(system, settings);
  if (version == 1) settings.line_width.reset();
  Json json{{"version", version}, {"system", to_text(system)}, {"settings", Json::object()}};
  for (const Setting& setting : setting_table()) {
    const auto text = setting.write(settings);
    if (text && is_stored(setting, animated)) json["settings"][std::string(setting.name)] = *text;
  }
  return json;
}

std::string dumped(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace); }

std::string encode_with(const Image& image, const Settings& settings, const Json& json) {
  std::string png = encode_png_as(image, {settings.gray, settings.dpi});
  insert_png_text(png, recipe_keyword, dumped(json));
  return png;
}

Storyboard storyboard_in(const Json& json) {
  Storyboard storyboard{read_motion(json.at("kind").get<std::string>()), json.at("duration"),
                        static_cast<int>(parse_count(json.at("fps").dump(), 1, INT_MAX))};
  for (const Json& key : json.at("keyframes"))
    storyboard.keyframes.push_back({parse(key.at("system").get<std::string>(), "a keyframe"), key.at("time")});
  return storyboard;
}

Input input_in(std::string_view png, const std::string& source) {
  try {
    const auto text = find_png_text(png, recipe_keyword);
    if (!text) throw Error("there is none: this PNG was not made by ifsrender, or an editor has dropped it");
    const auto shallow = [](int depth, auto /*event*/, const auto& /*value*/) {
      if (depth > max_nesting) throw Error("it is nested too deeply");
      return true;
    };
    const auto json = Json::parse(*text, shallow);
    const auto& version = json.at("version");
    if (!version.is_number_integer() || version < 1 || version > newest_version) {
      throw Error(fmt::format("it has version {}, and this ifsrender reads versions up to {}; upgrade it",
                              in_quotes(version.dump()), newest_version));
    }
    Input input;
    for (const Json& panel : json.value("panels", Json::array()))
      input.panels.push_back({panel.at("caption"), recipe_in(panel)});
    if (json.contains("animation")) input.storyboard = storyboard_in(json["animation"]);
    Recipe recipe = input.panels.empty() ? recipe_in(json, input.storyboard.has_value()) : input.panels[0].recipe;
    if (input.storyboard) check_storyboard(*input.storyboard, recipe.settings);
    input.entries = {{.system = std::move(recipe.system)}};
    input.settings = std::move(recipe.settings);
    return input;
  } catch (const Json::exception&) {
    throw Error(source + ": cannot read the recipe: it is damaged");
  } catch (const Error& error) {
    throw Error(source + ": cannot read the recipe: " + error.what());
  }
}

}  // namespace

std::string encode_with_recipe(const Image& image, const Recipe& recipe) {
  return encode_with(image, recipe.settings, json_of(recipe));
}

std::string encode_sheet(const Sheet& sheet) {
  Json json{{"version", newest_version}};
  Settings format;
  for (const Sheet::Row& row : sheet.rows) {
    if (row.refusal) continue;
    json["panels"].emplace_back(json_of(row.panel.recipe))["caption"] = row.panel.caption;
    format = row.panel.recipe.settings;
  }
  return encode_with(sheet.image, format, json);
}

std::string animation_text(const Recipe& recipe, const Storyboard& storyboard) {
  Json json = json_of(recipe, true);
  json["animation"] = {{"kind", text_of(storyboard.motion)},
                       {"duration", storyboard.duration},
                       {"fps", storyboard.fps},
                       {"keyframes", Json::array()}};
  for (const auto& [system, time] : storyboard.keyframes)
    json["animation"]["keyframes"].push_back({{"system", to_text(system)}, {"time", time}});
  return dumped(json);
}

bool is_drawn(const std::filesystem::path& png, const Recipe& recipe) {
  std::error_code ignored;
  const auto chunks = std::filesystem::is_regular_file(png, ignored) ? check_png_file(png) : std::nullopt;
  try {
    return chunks && find_png_text(*chunks, recipe_keyword) == dumped(json_of(Stage(recipe).recipe()));
  } catch (const Error&) {
    return false;  // Drawing will tell what is wrong.
  }
}

Recipe parse_recipe(std::string_view png, const std::string& source) {
  Input input = input_in(png, source);
  return {std::move(input.entries[0].system), std::move(input.settings)};
}

Input load_input(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string source = path == "-" ? "<stdin>" : path.string();
  // The recipe stands first in a PNG, so a poster is read however large it is.
  const auto has_recipe = [](const std::string& bytes) { return has_png_text(bytes, recipe_keyword); };
  const std::string bytes = path == "-" ? read_stream(stdin, source) : read_file(path, has_recipe);
  return is_png(bytes) ? input_in(bytes, source) : Input{read_entries(bytes, source, options)};
}

Recipe load_recipe(const std::filesystem::path& path) {
  Input input = load_input(path);
  Entry& first = input.entries.front();
  if (first.error) throw ParseError(*first.error);
  return {std::move(first.system), std::move(input.settings)};
}

}  // namespace ifs
