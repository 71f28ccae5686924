#include "image/sheet.hpp"

#include <algorithm>
#include <array>

#include "base/limits.hpp"
#include "ifs/error.hpp"

namespace ifs {
namespace {

constexpr Color paper{236, 236, 240};
constexpr Color ink{24, 24, 32};

/// Each glyph is 8 rows of 5 dots, the top left dot in the highest bit.
constexpr int glyph_width = 5;
constexpr int glyph_height = 8;
constexpr std::string_view characters = "abcdefghijklmnopqrstuvwxyz0123456789-.,()";
constexpr std::array<std::uint64_t, characters.size()> glyphs{
    0x001C17C5E0, 0x843D18C7C0, 0x001F0841E0, 0x085F18C5E0, 0x001D1FC1E0, 0x3A3C842100, 0x001F18BC3E,
    0x843D18C620, 0x20184211C0, 0x100C21085C, 0x84254E4A20, 0x6108421060, 0x003D5AD6A0, 0x003D18C620,
    0x001D18C5C0, 0x003D18FA10, 0x001F18BC21, 0x002F884200, 0x001F0707C0, 0x423C8420E0, 0x002318C5E0,
    0x0023152880, 0x00231AD540, 0x0022A22A20, 0x002318BC3E, 0x003E2223E0, 0x746358C5C0, 0x23284213E0,
    0x74426443E0, 0xF042E087C0, 0x94A5F10840, 0xFC3C1087C0, 0x7421E8C5C0, 0xF844221080, 0x7462E8C5C0,
    0x7462F085C0, 0x0000070000, 0x0000000080, 0x0000000088, 0x1110841040, 0x4104211100};

/// A cell is wide enough for this many characters.
constexpr int caption_length = 30;

}  // namespace

Sheet::Sheet(int columns, int rows, const Size& panel)
    : dot_(std::max(1, panel.width / (caption_length * (glyph_width + 1) + 60))),
      gap_(6 * dot_),
      caption_height_((glyph_height + 3) * dot_),
      cell_width_(std::max(panel.width, caption_length * (glyph_width + 1)) + gap_),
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

void Sheet::place(int column, int row, const Image& panel, std::string_view caption) {
  const int left = gap_ + column * cell_width_;
  const int top = gap_ + row * cell_height_;
  write(left, top, caption.substr(0, (cell_width_ - gap_) / dot_ / (glyph_width + 1)));
  for (std::size_t y = 0; y < static_cast<std::size_t>(panel.height); ++y) {
    std::copy_n(&panel.pixels[y * panel.width], panel.width,
                &image_.pixels[(top + caption_height_ + y) * image_.width + left]);
  }
}

void Sheet::write(int left, int top, std::string_view text) {
  for (const char character : text) {
    const std::size_t index = characters.find(character);
    const std::uint64_t glyph = index == std::string_view::npos ? 0 : glyphs[index];
    for (int y = 0; y < glyph_height * dot_; ++y) {
      for (int x = 0; x < glyph_width * dot_; ++x) {
        const int bit = glyph_width * (glyph_height - y / dot_) - 1 - x / dot_;
        if ((glyph >> bit & 1) != 0) image_.pixels[static_cast<std::size_t>(top + y) * image_.width + left + x] = ink;
      }
    }
    left += (glyph_width + 1) * dot_;
  }
}

}  // namespace ifs
