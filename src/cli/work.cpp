#include "cli/work.hpp"

#include <mutex>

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
  for (int k = 0; asked ? k <= *asked : k <= 1 || fs::exists(frame_path(job.output, k)); ++k) {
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
  int frames = -1;  // The starting set is no iteration.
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

Report write_sheet(const Job& job, const FileWriter& writer, const Progress& progress) {
  const Sheet sheet = draw_sheet(job.panels, progress);
  writer.write(job.output, encode_sheet(sheet));
  return report_sheet(job, sheet);
}

Report write_svg(const Job& job, const FileWriter& writer) {
  writer.write(job.output, draw_svg(job.recipe, job.entry.empty() ? fs::path(job.input).stem().string() : job.entry));
  return report_svg(job);
}

Report write_film(const Job& job, const Storyboard& storyboard, const Options& options, const Progress& progress) {
  const std::string extension = extension_of(job.output);
  const bool is_named = destination_of(options) == Destination::file || !options.output;
  const FilmFormat format = !is_named || extension == ".y4m" ? FilmFormat::y4m
                            : extension == ".gif"            ? FilmFormat::gif
                                                             : FilmFormat::apng;
  const Animation animation(job.recipe, storyboard);
  return report_animation(job, job.output, animation, animation.write(job.output, format, progress), animation.frames(),
                          0);
}

/// Those of this shard.
Report write_frames(const Job& job, const Storyboard& storyboard, const Options& options, const FileWriter& writer,
                    const Progress& progress) {
  const Animation animation(job.recipe, storyboard);
  const int digits = std::max(4, static_cast<int>(std::to_string(animation.frames()).size()));
  const auto path_of = [&](int index) { return frame_path(job.output, index + 1, digits); };
  const Algorithm algorithm = animation.recipe(0).settings.algorithm.at(0);
  std::mutex mutex;
  Run run{algorithm, algorithm};
  std::array<int, 2> written_and_kept{};
  animation.for_each_index([&](int index) {
    if (index % options.shard.count != options.shard.index - 1) return;
    const bool kept = options.skip_existing && is_drawn(path_of(index), animation.recipe(index));
    const Picture frame = kept ? Picture{} : animation.frame(index);
    if (!kept) writer.write(path_of(index), encode_with_recipe(frame.image, frame.recipe));
    const std::scoped_lock lock(mutex);
    add_run(frame.run, run);
    ++written_and_kept[kept ? 1 : 0];
    const double done = written_and_kept[0] + written_and_kept[1];
    if (progress) progress(std::min(1.0, done * static_cast<double>(options.shard.count) / animation.frames()));
  });
  std::error_code ignored;
  if (fs::exists(path_of(animation.frames()), ignored))
    run.warnings.push_back(path_of(animation.frames()).string() +
                           " and any after it are left from an earlier, longer run");
  return report_animation(job, path_of(0), animation, run, written_and_kept[0], written_and_kept[1]);
}

}  // namespace

Report do_job(const Job& job, const Options& options, const FileWriter& writer, const Progress& progress) {
  if (options.info) return report_description(job, prepare(job.recipe));
  if (job.storyboard && writes_frames(options)) return write_frames(job, *job.storyboard, options, writer, progress);
  if (options.skip_existing && job.panels.empty() && is_done_already(job, options)) return report_skipped(job);
  writer.refuse_inputs(job.output);
  if (job.storyboard) return write_film(job, *job.storyboard, options, progress);
  if (writes_svg(options)) return write_svg(job, writer);
  if (!job.panels.empty()) return write_sheet(job, writer, progress);
  return job.recipe.settings.compare ? write_comparison(job, writer, progress)
                                     : write_picture(job, options.npy, writer, progress);
}

}  // namespace ifs::cli
