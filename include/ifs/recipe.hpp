// Recipes: all that is needed to draw a picture, and how a PNG carries it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "ifs/format.hpp"
#include "ifs/settings.hpp"

namespace ifs {

struct Recipe {
  System system{};
  Settings settings{};
};

/// The system with the settings' variations, order and rotation.
PreparedSystem prepare(const Recipe& recipe);

/// `encode_png`, with the recipe inside.
std::string encode_with_recipe(const Image& image, const Recipe& recipe);

/// Throws Error, naming `source`, if the PNG has no recipe, or one that is damaged or of a later version.
Recipe parse_recipe(std::string_view png, const std::string& source = "<png>");

/// What a file holds: systems, and if it is a PNG, the settings that it was drawn with.
struct Input {
  std::vector<Entry> entries{};
  Settings settings{};
};

/// Reads a file of any kind that the library knows; "-" is standard input. Throws Error.
Input load_input(const std::filesystem::path& path, const ReadOptions& options = {});

/// The first entry of `load_input`, with its settings.
Recipe load_recipe(const std::filesystem::path& path);

}  // namespace ifs
