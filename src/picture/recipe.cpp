#include "ifs/recipe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "format/file.hpp"
#include "format/words.hpp"
#include "image/png.hpp"
#include "picture/setting_table.hpp"
#include "picture/stage.hpp"

namespace ifs {
namespace {

/// Raise this for any change that an older release would misread, and keep reading the older versions.
constexpr int newest_version = 2;
constexpr std::string_view recipe_keyword = "ifsrender";
/// A recipe has two levels; the parser's recursion must not be left to the file.
constexpr int max_nesting = 8;

/// The oldest that can hold the recipe, so that older releases read all that they can. Version 2 added flames.
int version_for(const System& system, const Settings& settings) {
  const bool flame_look = settings.color == ColorMode::flame || settings.brightness || settings.vibrancy;
  return flame_look || needs_flame_words(system) ? 2 : 1;
}

Settings settings_in(const nlohmann::json& texts) {
  Settings settings;
  for (const auto& [name, text] : texts.get<std::map<std::string, std::string>>()) {
    // A picture from a stranger must not be able to name a file to read or write.
    const Setting* setting = find_setting(name);
    const bool names_file =
        name == "palette" && !text.starts_with('#') && std::ranges::count(palette_names(), text) == 0;
    if (setting == nullptr || !setting->stored || names_file)
      throw Error(fmt::format("it may not hold the setting {}", in_quotes(name)));
    parse_setting(settings, name, text);
  }
  check_settings(settings);
  check_use(settings);
  return settings;
}

std::string recipe_text(const Recipe& recipe) {
  const Settings& settings = recipe.settings;
  if (settings.center || settings.zoom)
    throw SettingError("a recipe stores a view, not a centre or a zoom; use the picture's own");
  check_settings(settings);
  check_use(settings);
  const System system = varied_system(recipe);
  nlohmann::json json{
      {"version", version_for(system, settings)}, {"system", to_text(system)}, {"settings", nlohmann::json::object()}};
  for (const Setting& setting : setting_table()) {
    const auto text = setting.write(settings);
    if (text && setting.stored) json["settings"][std::string(setting.name)] = *text;
  }
  return json.dump(-1, ' ', true);
}

}  // namespace

std::string encode_with_recipe(const Image& image, const Recipe& recipe) {
  std::string png = encode_png(image);
  insert_png_text(png, recipe_keyword, recipe_text(recipe));
  return png;
}

bool is_drawn(const std::filesystem::path& png, const Recipe& recipe) {
  std::error_code ignored;
  const auto chunks = std::filesystem::is_regular_file(png, ignored) ? check_png_file(png) : std::nullopt;
  try {
    return chunks && find_png_text(*chunks, recipe_keyword) == recipe_text(Stage(recipe).recipe());
  } catch (const Error&) {
    return false;  // Drawing will tell what is wrong.
  }
}

Recipe parse_recipe(std::string_view png, const std::string& source) {
  try {
    const auto text = find_png_text(png, recipe_keyword);
    if (!text) throw Error("there is none: this PNG was not made by ifsrender, or an editor has dropped it");
    const auto shallow = [](int depth, auto /*event*/, const auto& /*value*/) {
      if (depth > max_nesting) throw Error("it is nested too deeply");
      return true;
    };
    const auto json = nlohmann::json::parse(*text, shallow);
    const auto& version = json.at("version");
    if (!version.is_number_integer() || version < 1 || version > newest_version) {
      throw Error(fmt::format("it has version {}, and this ifsrender reads versions up to {}; upgrade it",
                              in_quotes(version.dump()), newest_version));
    }
    return {parse(json.at("system").get<std::string>(), "its system"), settings_in(json.at("settings"))};
  } catch (const nlohmann::json::exception&) {
    throw Error(source + ": cannot read the recipe: it is damaged");
  } catch (const Error& error) {
    throw Error(source + ": cannot read the recipe: " + error.what());
  }
}

Input load_input(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string source = path == "-" ? "<stdin>" : path.string();
  // The recipe stands first in a PNG, so a poster is read however large it is.
  const auto has_recipe = [](const std::string& bytes) { return has_png_text(bytes, recipe_keyword); };
  const std::string bytes = path == "-" ? read_stream(stdin, source) : read_file(path, has_recipe);
  if (!is_png(bytes)) return {read_entries(bytes, source, options)};
  Recipe recipe = parse_recipe(bytes, source);
  return {{{.system = std::move(recipe.system)}}, std::move(recipe.settings)};
}

Recipe load_recipe(const std::filesystem::path& path) {
  Input input = load_input(path);
  Entry& first = input.entries.front();
  if (first.error) throw ParseError(*first.error);
  return {std::move(first.system), std::move(input.settings)};
}

}  // namespace ifs
