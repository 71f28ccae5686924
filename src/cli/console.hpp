#pragma once

#include <chrono>
#include <mutex>
#include <string_view>

namespace ifs::cli {

/// Standard output and error, shared between the reports and the progress bar.
class Console {
 public:
  explicit Console(bool quiet);
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  [[nodiscard]] bool shows_progress() const { return shows_progress_; }
  /// Whether standard output took everything.
  [[nodiscard]] bool intact() const { return intact_; }

  /// Writes a line to standard output; it must be printable already.
  void print(std::string_view line);
  /// Writes a line to standard error, with control characters escaped.
  void complain(std::string_view line);
  /// Moves the progress bar on by a share of all the work.
  void advance(double share);
  /// Tells the bar that all the work is so many frames.
  void count_frames(double frames);

 private:
  using Clock = std::chrono::steady_clock;

  void erase_bar();

  std::mutex mutex_;
  bool shows_progress_;
  bool bar_is_drawn_ = false;
  bool intact_ = true;
  double done_ = 0;
  double frames_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_drawing_ = start_ + std::chrono::milliseconds(500);
};

}  // namespace ifs::cli
