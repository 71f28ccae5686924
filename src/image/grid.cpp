#include "image/grid.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "ifs/error.hpp"
#include "image/lettering.hpp"

namespace ifs {
namespace {

constexpr Color paper{250, 250, 252};
constexpr Color caption_color{24, 24, 32};

/// A panel is this many lines of text wide, unless they would be too small to read.
constexpr int text_heights_per_panel = 17;
constexpr int least_text_height = 13;
/// Room for a dozen letters, and for two dozen.
constexpr int least_cell_width = 96;
constexpr int width_of_legend = 160;

}  // namespace

Grid::Grid(int columns, int rows, const Size& panel, bool has_legend)
    : text_height_(std::max(least_text_height, panel.width / text_heights_per_panel)),
      gap_(text_height_ * 2 / 3),
      caption_height_(text_height_ * 5 / 4),
      cell_width_(std::max(panel.width, has_legend ? width_of_legend : least_cell_width) + gap_),
      cell_height_(panel.height + caption_height_ + gap_),
      image_{columns * cell_width_ + gap_, rows * cell_height_ + gap_} {
  try {
    check_size({image_.width, image_.height});
  } catch (const Error& error) {
    throw Error(std::string("with all its panels, ") + error.what());
  }
  require_memory(10.0 * image_.width * image_.height);
  image_.pixels.resize(static_cast<std::size_t>(image_.width) * image_.height, paper);
}

void Grid::place(int column, int row, const Image& panel, std::string_view caption) {
  const int left = gap_ + column * cell_width_;
  const int top = gap_ + row * cell_height_;
  write_text(image_, {left, top, cell_width_ - gap_, text_height_}, caption, caption_color);
  for (std::size_t y = 0; y < static_cast<std::size_t>(panel.height); ++y) {
    std::copy_n(&panel.pixels[y * panel.width], panel.width,
                &image_.pixels[(top + caption_height_ + y) * image_.width + left]);
  }
}

}  // namespace ifs
