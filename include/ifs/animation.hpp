// Animations, as sequences of frames and as files. Each function throws Error for what it cannot draw.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "ifs/picture.hpp"

namespace ifs {

/// The most frames that an animation may have.
inline constexpr int max_animation_frames = 100000;

/// Throws SettingError if the storyboard passes a limit, or does not go with the settings.
void check_storyboard(const Storyboard& storyboard, const Settings& settings);

/// Adds the work, time and new warnings of one frame to those of a whole.
void add_run(const Run& part, Run& whole);

/// An animated PNG, an animated GIF, or a YUV4MPEG2 stream for a video encoder.
enum class FilmFormat { apng, gif, y4m };

/// Frames that may be drawn in any order, on any thread or machine, and still fit together. Copies are cheap.
class Animation {
 public:
  /// Plans the views, and draws a few frames to fit an exposure that does not flicker.
  Animation(const Recipe& recipe, const Storyboard& storyboard);

  [[nodiscard]] int frames() const;

  /// What `draw` makes into the frame with this index, from 0.
  [[nodiscard]] Recipe recipe(int index) const;
  /// The same picture as that, made sooner where frames share their work.
  [[nodiscard]] Picture frame(int index) const;

  /// Calls `action` with the index of each frame, from as many threads at once as the memory allows.
  void for_each_index(const std::function<void(int)>& action) const;

  /// Streams the frames to a file, as `write_file` would write it. Returns the work of all, and their warnings.
  Run write(const std::filesystem::path& path, FilmFormat format,  // NOLINT(modernize-use-nodiscard)
            const Progress& progress = {}) const;

 private:
  struct Plan;
  std::shared_ptr<const Plan> plan_;
};

}  // namespace ifs
