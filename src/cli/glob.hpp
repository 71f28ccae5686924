#pragma once

#include <string_view>

namespace ifs::cli {

/// As in the shell, with `*`, `?`, `[a-z]` and `[!a-z]`, but `*` matches slashes too.
bool matches_glob(std::string_view pattern, std::string_view text);

}  // namespace ifs::cli
