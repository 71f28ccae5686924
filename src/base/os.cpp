#include "base/os.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <memory>
#include <string>
#include <vector>

#include "ifs/host.hpp"

namespace ifs {
namespace {

std::atomic<int> open_temporaries = 0;
std::atomic<int> pending_signal = 0;

void die_if_signalled() {
  const int signal = pending_signal;
  if (signal == 0 || open_temporaries > 0) return;
  static_cast<void>(std::signal(signal, SIG_DFL));
  kill(getpid(), signal);
}

extern "C" void ifs_on_interrupt(int signal) {
  pending_signal = signal;
  die_if_signalled();
}

/// While one of these lives, an interrupt waits, so that it leaves no temporary file.
struct InterruptGuard {
  InterruptGuard() { ++open_temporaries; }
  ~InterruptGuard() {
    --open_temporaries;
    die_if_signalled();
  }
};

std::error_code last_error() { return {errno, std::generic_category()}; }

/// Page faults are most of what a picture costs beside its points. So malloc is told to keep freed arrays for the next
/// stage or picture, and the start of its heap gets huge pages.
void tune_heap() {
#ifdef __GLIBC__
  // The arrays of a picture of the default size fit, and glibc takes no threshold above 32 MiB.
  constexpr int kept_bytes = 30 << 20;
  mallopt(M_MMAP_THRESHOLD, kept_bytes + 1024);
  mallopt(M_TRIM_THRESHOLD, 2 * kept_bytes);
  std::vector<char> heap;
  heap.reserve(kept_bytes);
  os::advise_huge_pages(heap.data(), kept_bytes);
#endif
}

}  // namespace

void prepare_process() {
  tune_heap();
  for (const int signal : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(signal, SIG_IGN));
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup a signal is ignored, and must stay so.
    if (std::signal(signal, ifs_on_interrupt) == SIG_IGN) static_cast<void>(std::signal(signal, SIG_IGN));
  }
}

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

double os::physical_memory() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

double os::address_space_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) least = std::min(least, limit.rlim_cur);
  }
  return static_cast<double>(least);
}

void os::advise_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
}

std::optional<int> os::descriptor_named(const std::filesystem::path& path) {
  if (path == "-") return STDOUT_FILENO;
  if (path.parent_path() != "/dev/fd" && path.parent_path() != "/proc/self/fd") return std::nullopt;
  const std::string name = path.filename().string();
  int descriptor = -1;
  std::from_chars(name.data(), name.data() + name.size(), descriptor);
  return descriptor;
}

std::error_code os::write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      // The reader made its pipe non-blocking, and is slow.
      pollfd writable{descriptor, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return last_error();
    }
  }
  return {};
}

std::error_code os::write_in_place(const std::filesystem::path& path, std::string_view bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return last_error();
  const std::error_code error = write_all(descriptor, bytes);
  close(descriptor);
  return error;
}

std::error_code os::write_and_rename(const std::filesystem::path& path, std::string_view bytes) {
  const InterruptGuard guard;
  if (pending_signal != 0) return std::make_error_code(std::errc::interrupted);
  struct stat old {};
  const bool replaces = stat(path.c_str(), &old) == 0 && S_ISREG(old.st_mode);

  // Shards on other machines may have this process's number, so a name that is taken is passed over.
  static std::atomic<unsigned> serial = 0;
  std::filesystem::path temporary;
  int descriptor = -1;
  do {
    temporary =
        path.parent_path() / (".ifsrender-" + std::to_string(getpid()) + '-' + std::to_string(serial++) + ".tmp");
    descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
  } while (descriptor < 0 && errno == EEXIST);
  if (descriptor < 0) return last_error();

  std::error_code error = write_all(descriptor, bytes);
  if (replaces && !error) {
    // Only root may give a file away, and some file systems have no modes; the picture matters more than either.
    [[maybe_unused]] const int owned = fchown(descriptor, old.st_uid, old.st_gid);
    fchmod(descriptor, old.st_mode & 0777);
    // Otherwise a power cut could leave an empty file in place of a good one. A new file has nothing to lose.
    if (fsync(descriptor) != 0 && errno != EINVAL) error = last_error();
  }
  if (close(descriptor) != 0 && !error) error = last_error();
  if (!error && rename(temporary.c_str(), path.c_str()) != 0) error = last_error();
  if (error) unlink(temporary.c_str());
  return error;
}

}  // namespace ifs
