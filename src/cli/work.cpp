#include "cli/work.hpp"

namespace ifs::cli {
namespace {

bool is_done_already(const Job& job, const Options& options) {
  std::error_code ignored;
  return job.output != "-" && std::filesystem::is_regular_file(job.output, ignored) &&
         (!options.npy || std::filesystem::is_regular_file(npy_path(job.output), ignored));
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
  return report_picture(job, picture, job.recipe.settings.frames ? std::optional(frames) : std::nullopt);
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
