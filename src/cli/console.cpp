#include "cli/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "ifs/error.hpp"
#include "ifs/host.hpp"
#include "ifs/text.hpp"

namespace ifs::cli {
namespace {

/// There is nowhere to report a failure of this.
void write_standard_error(std::string_view text) {
  try {
    write_file("/dev/fd/2", text);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
  }
}

}  // namespace

Console::Console(bool quiet) : shows_progress_(!quiet && is_terminal(stderr)) {}

Console::~Console() { erase_bar(); }

void Console::erase_bar() {
  if (bar_is_drawn_) write_standard_error("\r\x1B[K");
  bar_is_drawn_ = false;
}

void Console::print(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  if (bar_is_drawn_ && is_terminal(stdout)) erase_bar();
  try {
    if (intact_) write_file("-", std::string(line) + '\n');
  } catch (const Error& error) {
    intact_ = false;
    erase_bar();
    write_standard_error(fmt::format("ifsrender: {}\n", error.what()));
  }
}

void Console::complain(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  erase_bar();
  write_standard_error(printable(line) + '\n');
}

void Console::count_frames(double frames) {
  const std::scoped_lock lock(mutex_);
  frames_ = frames;
}

void Console::advance(double share) {
  if (!shows_progress_) return;
  const std::scoped_lock lock(mutex_);
  done_ = std::min(1.0, done_ + share);
  const Clock::time_point now = Clock::now();
  if (now < next_drawing_ || done_ <= 0) return;
  constexpr int width = 30;
  const auto filled = static_cast<std::size_t>(done_ * width);
  const double seconds_left = std::chrono::duration<double>(now - start_).count() * (1 - done_) / done_;
  const std::string count = frames_ > 0 ? fmt::format("  frame {:.0f} of {:.0f}", done_ * frames_, frames_) : "";
  write_standard_error(fmt::format("\r[{:<{}}] {:3.0f}%{}  {:.0f} s left\x1B[K", std::string(filled, '#'), width,
                                   100 * done_, count, seconds_left));
  bar_is_drawn_ = true;
  next_drawing_ = now + std::chrono::milliseconds(50);
}

}  // namespace ifs::cli
