#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cli/options.hpp"

namespace ifs::cli {

struct InputFile {
  std::string path;                    ///< "-" for standard input.
  std::filesystem::path subfolder{};   ///< Of the folder that was searched.
  std::optional<std::string> error{};  ///< Why `path` cannot be searched or read.
};

/// The files that the inputs stand for, in a fixed order. Holds only the names in the folders that are open.
class InputWalk {
 public:
  explicit InputWalk(const Options& options) : inputs_(options.inputs), excluded_(options.excluded) {}

  std::optional<InputFile> next();

 private:
  struct Folder {
    std::filesystem::path path;
    std::filesystem::path subfolder;
    std::vector<std::string> names;  // Still to visit, last first.
  };

  /// Returns the failure, if any.
  std::optional<InputFile> open(const std::filesystem::path& path, const std::filesystem::path& subfolder);
  std::optional<InputFile> visit_next_name();
  /// By its name, its path from the folder that is searched, or its whole path.
  [[nodiscard]] bool is_excluded(const std::filesystem::path& path, const std::filesystem::path& subfolder) const;

  const std::vector<std::string>& inputs_;
  const std::vector<std::string>& excluded_;
  std::size_t next_input_ = 0;
  std::vector<Folder> open_;
  bool found_any_ = false;
};

/// By its extension.
bool is_flame_file(const std::filesystem::path& path);

}  // namespace ifs::cli
