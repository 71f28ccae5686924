// From a recipe to a picture, a run of frames or a comparison. Each function throws Error for what it cannot draw.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ifs/recipe.hpp"

namespace ifs {

/// What one algorithm did.
struct Run {
  Algorithm algorithm{};
  Algorithm chosen{};  ///< The one that it handed the work to, which only escape-auto does; else itself.
  Work work{};
  double seconds = 0;  ///< To compute the field, and those of any frames.
  std::vector<std::string> warnings{};
};

struct Picture {
  Image image{};
  Recipe recipe{};  ///< Draws this picture again: the view, and other choices that were left open, are filled in.
  Field field{};    ///< Of a poster that was drawn in bands: with one sample a pixel, and its main quantity alone.
  Run run{};
};

/// Told each frame, in order from 0. Its `recipe.settings.iterations` is its number.
using FrameSink = std::function<void(const Picture&)>;

/// With `Settings::frames`, each iteration goes to `on_frame` first.
Picture draw(const Recipe& recipe, const Progress& progress = {}, const FrameSink& on_frame = {});

/// How a picture's mask agrees with a reference. A share of nothing counts as 1.
struct Score {
  double recall = 0;       ///< The share of the reference's pixels that the picture has.
  double precision = 0;    ///< The share of the picture's pixels that the reference has.
  double near_recall = 0;  ///< The same two, where any of the eight neighbours will do.
  double near_precision = 0;
};

struct Comparison {
  struct Row {
    Run run{};
    Score score{};
    std::optional<std::string> refusal{};  ///< If set, the algorithm drew nothing, for this reason.
  };

  Image image{};  ///< The sheet: each picture, above its difference from the reference.
  Recipe recipe{};
  std::string reference{};  ///< How that was found, in words.
  std::vector<Row> rows{};
};

/// Draws the settings' algorithms, by default all, in one view. A recipe from a PNG names its algorithm: clear
/// that to compare them all.
Comparison compare(const Recipe& recipe, const Progress& progress = {});

/// Many pictures on one labelled sheet.
struct Sheet {
  struct Row {
    Panel panel{};  ///< Its recipe is complete, as a `Picture`'s is.
    Run run{};
    std::optional<std::string> refusal{};  ///< If set, the panel is left off the sheet, for this reason.
  };

  Image image{};
  std::vector<Row> rows{};
};

/// In 8 bits a channel. A panel with `Settings::frames` gives one for each iteration. Throws Error only if none can be
/// drawn.
Sheet draw_sheet(const std::vector<Panel>& panels, const Progress& progress = {});

/// The PNG file of a sheet, with the recipes of its panels inside.
std::string encode_sheet(const Sheet& sheet);

/// An SVG file of the images of the settings' `shape` after their `iterations`. The title may be any text.
std::string draw_svg(const Recipe& recipe, std::string_view title = {});

/// The PNG file that the program writes for a recipe: its picture, or with `Settings::compare` its sheet.
std::string draw_png(const Recipe& recipe, const Progress& progress = {});

/// Whether the file is a whole PNG with the very recipe that `draw_png` would give it. Draws nothing.
bool is_drawn(const std::filesystem::path& png, const Recipe& recipe);

}  // namespace ifs
