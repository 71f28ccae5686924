#include "cli/batch.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "cli/work.hpp"

namespace ifs::cli {
namespace {

/// Small pictures are made side by side; large ones one at a time, each by all the threads.
std::size_t jobs_at_once(const Options& options, int threads) {
  constexpr double large_samples = 1 << 22;
  // Enough for any algorithm's layers, the image and its encoding.
  constexpr double bytes_per_sample = 40;
  // Reports come in order, so one slow job idles the other threads once they are this far ahead.
  constexpr double jobs_per_thread = 8;
  const double budget = std::min(1e9, usable_memory() / 4);
  const Size size = size_of(options.settings);
  const double samples = static_cast<double>(size.width) * size.height * size.supersample * size.supersample;
  // A recipe or a flame brings a size of its own, and a comparison's times should not suffer from other jobs.
  const bool recipes = std::ranges::any_of(options.inputs, [&](const std::string& input) {
    return lowercase(input).ends_with(".png") || (is_flame_file(input) && !options.settings.size);
  });
  if (samples >= large_samples || recipes || options.settings.compare || options.motion) return 1;
  return static_cast<std::size_t>(std::clamp(budget / (samples * bytes_per_sample), 1.0, jobs_per_thread * threads));
}

std::size_t count_files(const Options& options) {
  std::size_t count = 0;
  for (InputWalk walk(options); walk.next();) ++count;
  return count;
}

/// The three stages of the pipeline. An exception that left one would cancel the jobs that are under way.
class Batch {
 public:
  Batch(const Options& options, Console& console)
      : options_(options),
        console_(console),
        jobs_(options),
        writer_(options),
        files_(static_cast<double>(console.shows_progress() && !options.sheet ? count_files(options) : 1)) {}

  /// The next job of this shard.
  std::optional<Job> next_job() {
    try {
      while (auto job = jobs_.next()) {
        // An animation shares out its frames.
        if (job->storyboard || listed_++ % options_.shard.count == options_.shard.index - 1) return job;
      }
    } catch (...) {
      listing_failure_ = std::current_exception();
    }
    return std::nullopt;
  }

  Report work(const Job& job) {
    const auto shards = static_cast<double>(options_.shard.count);
    const double share = std::min(1.0, job.share * (job.storyboard ? 1 : shards) / files_);
    if (job.storyboard && share == 1) console_.count_frames(job.storyboard->duration * job.storyboard->fps / shards);
    std::atomic<double> reported = 0;
    const Progress progress = [&](double done) { console_.advance(share * (done - reported.exchange(done))); };
    Report report =
        job.error ? report_failure(job, *job.error) : attempt(job, console_.shows_progress() ? progress : Progress{});
    for (std::string& warning : report.warnings) warning.insert(0, job.label() + ": ");
    report.warnings.insert(report.warnings.begin(), job.warnings.begin(), job.warnings.end());
    if (options_.json) add_path_bytes(report);
    progress(1);
    return report;
  }

  void print(const Report& report) {
    ++counts_[static_cast<int>(report.status)];
    for (const std::string& warning : report.warnings) console_.complain("warning: " + warning);
    for (const std::string& fault : report.faults) console_.complain(fault);
    counts_[static_cast<int>(Status::failed)] += report.faults.size();
    for (const std::string& line : report.lines) {
      if (report.status == Status::failed) {
        console_.complain(line);
      } else if (!options_.json) {
        say(line);
      }
    }
    if (!options_.json) return;
    for (Json record : report.records) {
      if (!report.warnings.empty()) record["warnings"] = report.warnings;
      // In ASCII, so that no name can send a control sequence to a terminal.
      console_.print(record.dump(-1, ' ', true, Json::error_handler_t::replace));
    }
  }

  /// Returns whether all succeeded.
  bool summarise(double seconds) {
    if (listing_failure_) std::rethrow_exception(listing_failure_);
    const auto [done, skipped, failed] = counts_;
    if (done + skipped + failed > 1 && !options_.quiet) {
      say(fmt::format("{} {}{}, {} failed, in {:.2f} s", done, options_.info ? "described" : "rendered",
                      skipped > 0 ? fmt::format(", {} skipped", skipped) : "", failed, seconds));
    }
    return failed == 0 && console_.intact();
  }

 private:
  [[nodiscard]] Report attempt(const Job& job, const Progress& progress) const {
    try {
      // Isolation keeps a thread that waits inside one picture from starting another.
      return tbb::this_task_arena::isolate([&] { return do_job(job, options_, writer_, progress); });
    } catch (const std::bad_alloc&) {
      return report_failure(job, job.label() + ": not enough memory; lower --size, --supersample or --threads");
    } catch (const std::exception& error) {
      return report_failure(job, job.label() + ": " + error.what());
    }
  }

  /// Text gives way to a picture or JSON on standard output. What --info prints is its result, so it is never quiet.
  void say(const std::string& line) {
    if (options_.quiet && !options_.info) return;
    if (options_.json || (options_.output == "-" && !options_.info)) {
      console_.complain(line);
    } else {
      console_.print(line);
    }
  }

  const Options& options_;
  Console& console_;
  JobList jobs_;
  FileWriter writer_;
  double files_;
  std::uint64_t listed_ = 0;
  std::exception_ptr listing_failure_;
  std::array<std::uint64_t, 3> counts_{};  // For each status.
};

}  // namespace

bool run_batch(const Options& options, Console& console) {
  const auto start = std::chrono::steady_clock::now();
  const int threads = startable_threads(options.threads ? *options.threads : usable_cores());
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  Batch batch(options, console);
  const auto list = [&](tbb::flow_control& control) {
    std::optional<Job> job = batch.next_job();
    if (!job) control.stop();
    return std::move(job).value_or(Job{});
  };
  const auto work = [&](const Job& job) { return batch.work(job); };
  const auto print = [&](const Report& report) { batch.print(report); };
  tbb::task_arena(threads).execute([&] {
    tbb::parallel_pipeline(jobs_at_once(options, threads),
                           tbb::make_filter<void, Job>(tbb::filter_mode::serial_in_order, list) &
                               tbb::make_filter<Job, Report>(tbb::filter_mode::parallel, work) &
                               tbb::make_filter<Report, void>(tbb::filter_mode::serial_in_order, print));
  });
  return batch.summarise(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

}  // namespace ifs::cli
