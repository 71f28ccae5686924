#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace ifs {

using ByteSink = std::function<void(std::string_view)>;

/// `write_file`, for bytes that `produce` gives to a sink piece by piece. If it throws, no file is left.
void stream_file(const std::filesystem::path& path, const std::function<void(const ByteSink&)>& produce);

}  // namespace ifs
