#include "cli/jobs.hpp"

#include <fmt/format.h>
#include <set>
#include <utility>

#include "cli/command_line.hpp"
#include "cli/keyframes.hpp"

namespace ifs::cli {
namespace fs = std::filesystem;
namespace {

std::string source_name(const std::string& input) { return input == "-" ? "<stdin>" : input; }

}  // namespace

std::string Job::label() const {
  return in_collection ? fmt::format("{}: entry {} {}", source_name(input), entry_number, in_quotes(entry))
                       : source_name(input);
}

JobList::JobList(const Options& options)
    : options_(options),
      destination_(destination_of(options)),
      walk_(options),
      names_(options.settings.frames && !options.sheet) {}

std::optional<Job> JobList::next() {
  std::optional<Job> job = options_.sheet ? next_sheet() : next_of_any_file();
  if (!job || destination_ == Destination::folder || (options_.sheet && job->error)) return job;
  if (destination_ != Destination::nowhere && next_of_any_file()) {
    throw SettingError(
        "--output names one picture, but the inputs hold several; give it a folder, or choose one with --entry");
  }
  job->output = options_.output.value_or("");
  return job;
}

/// First each failure, and then one job for all the rest.
std::optional<Job> JobList::next_sheet() {
  while (std::optional<Job> job = next_of_any_file()) {
    if (job->error) return job;
    gathered_.push_back(std::move(*job));
  }
  const std::vector<Job> jobs = std::exchange(gathered_, {});
  if (jobs.empty()) return std::nullopt;
  const bool one_input = options_.inputs.size() == 1;
  std::error_code ignored;
  const fs::path input = fs::absolute(options_.inputs[0], ignored).lexically_normal();
  const fs::path stem = (input.has_filename() ? input : input.parent_path()).stem();
  const std::string name = one_input && options_.inputs[0] != "-" ? stem.string() : "sheet";
  Job sheet{.input = options_.inputs[0], .output = NameClaims(false).claim(options_.output.value_or(""), name, ".png")};
  const bool one_file = jobs.front().input == jobs.back().input;
  std::map<fs::path, std::set<std::string>> namesakes;
  for (const Job& job : jobs) namesakes[fs::path(job.input).stem()].insert(job.input);
  for (const Job& job : jobs) {
    sheet.warnings.insert(sheet.warnings.end(), job.warnings.begin(), job.warnings.end());
    sheet.panels.insert(sheet.panels.end(), job.panels.begin(), job.panels.end());
    const fs::path own_stem = fs::path(job.input).stem();
    const fs::path folder = namesakes[own_stem].size() > 1 ? fs::path(job.input).parent_path().filename() : "";
    const std::string file = (folder / own_stem).string();
    const std::string entry = job.entry.empty() ? std::to_string(job.entry_number) : job.entry;
    const std::string caption = !job.in_collection ? file : one_file ? entry : fmt::format("{}: {}", file, entry);
    sheet.panel_inputs[caption] = job.input;
    if (job.panels.empty())
      sheet.panels.push_back({jobs.size() == 1 && job.recipe.settings.frames ? "" : caption, job.recipe});
  }
  return sheet;
}

std::optional<Job> JobList::next_of_any_file() {
  while (true) {
    if (auto job = next_of_file()) return job;
    auto file = walk_.next();
    if (!file) return std::nullopt;
    file_ = std::move(*file);
    try {
      read_file();
    } catch (const SettingError&) {
      throw;
    } catch (const Error& error) {
      entries_.clear();
      return Job{.input = file_.path, .error = error.what()};
    } catch (const std::bad_alloc&) {
      entries_.clear();
      return Job{.input = file_.path, .error = source_name(file_.path) + ": not enough memory to read the file"};
    }
  }
}

void JobList::read_file() {
  const std::string source = source_name(file_.path);
  if (file_.error) throw Error(source + ": " + *file_.error);
  Input input = load_input(file_.path, options_.reading);
  entries_ = std::move(input.entries);
  file_settings_ = settings_for(options_, input.settings);
  file_panels_ = std::move(input.panels);
  for (Panel& panel : file_panels_) panel.recipe.settings = settings_for(options_, panel.recipe.settings);
  storyboard_ = storyboard_for(options_, std::move(input.storyboard));
  if (storyboard_ || options_.info) file_panels_.clear();
  if (storyboard_ && storyboard_->motion == Motion::morph && storyboard_->keyframes.empty())
    storyboard_->keyframes = options_.targets.empty() && !options_.entry ? take_keyframes(entries_)
                                                                         : load_keyframes(options_, entries_, source);

  next_entry_ = 0;
  stem_ = file_.path == "-" ? "stdin" : fs::path(file_.path).stem().string();
  folder_ = options_.output.value_or("") / file_.subfolder;
  if (entries_.size() > 1) folder_ = names_.claim(folder_, stem_, "/");
  if (options_.entry) wanted_ = find_entry(entries_, *options_.entry, source);
}

std::optional<Job> JobList::next_of_file() {
  while (next_entry_ < entries_.size()) {
    Entry& entry = entries_[next_entry_++];
    const bool in_collection = entries_.size() > 1;
    std::string stem = in_collection ? safe_file_name(entry.name) : stem_;
    if (stem.empty()) stem = fmt::format("entry-{}", next_entry_);
    // An entry that is not wanted still claims its name, so that the others keep theirs.
    fs::path output = names_.claim(folder_, stem, ".png");
    if (wanted_ && *wanted_ != next_entry_ - 1) continue;
    Job job{.input = file_.path,
            .entry = std::move(entry.name),
            .entry_number = static_cast<int>(next_entry_),
            .in_collection = in_collection,
            .recipe = {std::move(entry.system), file_settings_},
            .output = std::move(output),
            .warnings = std::move(entry.warnings),
            .share = wanted_ ? 1 : 1 / static_cast<double>(entries_.size()),
            .panels = file_panels_,
            .storyboard = storyboard_};
    if (entry.error) {
      job.error = entry.error->what();
    } else if (options_.settings.rotate && !job.recipe.system.maps[0].affine3) {
      job.warnings.push_back(job.label() + ": --rotate X,Y,Z does nothing to a 2D system; give one angle");
    }
    return job;
  }
  return std::nullopt;
}

}  // namespace ifs::cli
