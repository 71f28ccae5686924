// The files of animations. Each frame is encoded in two steps, of which the first may run beside those of other frames.
#pragma once

#include <memory>
#include <span>

#include "base/write_file.hpp"
#include "image/png_encoder.hpp"

namespace ifs {

struct FilmHeader {
  int width;
  int height;
  int frames;
  int fps;
  bool alpha;
};

class FilmEncoder {
 public:
  FilmEncoder() = default;
  FilmEncoder(const FilmEncoder&) = delete;
  FilmEncoder& operator=(const FilmEncoder&) = delete;
  virtual ~FilmEncoder() = default;

  /// From any thread.
  [[nodiscard]] virtual std::string prepare(const Image& frame) const = 0;
  /// What `prepare` gave, in the order of the frames. The last one ends the file.
  virtual void append(std::string prepared) = 0;
};

/// `text` is the data of a `tEXt` chunk.
std::unique_ptr<FilmEncoder> apng_encoder(const FilmHeader& header, PngFormat format, std::string text, ByteSink sink);
/// All frames share one palette, so that colours do not shimmer; it is fitted to the samples.
std::unique_ptr<FilmEncoder> gif_encoder(const FilmHeader& header, std::span<const Image> samples, ByteSink sink);
std::unique_ptr<FilmEncoder> y4m_encoder(const FilmHeader& header, ByteSink sink);

}  // namespace ifs
