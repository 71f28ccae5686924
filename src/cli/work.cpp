#include "cli/work.hpp"

namespace ifs::cli {
namespace {

namespace fs = std::filesystem;

/// One that is older than the picture was left by another run.
bool has_whole_npy(const Job& job, const Size& size) {
  constexpr std::uintmax_t header_bytes = 128;
  std::error_code ignored;
  const fs::path npy = npy_path(job.output);
  return fs::file_size(npy, ignored) == header_bytes + sizeof(float) * size.width * size.height &&
         fs::last_write_time(npy, ignored) >= fs::last_write_time(job.output, ignored);
}

/// As many as were asked for; by default, as many as follow one another, since only drawing tells their number.
bool has_frames(const Job& job, Recipe frame) {
  const std::optional<int> asked = frame.settings.iterations;
  for (int k = 1; asked ? k <= *asked : k == 1 || fs::exists(frame_path(job.output, k)); ++k) {
    frame.settings.iterations = k;
    if (!is_drawn(frame_path(job.output, k), frame)) return false;
  }
  return true;
}

bool is_done_already(const Job& job, const Options& options) {
  if (job.output == "-" || !is_drawn(job.output, job.recipe)) return false;
  const bool frames = job.recipe.settings.frames;
  if (!options.npy && !frames) return true;
  const Recipe drawn = load_recipe(job.output);
  return (!options.npy || has_whole_npy(job, size_of(drawn.settings))) && (!frames || has_frames(job, drawn));
}

Report write_comparison(const Job& job, const FileWriter& writer, const Progress& progress) {
  const Comparison comparison = compare(job.recipe, progress);
  writer.write(job.output, encode_with_recipe(comparison.image, comparison.recipe));
  return report_comparison(job, comparison);
}

/// The picture comes last, so that where it exists the job is done.
Report write_picture(const Job& job, bool npy, const FileWriter& writer, const Progress& progress) {
  int frames = 0;
  Picture picture = draw(job.recipe, progress, [&](const Picture& frame) {
    writer.write(frame_path(job.output, ++frames), encode_with_recipe(frame.image, frame.recipe));
  });
  if (npy) writer.write(npy_path(job.output), encode_npy(picture.field));
  picture.field = {};  // The encoder needs its memory.
  writer.write(job.output, encode_with_recipe(picture.image, picture.recipe));
  Report report = report_picture(job, picture, job.recipe.settings.frames ? std::optional(frames) : std::nullopt);
  std::error_code ignored;
  if (npy) fs::last_write_time(npy_path(job.output), fs::last_write_time(job.output, ignored), ignored);
  if (const fs::path next = frame_path(job.output, frames + 1); job.recipe.settings.frames && fs::exists(next, ignored))
    report.warnings.push_back(next.string() + " and any after it are left from an earlier, longer run");
  return report;
}

}  // namespace

Report do_job(const Job& job, const Options& options, const FileWriter& writer, const Progress& progress) {
  if (options.info) return report_description(job, prepare(job.recipe));
  if (options.skip_existing && is_done_already(job, options)) return report_skipped(job);
  writer.refuse_inputs(job.output);
  return job.recipe.settings.compare ? write_comparison(job, writer, progress)
                                     : write_picture(job, options.npy, writer, progress);
}

}  // namespace ifs::cli
