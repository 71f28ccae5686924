#include "cli/help.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <sstream>

#include "cli/flags.hpp"

namespace ifs::cli {
namespace {

constexpr std::string_view summary =
    "Draws iterated function systems as pictures and animations. An INPUT is an .ifs, .csv or flame file, a folder of "
    "them, - for standard input, or a PNG made by ifsrender, which is drawn again from the recipe inside it.";
constexpr std::string_view exit_status = "0 all done, 1 an input or output failed, 2 bad usage.";

struct Example {
  std::string_view command;
  std::string_view effect;
};

constexpr std::array<Example, 8> examples{{
    {"ifsrender fern.ifs", "write fern.png"},
    {"ifsrender fern.ifs -a escape-buffer -s 1920x1080", "draw its escape time"},
    {"ifsrender systems/ -o pictures/ -s 256 --json", "render a folder"},
    {"ifsrender fern.ifs --compare -s 400", "compare the algorithms"},
    {"ifsrender fractint.ifs --sheet", "a collection at a glance"},
    {"ifsrender fern.ifs --animate steps -o fern.gif", "watch the points pile up"},
    {"ifsrender fractint.ifs --info", "describe a collection"},
    {"ifsrender fern.png -s 8000 -o poster.png", "enlarge a picture"},
}};

std::string spelling(const Flag& flag) {
  return fmt::format("{}--{}{}{}", flag.letter.empty() ? "" : fmt::format("-{}, ", flag.letter), flag.name,
                     flag.value.empty() ? "" : " ", flag.value);
}

std::string explanation(const Flag& flag) {
  std::vector<std::string_view> users;
  for (const AlgorithmInfo& algorithm : algorithms()) {
    if (algorithm.uses(flag.name)) users.push_back(algorithm.name);
  }
  return users.size() == algorithms().size() ? flag.help : fmt::format("{} ({})", flag.help, fmt::join(users, ", "));
}

std::string variation_list() {
  std::vector<std::string> items;
  for (const auto& [name, parameters] : known_variations()) {
    std::vector<std::string> defaults;
    defaults.reserve(parameters.size());
    for (const auto& [parameter, value] : parameters) defaults.push_back(fmt::format("{}={:.6g}", parameter, value));
    items.push_back(defaults.empty() ? name : fmt::format("{} ({})", name, fmt::join(defaults, " ")));
  }
  return fmt::format("{}", fmt::join(items, ", "));
}

/// Appends the words of `text` to `line`, going on in new lines that are indented as far as `indent`.
std::string wrapped(std::string line, std::string_view text, std::size_t indent) {
  constexpr std::size_t width = 80;
  std::string result;
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word;) {
    if ((result.empty() && line.size() > indent && line.back() != ' ') || line.size() + word.size() > width) {
      result += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
      line.clear();
    }
    line.resize(std::max(line.size(), indent), ' ');
    line += word + ' ';
  }
  line.back() = '\n';
  return result + line;
}

std::string for_roff(std::string_view text) {
  std::string result = "\\&";
  for (const char c : text) result += c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  return result;
}

}  // namespace

std::string version_text() { return "ifsrender " IFS_VERSION; }

std::string help_text() {
  std::string text = "Usage: ifsrender [OPTIONS] INPUT...\n\n" + wrapped("", summary, 0);
  std::string_view group;
  for (const Flag& flag : flags()) {
    if (flag.group != group) text += fmt::format("\n{}:\n", group = flag.group);
    text += wrapped("  " + spelling(flag), explanation(flag), 24);
  }
  text += "\nVariations, with their parameters:\n" + wrapped("", variation_list(), 2);
  text += fmt::format("\nExit status: {}\n\nExamples:\n", exit_status);
  for (const auto& [command, effect] : examples) text += fmt::format("  {:<50}# {}\n", command, effect);
  return text;
}

std::string man_page() {
  std::string text = fmt::format(
      ".TH IFSRENDER 1 \"\" \"{}\"\n.SH NAME\nifsrender \\- draw iterated function systems\n"
      ".SH SYNOPSIS\n.B ifsrender\n[OPTIONS] INPUT...\n.SH DESCRIPTION\n{}\n.SH OPTIONS\n",
      version_text(), for_roff(summary));
  std::string_view group;
  for (const Flag& flag : flags()) {
    if (flag.group != group) text += fmt::format(".SS {}\n", group = flag.group);
    text += fmt::format(".TP\n\\fB{}\\fR\n{}\n", for_roff(spelling(flag)), for_roff(explanation(flag)));
  }
  text += fmt::format(".SH VARIATIONS\n{}\n", for_roff(variation_list()));
  text += fmt::format(".SH EXIT STATUS\n{}\n.SH EXAMPLES\n", exit_status);
  for (const auto& [command, effect] : examples) text += fmt::format(".TP\n{}\n{}\n", for_roff(command), effect);
  return text;
}

std::string bash_completion() {
  std::string cases;
  std::string names;
  for (const Flag& flag : flags()) {
    names += fmt::format(" --{}", flag.name);
    if (flag.value.empty()) continue;
    const std::string pattern =
        fmt::format("{}--{}", flag.letter.empty() ? "" : fmt::format("-{}|", flag.letter), flag.name);
    const bool takes_path = flag.name == "output" || flag.name == "palette" || flag.name == "to";
    cases += fmt::format("    {}) words='{}'{} ;;\n", pattern, fmt::join(setting_choices(flag.name), " "),
                         takes_path ? "" : "; compopt +o default 2>/dev/null || true");
  }
  return fmt::format(R"(_ifsrender() {{
  local words=
  case $3 in
{}    *) [[ $2 == -* ]] && words='{}' ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _ifsrender ifsrender
)",
                     cases, names.substr(1));
}

}  // namespace ifs::cli
