#include "ifs/animation.hpp"

#include <fmt/format.h>

#include "animation/track.hpp"
#include "base/parallel.hpp"
#include "ifs/host.hpp"
#include "image/colorize.hpp"
#include "image/film.hpp"
#include "image/light.hpp"
#include "picture/bands.hpp"
#include "picture/recipe.hpp"

namespace ifs {
namespace {

constexpr int max_fps = 240;
/// Browsers slow a GIF down whose frames last less than 2/100 s.
constexpr int max_gif_fps = 50;
/// The frames that an exposure is fitted to, in a dive, in a turn, and in each part of a morph.
constexpr int zoom_fits = 9;
constexpr int turn_fits = 4;
constexpr int morph_fits = 4;
/// Those that a GIF's palette is.
constexpr int palette_samples = 5;
/// The frames that are under way share this, whatever their number.
constexpr double frames_budget = 2e9;

double count_frames(const Storyboard& storyboard) { return std::round(storyboard.duration * storyboard.fps); }

Recipe with_defaults(Recipe recipe, const Storyboard& storyboard) {
  check_storyboard(storyboard, recipe.settings);
  Settings& s = recipe.settings;
  s.exposure.clear();
  s.moment.reset();
  if (storyboard.motion == Motion::zoom && !s.view) aim_dive(recipe);
  return recipe;
}

Track exposed(const RecipeAt& motion, int count, bool held, std::size_t at_once) {
  std::vector<std::pair<double, Exposure>> fits;
  parallel_in_order(count, at_once, [&](int i) {
    const double phase = 1.0 * i / (held ? count : std::max(count - 1, 1));
    Recipe recipe = motion(phase);
    recipe.settings.exposure = numbers_of({});  // It is drawn as a frame is.
    return [&fits, phase, exposure = exposure_for(recipe)] { fits.emplace_back(phase, exposure); };
  });
  // What is held is the mean.
  for (int i = 1; held && i < count; ++i) fits[0].second = blended(fits[0].second, fits[i].second, 1.0 / (i + 1));
  if (held) fits.resize(1);
  const RecipeAt recipe = with_exposure(motion, fits, std::identity{});
  return {recipe, [recipe](double phase) { return draw(recipe(phase)); }};
}

Image in_gray(Image image) {
  for (Color& pixel : image.pixels) pixel.red = pixel.green = pixel.blue = LightCurve<Color>::srgb().gray(pixel);
  return image;
}

}  // namespace

void check_storyboard(const Storyboard& storyboard, const Settings& settings) {
  const auto forbid = [](bool wrong, const std::string& message) {
    if (wrong) throw SettingError(message);
  };
  forbid(storyboard.fps < 1 || storyboard.fps > max_fps, fmt::format("--fps: expected from 1 to {}", max_fps));
  forbid(!(count_frames(storyboard) >= 1), "--duration: the animation would not last one frame");
  forbid(count_frames(storyboard) > max_animation_frames,
         "--duration and --fps: the animation passes the limit of 100,000 frames");
  forbid(settings.compare || settings.frames, "--animate cannot go with --compare or --frames");
  forbid(storyboard.motion == Motion::steps && chosen_algorithms(settings)[0] == Algorithm::distance,
         "--animate steps: -a distance has no steps to show");
  forbid(storyboard.motion != Motion::morph && !storyboard.keyframes.empty(), "--to is for --animate morph");
  forbid(storyboard.motion == Motion::morph && settings.part,
         "--part cannot go with a morph, which renumbers the maps");
  double last = 0;
  for (const Keyframe& key : storyboard.keyframes) {
    forbid(!(key.time > last && std::isfinite(key.time)), "--animate morph: each keyframe must be later than the last");
    last = key.time;
  }
}

struct Animation::Plan {
  Plan(const Recipe& given, Storyboard board)
      : asked(with_defaults(given, board)),
        storyboard(std::move(board)),
        still(asked),
        frames(static_cast<int>(count_frames(storyboard))),
        track(make_track()) {}

  [[nodiscard]] std::size_t at_once() const {
    // Beside those that are drawn, as many may wait for their turn at the encoder.
    const double room =
        std::min(frames_budget, usable_memory() / 2) / bytes_to_draw(still, still.settings.algorithm[0]);
    return static_cast<std::size_t>(std::clamp(room, 1.0, 2.0 * arena_threads()));
  }

