#pragma once

#include <string_view>

#include "ifs/image.hpp"

namespace ifs {

/// The box of a line of text, in pixels.
struct TextBox {
  int left, top, width, height;
};

/// Writes any text in a typeface of the system's, or where there is none in one of dots. What is too long is cut in the
/// middle.
void write_text(Image& image, const TextBox& box, std::string_view text, Color ink);

}  // namespace ifs
