#pragma once

#include <cstdio>
#include <cstdlib>

/// States an invariant: a fault of ours if it fails, never of the input. Checked only in the sanitizer build.
#ifdef IFS_ASSERTIONS
#define IFS_ASSERT(...) ((__VA_ARGS__) ? void() : ::ifs::assertion_failed(#__VA_ARGS__, __FILE__, __LINE__))
#else
#define IFS_ASSERT(...) static_cast<void>(sizeof(!(__VA_ARGS__)))
#endif

namespace ifs {

[[noreturn]] inline void assertion_failed(const char* condition, const char* file, int line) {
  static_cast<void>(std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition));
  std::abort();
}

}  // namespace ifs
