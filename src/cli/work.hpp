#pragma once

#include "cli/reports.hpp"

namespace ifs::cli {

/// Does one job and writes its files. Throws Error.
Report do_job(const Job& job, const Options& options, const FileWriter& writer, const Progress& progress);

}  // namespace ifs::cli
