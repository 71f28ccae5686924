#include "base/os.hpp"
#include "ifs/error.hpp"
#include "ifs/host.hpp"

namespace ifs {
namespace {

namespace fs = std::filesystem;

/// As many as Linux follows.
constexpr int max_links = 40;

std::error_code write_to(fs::path path, std::string_view bytes) {
  std::error_code error;
  // By hand, since the last link may lead to a file that is yet to be made.
  for (int links = 0; !os::descriptor_named(path) && fs::is_symlink(path, error); ++links) {
    if (links == max_links) return std::make_error_code(std::errc::too_many_symbolic_link_levels);
    path = path.parent_path() / fs::read_symlink(path, error);
    if (error) return error;
  }
  if (const std::optional<int> descriptor = os::descriptor_named(path)) return os::write_all(*descriptor, bytes);
  if (fs::is_other(fs::status(path, error))) return os::write_in_place(path, bytes);
  if (path.has_parent_path() && !fs::create_directories(path.parent_path(), error) && error) return error;
  return os::write_and_rename(path, bytes);
}

}  // namespace

void write_file(const fs::path& path, std::string_view bytes) {
  if (path == "-") static_cast<void>(std::fflush(stdout));
  if (const std::error_code error = write_to(path, bytes))
    throw Error("cannot write " + (path == "-" ? "to standard output" : path.string()) + ": " + error.message());
}

}  // namespace ifs
