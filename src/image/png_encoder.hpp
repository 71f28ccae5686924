#pragma once

#include "ifs/image.hpp"

namespace ifs {

struct PngFormat {
  bool gray = false;
  std::optional<double> dpi{};
  std::optional<bool> alpha{};  ///< By default, if any pixel is not opaque.
};

std::string encode_png_as(const Image& image, const PngFormat& format);

}  // namespace ifs
