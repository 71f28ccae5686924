// What the program says of each job, as text and as JSON.
#pragma once

#include <nlohmann/json.hpp>

#include "cli/jobs.hpp"

namespace ifs::cli {

using Json = nlohmann::ordered_json;

enum class Status { done, skipped, failed };

struct Report {
  std::vector<std::string> lines{};  ///< Printable.
  std::vector<Json> records{};
  std::vector<std::string> warnings{};
  Status status = Status::done;
  std::vector<std::string> faults{};  ///< Of parts of a job that is otherwise done.
};

Report report_picture(const Job& job, const Picture& picture, std::optional<int> frames);
Report report_comparison(const Job& job, const Comparison& comparison);
Report report_sheet(const Job& job, const Sheet& sheet);
Report report_svg(const Job& job);
/// `output` is the film, or its first frame.
Report report_animation(const Job& job, const std::filesystem::path& output, const Animation& animation, const Run& run,
                        int written, int kept);
Report report_description(const Job& job, const PreparedSystem& system);
Report report_skipped(const Job& job);
Report report_failure(const Job& job, const std::string& message);

/// JSON cannot hold a path that is not UTF-8. Gives such a path's bytes under a key of their own, and warns.
void add_path_bytes(Report& report);

}  // namespace ifs::cli
