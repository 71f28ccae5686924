#include "base/os.hpp"
#include "ifs/error.hpp"
#include "ifs/host.hpp"

namespace ifs {
namespace {

namespace fs = std::filesystem;

/// As many as Linux follows.
constexpr int max_links = 40;

/// Whether the path stands for one of the process's descriptors, as /dev/stdout does. Renaming over the file behind it
/// would leave the descriptor on the old one.
bool is_descriptor(const fs::path& path) {
  return path.native().starts_with("/dev/fd/") || path.native().starts_with("/proc/self/fd/");
}

std::error_code write_to(fs::path path, std::string_view bytes) {
  if (path == "-" || path == "/dev/stdout") return os::write_standard_output(bytes);
  std::error_code error;
  if (fs::is_other(fs::status(path, error))) return os::write_in_place(path, bytes);
  // By hand, since the last link may lead to a file that is yet to be made.
  for (int links = 0; !is_descriptor(path) && fs::is_symlink(path, error); ++links) {
    if (links == max_links) return std::make_error_code(std::errc::too_many_symbolic_link_levels);
    path = path.parent_path() / fs::read_symlink(path, error);
    if (error) return error;
  }
  if (is_descriptor(path)) return os::write_in_place(path, bytes);
  if (path.has_parent_path() && !fs::create_directories(path.parent_path(), error) && error) return error;
  return os::write_and_rename(path, bytes);
}

}  // namespace

void write_file(const fs::path& path, std::string_view bytes) {
  if (const std::error_code error = write_to(path, bytes))
    throw Error("cannot write " + (path == "-" ? "to standard output" : path.string()) + ": " + error.message());
}

}  // namespace ifs
