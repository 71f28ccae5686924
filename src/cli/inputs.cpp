#include "cli/inputs.hpp"

#include <algorithm>

#include "cli/glob.hpp"
#include "cli/outputs.hpp"

namespace ifs::cli {
namespace fs = std::filesystem;
namespace {

bool holds_systems(const fs::path& path) {
  const std::string extension = extension_of(path);
  // macOS leaves a binary ._name beside each file that it copies.
  return (extension == ".ifs" || extension == ".csv" || is_flame_file(path)) &&
         !path.filename().string().starts_with("._");
}

}  // namespace

bool is_flame_file(const fs::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".flame" || extension == ".flam3";
}

std::optional<InputFile> InputWalk::next() {
  while (!open_.empty() || next_input_ < inputs_.size()) {
    std::optional<InputFile> file;
    if (open_.empty()) {
      const std::string& input = inputs_[next_input_++];
      std::error_code ignored;
      found_any_ = false;
      if (is_excluded(input, {})) continue;
      file = input != "-" && fs::is_directory(input, ignored) ? open(input, {}) : InputFile{input};
    } else if (open_.back().names.empty()) {
      const std::string path = open_.back().path.string();
      open_.pop_back();
      if (open_.empty() && !found_any_) file = {path, {}, "the folder has no .ifs, .csv, .flame or .flam3 files"};
    } else {
      file = visit_next_name();
    }
    found_any_ = found_any_ || file;
    if (file) return file;
  }
  return std::nullopt;
}

std::optional<InputFile> InputWalk::visit_next_name() {
  const std::string name = std::move(open_.back().names.back());
  open_.back().names.pop_back();
  const fs::path path = open_.back().path / name;
  const fs::path subfolder = open_.back().subfolder;
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::is_directory(status)) return open(path, subfolder / name);
  // Opening a pipe would wait for ever.
  if (fs::is_other(status)) return InputFile{path.string(), subfolder, "not a regular file"};
  return InputFile{path.string(), subfolder};
}

bool InputWalk::is_excluded(const fs::path& path, const fs::path& subfolder) const {
  return std::ranges::any_of(excluded_, [&](const std::string& glob) {
    const auto matches = [&](const fs::path& name) { return matches_glob(glob, name.generic_string()); };
    return matches(path.filename()) || matches(subfolder / path.filename()) || matches(path) ||
           matches(path.lexically_normal());
  });
}

std::optional<InputFile> InputWalk::open(const fs::path& path, const fs::path& subfolder) {
  std::error_code error;
  const bool loops =
      std::ranges::any_of(open_, [&](const Folder& above) { return fs::equivalent(above.path, path, error); });
  if (loops) return std::nullopt;
  Folder folder{path, subfolder, {}};
  for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator(); entry.increment(error)) {
    std::error_code ignored;
    const std::string name = entry->path().filename().string();
    const bool wanted = entry->is_directory(ignored) ? !name.starts_with('.') : holds_systems(entry->path());
    if (wanted && !is_excluded(entry->path(), subfolder)) folder.names.push_back(name);
  }
  if (error) return InputFile{path.string(), subfolder, "cannot read the folder: " + error.message()};
  std::ranges::sort(folder.names, std::greater{});
  open_.push_back(std::move(folder));
  return std::nullopt;
}

}  // namespace ifs::cli
