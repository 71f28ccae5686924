#pragma once

#include <string_view>

#include "ifs/image.hpp"

namespace ifs {

/// The paper of a sheet: rows of pictures, each under a caption.
class Grid {
 public:
  /// No picture may be larger than `panel`. Throws Error if the sheet would pass the limits of a picture.
  Grid(int columns, int rows, const Size& panel, bool has_legend = false);

  void place(int column, int row, const Image& panel, std::string_view caption);

  [[nodiscard]] int columns() const { return image_.width / cell_width_; }
  [[nodiscard]] Image image() && { return std::move(image_); }

 private:
  int text_height_;
  int gap_;
  int caption_height_;
  int cell_width_;
  int cell_height_;
  Image image_;
};

}  // namespace ifs
