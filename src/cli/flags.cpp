#include "cli/flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

namespace ifs::cli {
namespace {

auto sets(bool Options::*member) {
  return [=](std::string_view /*text*/, Options& options) { options.*member = true; };
}

auto sets(std::optional<std::string> Options::*member) {
  return [=](std::string_view text, Options& options) { options.*member = text; };
}

void read_threads(std::string_view text, Options& options) {
  options.threads = static_cast<int>(parse_count(text, 1, 1024));
}

void read_columns(std::string_view text, Options& options) {
  options.reading.columns = text;
  check_read_options(options.reading);
}

void skip_unknown(std::string_view /*text*/, Options& options) { options.reading.skip_unknown = true; }

void read_shard(std::string_view text, Options& options) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) throw SettingError("expected K/N, found " + in_quotes(text));
  const std::uint64_t count = parse_count(text.substr(slash + 1), 1, 1'000'000'000);
  options.shard = {parse_count(text.substr(0, slash), 1, count), count};
}

void read_exclude(std::string_view text, Options& options) {
  // The shell completes a folder's name with a slash.
  options.excluded.emplace_back(text.substr(0, text.find_last_not_of('/') + 1));
}

void read_motion(std::string_view text, Options& options) {
  const std::vector<std::string> names = setting_choices("animate");
  const auto found = std::ranges::find(names, lowercase(text));
  if (found == names.end())
    throw SettingError(fmt::format("expected one of {}, found {}", fmt::join(names, ", "), in_quotes(text)));
  options.motion = static_cast<Motion>(found - names.begin());
}

void read_duration(std::string_view text, Options& options) {
  const std::string digits(text);
  char* end = nullptr;
  options.duration = std::strtod(digits.c_str(), &end);
  if (*end != 0 || !(options.duration > 0)) throw SettingError("expected seconds, above 0, found " + in_quotes(text));
}

void read_fps(std::string_view text, Options& options) { options.fps = static_cast<int>(parse_count(text, 1, 240)); }

void read_target(std::string_view text, Options& options) { options.targets.emplace_back(text); }

std::string choices(std::string_view setting) { return fmt::format("{}", fmt::join(setting_choices(setting), ", ")); }

std::string with_default(std::string_view help, auto value) { return fmt::format("{}; default {}", help, value); }

std::vector<Flag> make_flags() {
  using O = Options;
  constexpr std::string_view first = "To begin with";
  constexpr std::string_view files = "Input and output";
  constexpr std::string_view view = "View";
  constexpr std::string_view colour = "Colour and line";
  constexpr std::string_view motion = "Animation";
  constexpr std::string_view method = "Algorithms";
  constexpr std::string_view system = "System";
  constexpr std::string_view run = "Batches and reports";
  const Rotation turn = System{}.rotation;
  return {
      {first, "o", "output", "PATH", "a .png, .svg, .gif or .y4m file, or - for standard output; else a folder",
       sets(&O::output)},
      {first, "s", "size", "N|WxH",
       with_default("in pixels", Size{}.width) + ", or a flame's; of a sheet's panels, 400"},
      {first, "a", "algorithm", "NAME", with_default(choices("algorithm"), algorithms()[0].name)},
      {first, "e", "entry", "NAME", "one entry of a collection, by number or name; default all", sets(&O::entry)},
      {first, "", "palette", "NAME", choices("palette") + ", a Fractint .map file, or colours, as 'navy,#ffcc00'"},
      {first, "", "background", "COLOR", "a name, '#rrggbb' or transparent"},
      {first, "", "zoom", "Z", "magnification over the default view"},
      {first, "", "animate", "KIND", choices("animate"), read_motion},
      {first, "", "sheet", "", "put all the pictures, or --frames, on one labelled sheet", sets(&O::sheet)},
      {first, "", "compare", "", "draw every algorithm, or those in -a NAME,NAME, on one sheet, and print a table"},
      {files, "", "columns", "LIST", "what a table's columns mean, as a,b,e,c,d,f,p; _ skips one", read_columns},
      {files, "", "skip-unknown", "", "draw a flame without the variations that are not known, and warn", skip_unknown},
      {files, "", "depth", "BITS", "8 or 16 a channel; default 8"},
      {files, "", "gray", "", "write a PNG with one channel"},
      {files, "", "dpi", "N", "the resolution for print, in pixels an inch"},
      {files, "", "npy", "", "also write the field as a NumPy .npy file", sets(&O::npy)},
      {view, "", "view", "XMIN,YMIN,XMAX,YMAX", "default: the whole attractor"},
      {view, "", "center", "X,Y", "the centre of the view"},
      {view, "", "rotate", "A|X,Y,Z",
       with_default("turn the picture anticlockwise by A degrees; or a 3D system about each axis",
                    fmt::format("{},{},{}", turn.x, turn.y, turn.z))},
      {view, "", "supersample", "K", with_default("K by K samples a pixel", Size{}.supersample) + ", or a flame's"},
      {view, "", "part", "J", "draw only the component of map J"},
      {colour, "", "color", "MODE", choices("color")},
      {colour, "", "line-width", "W", "of the pen that draws the set, in pixels; hairline for bare samples"},
      {colour, "", "gamma", "G",
       with_default("higher brightens the faint parts", Coloring{}.gamma) + ", or a flame look's"},
      {colour, "", "brightness", "B", with_default("of --color flame", Look{}.brightness)},
      {colour, "", "vibrancy", "V", with_default("of --color flame: lower gives paler colours", Look{}.vibrancy)},
      {motion, "", "duration", "SECONDS", with_default("of the animation", Storyboard{}.duration), read_duration},
      {motion, "", "fps", "N", with_default("frames a second", Storyboard{}.fps), read_fps},
      {motion, "", "to", "INPUT", "where a morph goes: a file, or an entry of the input; may be repeated", read_target,
       true},
      {method, "", "seed", "N", with_default("of the random numbers", Chaos{}.seed)},
      {method, "n", "points", "N", "as 100000, 1e8 or 100M; default 100 a sample, or a flame's quality"},
      {method, "", "start", "X,Y", "where the orbit begins; default on the attractor"},
      {method, "", "iterations", "M", "default: until the picture is resolved"},
      {method, "", "frames", "", "also write each iteration, as NAME-000.png and on"},
      {method, "", "shape", "S", "the starting set: " + choices("shape") + ", or vertices \"0,0 1,0 0,1\""},
      {method, "", "memory", "DEPTH", with_default("the depth of the search's stack", Sdfs{}.memory)},
      {method, "", "restart-steps", "N",
       with_default("random steps without a new pixel before stopping, 0 for none", Sdfs{}.restart_steps)},
      {method, "", "tau", "T", with_default("steps of look-ahead", EscapeTime{}.tau)},
      {method, "", "delta", "D", "the size in pixels at which an orbit ends; default 0.25, or 1 with --greedy"},
      {method, "", "greedy", "", "the method as published, without backtracking"},
      {method, "", "disc", "X,Y,R", "the escape disc; default automatic"},
      {system, "", "variation", "SPEC", "give every map these variations, as \"swirl=0.5 linear=0.5\""},
      {system, "", "order", "ORDER", choices("order")},
      {run, "", "info", "", "describe the systems and render nothing", sets(&O::info)},
      {run, "", "json", "", "report as one JSON object a line", sets(&O::json)},
      {run, "j", "threads", "N", "default: all usable cores", read_threads},
      {run, "", "shard", "K/N", "do only part K of N of the batch, or of an animation's frames", read_shard},
      {run, "", "exclude", "GLOB", "pass over these files and folders; may be repeated", read_exclude, true},
      {run, "", "skip-existing", "", "keep the pictures that are whole and up to date", sets(&O::skip_existing)},
      {run, "q", "quiet", "", "print only warnings and errors", sets(&O::quiet)},
      {run, "", "version", "", "print the version", sets(&O::version)},
      {run, "h", "help", "", "print this help", sets(&O::help)},
  };
}

}  // namespace

std::span<const Flag> flags() {
  static const std::vector<Flag> table = make_flags();
  return table;
}

}  // namespace ifs::cli
