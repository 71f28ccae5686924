#include "support/process.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace test {
namespace fs = std::filesystem;

std::string read_bytes(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

Sandbox::Sandbox() {
  std::string name = (fs::temp_directory_path() / "ifs-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  root_ = name;
  fs::create_directory(root_ / "work");
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Sandbox::write(const fs::path& name, std::string_view bytes) const {
  fs::create_directories((*this / name).parent_path());
  std::ofstream(*this / name, std::ios::binary) << bytes;
}

std::string Sandbox::read(const fs::path& name) const { return read_bytes(*this / name); }

Result Sandbox::run(const std::string& command) const {
  // A child inherits the peak memory of this large process, so GNU time, which is small, measures a grandchild.
  const std::string script =
      R"(cd "$1/work" && export PATH="$2:$PATH" DATA="$3" && exec time -q -f %M -o ../memory bash -c "$4" >../out 2>../err </dev/null)";
  const char* const emulated = std::getenv("IFS_PROGRAM_FOLDER");
  const std::array<const char*, 9> arguments{"bash",
                                             "-c",
                                             script.c_str(),
                                             "bash",
                                             root_.c_str(),
                                             emulated != nullptr ? emulated : IFS_BINARY_DIR,
                                             IFS_SOURCE_DIR "/data",
                                             command.c_str(),
                                             nullptr};
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, "bash", nullptr, nullptr, const_cast<char* const*>(arguments.data()), environ) != 0 ||
      waitpid(child, &status, 0) < 0) {
    throw std::runtime_error("cannot run bash");
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_bytes(root_ / "out"),
          read_bytes(root_ / "err"), elapsed.count(), std::stod(read_bytes(root_ / "memory")) * 1024 / 1e6};
}

}  // namespace test
