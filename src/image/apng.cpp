// Animated PNG. Each frame is encoded as a PNG of its own, whose pixels move into a chunk of the animation.
#include "image/film.hpp"
#include "image/png.hpp"

namespace ifs {
namespace {

class ApngEncoder final : public FilmEncoder {
 public:
  ApngEncoder(const FilmHeader& header, PngFormat format, std::string text, ByteSink sink)
      : header_(header), format_(format), text_(std::move(text)), sink_(std::move(sink)) {
    format_.alpha = header.alpha;
  }

  [[nodiscard]] std::string prepare(const Image& frame) const override { return encode_png_as(frame, format_); }

  void append(std::string png) override {
    if (frames_ == 0) {
      constexpr int for_ever = 0;
      sink_(std::string(png_signature) + png_chunk("IHDR", png_chunk_data(png, "IHDR")) +
            png_chunk("acTL", big_endian(header_.frames) + big_endian(for_ever)) +
            (format_.dpi ? png_chunk("pHYs", png_chunk_data(png, "pHYs")) : ""));
    }
    // The frame's place is 0, 0; its delay is 1 / fps; and it replaces the last.
    const std::string control = big_endian(header_.width) + big_endian(header_.height) + big_endian(0) + big_endian(0) +
                                big_endian(1 << 16 | header_.fps) + std::string(2, '\0');
    sink_(png_chunk("fcTL", big_endian(chunks_++) + control));
    const std::string_view pixels = png_chunk_data(png, "IDAT");
    sink_(frames_ == 0 ? png_chunk("IDAT", pixels) : png_chunk("fdAT", big_endian(chunks_++).append(pixels)));
    // No sooner: ffmpeg takes a file for a still unless it finds the first frame in the first 2 kB.
    if (frames_ == 0) sink_(png_chunk("tEXt", text_));
    if (++frames_ == header_.frames) sink_(png_chunk("IEND", ""));
  }

 private:
  FilmHeader header_;
  PngFormat format_;
  std::string text_;
  ByteSink sink_;
  int frames_ = 0;
  int chunks_ = 0;
};

}  // namespace

std::unique_ptr<FilmEncoder> apng_encoder(const FilmHeader& header, PngFormat format, std::string text, ByteSink sink) {
  return std::make_unique<ApngEncoder>(header, format, std::move(text), std::move(sink));
}

}  // namespace ifs
