#pragma once

#include <map>

#include "cli/inputs.hpp"
#include "cli/outputs.hpp"

namespace ifs::cli {

/// One picture or description to make, or one failure to report.
struct Job {
  std::string input{};
  std::string entry{};
  int entry_number = 0;  ///< 0 if the whole file failed.
  bool in_collection = false;
  Recipe recipe = Recipe();  // With braces, GCC 12 sees a value that is not initialised.
  std::filesystem::path output{};
  std::vector<std::string> warnings{};
  std::optional<std::string> error{};
  double share = 1;                                   ///< Of its file.
  std::vector<Panel> panels{};                        ///< Of a sheet, in place of the recipe.
  std::map<std::string, std::string> panel_inputs{};  ///< By their captions.
  std::optional<Storyboard> storyboard{};

  /// How messages name the job.
  [[nodiscard]] std::string label() const;
};

/// The jobs of a command line, made as they are asked for. Their order and names depend on the inputs alone, so that
/// shards and resumed runs agree on them.
class JobList {
 public:
  explicit JobList(const Options& options);

  /// Throws SettingError if the flags do not fit an input, or `--output` names one picture and there are more.
  std::optional<Job> next();

 private:
  std::optional<Job> next_sheet();
  std::optional<Job> next_of_any_file();
  void read_file();
  std::optional<Job> next_of_file();

  const Options& options_;
  Destination destination_;
  InputWalk walk_;
  NameClaims names_;

  InputFile file_;
  Settings file_settings_;
  std::vector<Panel> file_panels_;
  std::optional<Storyboard> storyboard_;
  std::vector<Entry> entries_;
  std::optional<std::size_t> wanted_;
  std::size_t next_entry_ = 0;
  std::filesystem::path folder_;
  std::string stem_;
  std::vector<Job> gathered_;  // For a sheet.
};

}  // namespace ifs::cli
