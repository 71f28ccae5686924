#include "cli/keyframes.hpp"

#include <algorithm>
#include <set>

namespace ifs::cli {
namespace {

bool is_bad(const Entry& entry) { return entry.error.has_value(); }

void drop_bad(std::vector<Entry>& entries, std::vector<std::string>& warnings) {
  for (const Entry& entry : entries) {
    warnings.insert(warnings.end(), entry.warnings.begin(), entry.warnings.end());
    if (entry.error) warnings.push_back(std::string(entry.error->what()) + "; the morph passes this entry over");
  }
  std::erase_if(entries, is_bad);
}

}  // namespace

std::vector<Keyframe> take_keyframes(std::vector<Entry>& entries) {
  if (std::ranges::all_of(entries, is_bad)) return {};
  std::vector<std::string> warnings;
  drop_bad(entries, warnings);

  std::set<double> times;
  for (const Entry& entry : entries) times.insert(entry.time.value_or(0));
  const bool timed = times.size() == entries.size();
  const auto time_of = [](const Entry& entry) { return entry.time.value_or(0); };
  if (timed) std::ranges::sort(entries, {}, time_of);
  std::vector<Keyframe> keyframes;
  for (std::size_t i = 1; i < entries.size(); ++i)
    keyframes.push_back(
        {std::move(entries[i].system), timed ? time_of(entries[i]) - time_of(entries[0]) : static_cast<double>(i)});
  entries.resize(1);
  entries[0].warnings = std::move(warnings);
  return keyframes;
}

std::vector<Keyframe> load_keyframes(const Options& options, std::vector<Entry>& own, const std::string& source) {
  std::vector<Keyframe> keyframes;
  std::vector<std::string> warnings;
  for (const std::string& target : options.targets) {
    std::error_code ignored;
    const bool names_entry = own.size() > 1 && target != "-" && !std::filesystem::exists(target, ignored) &&
                             target.find_first_of("./") == std::string::npos;
    std::vector<Entry> entries =
        names_entry ? std::vector{own[find_entry(own, target, source)]} : load_input(target, options.reading).entries;
    if (const auto& error = entries.at(0).error; error && std::ranges::all_of(entries, is_bad))
      throw ParseError(*error);
    drop_bad(entries, warnings);
    for (Entry& entry : entries)
      keyframes.push_back({std::move(entry.system), static_cast<double>(keyframes.size() + 1)});
  }
  for (Entry& entry : own) entry.warnings.insert(entry.warnings.end(), warnings.begin(), warnings.end());
  return keyframes;
}

}  // namespace ifs::cli
