#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "ifs/algorithms.hpp"

namespace ifs {

/// In pixels.
struct Resolution {
  int width = 0;
  int height = 0;
};

/// Unset, a built-in palette's name, or the colours.
using PaletteChoice = std::variant<std::monostate, std::string, Palette>;
/// Unset, a named shape, or the vertices.
using ShapeChoice = std::variant<std::monostate, NamedShape, std::vector<Point>>;

/// How to draw a system. Each member is the command-line flag of its name; one that is unset has that flag's default.
struct Settings {
  std::vector<Algorithm> algorithm{};  ///< One, or with `compare` any number.
  bool compare = false;
  bool frames = false;

  std::optional<Resolution> size{};
  std::optional<int> supersample{};
  std::optional<Box> view{};
  std::optional<Point> center{};
  std::optional<double> zoom{};
  std::optional<int> part{};

  std::optional<std::string> variation{};  ///< Words as in a file: "swirl=0.5 linear=0.5".
  std::optional<Order> order{};
  std::optional<Rotation> rotate{};

  std::optional<ColorMode> color{};
  PaletteChoice palette{};
  std::optional<Color> background{};
  std::optional<double> gamma{};

  std::optional<std::uint64_t> seed{};
  std::optional<std::uint64_t> points{};
  std::optional<Point> start{};
  std::optional<int> iterations{};
  ShapeChoice shape{};
  std::optional<int> memory{};
  std::optional<std::uint64_t> restart_steps{};
  std::optional<int> tau{};
  std::optional<double> delta{};  ///< In pixels.
  bool greedy = false;
  std::optional<Disc> disc{};

  std::optional<double> brightness{};
  std::optional<double> vibrancy{};

  std::optional<double> angle{};       ///< `--rotate` with one number.
  std::optional<double> line_width{};  ///< 0 is `hairline`.
  std::optional<int> depth{};
  std::optional<double> dpi{};
  bool gray = false;  ///< Like `dpi`, it acts on the file and not on the `Image`.

  // An animation sets these two in the recipes of its frames. They have no flags.
  std::vector<double> exposure{};  ///< What is otherwise fitted to the picture.
  std::optional<double> moment{};  ///< How far the algorithm has come, from 0 to 1.
};

/// Sets a member from text, as `--name text` does; a switch takes no text. Throws SettingError, or Error if a palette's
/// file cannot be read.
void parse_setting(Settings& settings, std::string_view name, std::string_view text = {});

/// The words that a setting takes, where it takes some from a list.
std::vector<std::string> setting_choices(std::string_view name);

/// Throws SettingError if the settings pass a limit or contradict each other, whatever the algorithm.
void check_settings(const Settings& settings);

/// `base` with the members that are set in `changes`. A new algorithm drops what it cannot use, a new framing drops the
/// view, and `points` is scaled with the size. Throws SettingError if a change does not fit the algorithm.
Settings overridden(const Settings& base, const Settings& changes);

/// With the defaults filled in.
Size size_of(const Settings& settings);

}  // namespace ifs