  [[nodiscard]] Track make_track() const {
    const int legs = static_cast<int>(storyboard.keyframes.size());
    switch (storyboard.motion) {
      case Motion::steps: return steps_track(still, frames);
      case Motion::zoom:
        return exposed(zoom_motion(still, asked.settings), std::min(frames, zoom_fits), false, at_once());
      case Motion::turn:
        return exposed(turn_motion(still, asked.settings), std::min(frames, turn_fits), true, at_once());
      case Motion::morph: break;
    }
    if (legs == 0) throw Error("--animate morph needs a second system: give --to INPUT, or a file with several");
    return exposed(morph_motion(still, asked.settings, storyboard.keyframes), std::min(frames, morph_fits * legs + 1),
                   false, at_once());
  }

  [[nodiscard]] double phase_of(int index) const {
    if (index < 0 || index >= frames) throw Error(fmt::format("the animation has no frame {}", index));
    if (storyboard.motion == Motion::turn) return 1.0 * index / frames;
    return frames > 1 ? index / (frames - 1.0) : 1;
  }

  /// Complete, but for what the motion changes.
  [[nodiscard]] std::string recipe_chunk() const {
    Recipe recipe = still.recipe();
    Settings& s = recipe.settings;
    const Settings& given = asked.settings;
    std::tie(s.view, s.center, s.zoom, s.rotate, s.angle) =
        std::tie(given.view, given.center, given.zoom, given.rotate, given.angle);
    Storyboard varied = storyboard;
    for (Keyframe& key : varied.keyframes) key.system = varied_system({key.system, given});
    return std::string(recipe_keyword) + '\0' + animation_text(recipe, varied);
  }

  Recipe asked;
  Storyboard storyboard;
  Stage still;
  int frames;
  Track track;
};

Animation::Animation(const Recipe& recipe, const Storyboard& storyboard)
    : plan_(std::make_shared<const Plan>(recipe, storyboard)) {}

int Animation::frames() const { return plan_->frames; }

Recipe Animation::recipe(int index) const {
  const double phase = plan_->phase_of(index);
  return phase == 1 && plan_->storyboard.motion == Motion::steps ? plan_->still.recipe() : plan_->track.recipe(phase);
}

Picture Animation::frame(int index) const { return plan_->track.picture(plan_->phase_of(index)); }

void Animation::for_each_index(const std::function<void(int)>& action) const {
  parallel_in_order(frames(), plan_->track.sequential ? 1 : plan_->at_once(), [&](int index) {
    action(index);
    return [] {};
  });
}

Run Animation::write(const std::filesystem::path& path, FilmFormat format, const Progress& progress) const {
  const Stage& still = plan_->still;
  const Settings& settings = still.settings;
  const Coloring coloring = still.coloring_for(settings.algorithm[0]);
  const Color background = coloring.mode == ColorMode::flame ? coloring.look.background : background_of(coloring);
  const FilmHeader header{still.view.size().width, still.view.size().height, frames(), plan_->storyboard.fps,
                          background.alpha < 255};
  if (format == FilmFormat::gif && header.fps > max_gif_fps)
    throw SettingError("--fps: a GIF plays at most 50 frames a second");
  if (format != FilmFormat::apng && settings.depth == 16)
    throw SettingError("--depth 16 is for PNG: a GIF or a .y4m stream has 8 bits");
  const auto image_of = [&](Picture picture) {
    return settings.gray && format != FilmFormat::apng ? in_gray(std::move(picture.image)) : std::move(picture.image);
  };
  const std::size_t at_once = plan_->track.sequential ? 1 : plan_->at_once();

  Run run{settings.algorithm[0], delegate_of(settings.algorithm[0], still)};
  stream_file(path, [&](const ByteSink& sink) {
    std::unique_ptr<FilmEncoder> encoder;
    if (format == FilmFormat::gif) {
      // A sample for each keyframe too, since each brings colours of its own.
      const int count = std::min(
          {frames(), palette_samples + static_cast<int>(plan_->storyboard.keyframes.size()), 8 * palette_samples});
      std::vector<Image> samples;
      parallel_in_order(count, at_once, [&](int i) {
        return [&samples, image = image_of(frame(count > 1 ? i * (frames() - 1) / (count - 1) : 0))] {
          samples.push_back(image);
        };
      });
      encoder = gif_encoder(header, samples, sink);
    } else {
      encoder = format == FilmFormat::y4m
                    ? y4m_encoder(header, sink)
                    : apng_encoder(header, {settings.gray, settings.dpi}, plan_->recipe_chunk(), sink);
    }
    parallel_in_order(frames(), at_once, [&](int index) {
      Picture picture = frame(index);
      Run part = picture.run;
      return [&, index, part = std::move(part), bytes = encoder->prepare(image_of(std::move(picture)))]() mutable {
        encoder->append(std::move(bytes));
        add_run(part, run);
        if (progress) progress((index + 1.0) / frames());
      };
    });
  });
  return run;
}

}  // namespace ifs
