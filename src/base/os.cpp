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
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ifs/host.hpp"

namespace ifs {
namespace {

/// The temporary files that an interrupt removes: one for each of the most threads that may write.
std::array<std::atomic<const char*>, 1024> temporaries{};
std::atomic<int> guards = 0;
std::atomic<int> pending_signal = 0;

void die_if_signalled() {
  const int signal = pending_signal;
  if (signal == 0 || guards > 0) return;
  for (const auto& slot : temporaries) {
    if (const char* const path = slot) unlink(path);
  }
  static_cast<void>(std::signal(signal, SIG_DFL));
  kill(getpid(), signal);
}

void replace_temporary(const char* from, const char* to) {
  for (auto& slot : temporaries) {
    if (const char* expected = from; slot.compare_exchange_strong(expected, to)) return;
  }
}

extern "C" void ifs_on_interrupt(int signal) {
  pending_signal = signal;
  die_if_signalled();
}

/// While one of these lives, an interrupt waits, so that it finds the list of temporary files true.
struct InterruptGuard {
  InterruptGuard() { ++guards; }
  ~InterruptGuard() {
    --guards;
    die_if_signalled();
  }
};

void require(bool done) {
  if (!done) throw std::system_error(errno, std::generic_category());
}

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

os::Output::Output(const std::filesystem::path& path, bool in_place) : path_(path) {
  if (in_place) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    require(descriptor_ >= 0);
    return;
  }
  const InterruptGuard guard;
  if (pending_signal != 0) throw std::system_error(std::make_error_code(std::errc::interrupted));
  const bool replaces = access(path.c_str(), F_OK) == 0;
  // Shards on other machines may have this process's number, so a name that is taken is passed over.
  static std::atomic<unsigned> serial = 0;
  do {
    temporary_ =
        path.parent_path() / (".ifsrender-" + std::to_string(getpid()) + '-' + std::to_string(serial++) + ".tmp");
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  require(descriptor_ >= 0);
  replace_temporary(nullptr, temporary_.c_str());
}

os::Output::~Output() {
  if (owned_ && descriptor_ >= 0) close(descriptor_);
  if (temporary_.empty()) return;
  const InterruptGuard guard;
  if (!path_.empty()) unlink(temporary_.c_str());
  replace_temporary(temporary_.c_str(), nullptr);
}

void os::Output::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      // The reader made its pipe non-blocking, and is slow.
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else {
      require(errno == EINTR);
    }
  }
}

void os::Output::finish() {
  if (temporary_.empty()) return;
  if (struct stat old{}; stat(path_.c_str(), &old) == 0 && S_ISREG(old.st_mode)) {
    // Only root may give a file away, and some file systems have no modes; the picture matters more than either.
    [[maybe_unused]] const int owned = fchown(descriptor_, old.st_uid, old.st_gid);
    fchmod(descriptor_, old.st_mode & 0777);
    // Otherwise a power cut could leave an empty file in place of a good one. A new file has nothing to lose.
    require(fsync(descriptor_) == 0 || errno == EINVAL);
  }
  require(close(std::exchange(descriptor_, -1)) == 0);
  require(rename(temporary_.c_str(), path_.c_str()) == 0);
  path_.clear();
}

}  // namespace ifs
