// The systems that a morph passes through.
#pragma once

#include "cli/options.hpp"

namespace ifs::cli {

/// Leaves the first of a file's entries, with the warnings of all, and returns the rest. Flames come by their times if
/// they have distinct ones. A bad entry is passed over, with a warning, unless all are bad.
std::vector<Keyframe> take_keyframes(std::vector<Entry>& entries);

/// Every entry of each `--to`, evenly spaced. One that is no file names one of the input's `own` entries, which get the
/// warnings. Throws Error.
std::vector<Keyframe> load_keyframes(const Options& options, std::vector<Entry>& own, const std::string& source);

}  // namespace ifs::cli
