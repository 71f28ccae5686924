#include "base/write_file.hpp"

#include "base/os.hpp"
#include "ifs/error.hpp"
#include "ifs/host.hpp"

namespace ifs {
namespace {

namespace fs = std::filesystem;

/// As many as Linux follows.
constexpr int max_links = 40;

os::Output open_output(fs::path path) {
  std::error_code ignored;
  // By hand, since the last link may lead to a file that is yet to be made.
  for (int links = 0; !os::descriptor_named(path) && fs::is_symlink(path, ignored); ++links) {
    if (links == max_links) throw std::system_error(std::make_error_code(std::errc::too_many_symbolic_link_levels));
    path = path.parent_path() / fs::read_symlink(path);
  }
  if (const std::optional<int> descriptor = os::descriptor_named(path)) return os::Output(*descriptor);
  const bool in_place = fs::is_other(fs::status(path, ignored));
  if (!in_place && path.has_parent_path()) fs::create_directories(path.parent_path());
  return {path, in_place};
}

}  // namespace

void stream_file(const fs::path& path, const std::function<void(const ByteSink&)>& produce) {
  if (path == "-") static_cast<void>(std::fflush(stdout));
  try {
    os::Output output = open_output(path);
    produce([&](std::string_view bytes) { output.write(bytes); });
    output.finish();
  } catch (const std::system_error& error) {
    throw Error("cannot write " + (path == "-" ? "to standard output" : path.string()) + ": " + error.code().message());
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  stream_file(path, [&](const ByteSink& sink) { sink(bytes); });
}

}  // namespace ifs
