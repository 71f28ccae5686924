#include <gif_lib.h>

#include <algorithm>
#include <utility>

#include "ifs/error.hpp"
#include "image/film.hpp"
#include "image/quantizer.hpp"

namespace ifs {
namespace {

constexpr int palette_size = 256;
/// The index of what is transparent, or in an opaque film, of what is as in the last frame.
constexpr int clear = palette_size - 1;

void require(bool done) {
  if (!done) throw Error("giflib could not encode the animation");
}

/// Whatever is wrong, giflib frees the file.
void close_gif(GifFileType* file) { EGifCloseFile(file, nullptr); }

class GifEncoder final : public FilmEncoder {
 public:
  GifEncoder(const FilmHeader& header, std::span<const Image> samples, ByteSink sink)
      : header_(header),
        quantizer_(samples, clear),
        sink_(std::move(sink)),
        file_(EGifOpen(&bytes_, keep, nullptr), close_gif) {
    require(file_ != nullptr);
    std::array<GifColorType, palette_size> colors{};
    std::ranges::transform(quantizer_.palette(), colors.begin(), [](Color c) {
      return GifColorType{c.red, c.green, c.blue};
    });
    const ColorMapObject map{palette_size, 8, false, colors.data()};
    EGifSetGifVersion(file_.get(), true);
    require(EGifPutScreenDesc(file_.get(), header.width, header.height, 8, header.alpha ? clear : 0, &map) == GIF_OK);
    // Netscape's extension, to loop for ever.
    bytes_ += std::string_view("\x21\xFF\x0BNETSCAPE2.0\x03\x01\0\0\0", 19);
  }

  [[nodiscard]] std::string prepare(const Image& frame) const override {
    std::string indices(frame.pixels.size(), '\0');
    std::size_t i = 0;
    for (int row = 0; row < frame.height; ++row) {
      for (int column = 0; column < frame.width; ++column, ++i)
        indices[i] =
            static_cast<char>(frame.pixels[i].alpha < 128 ? clear : quantizer_.index_of(frame.pixels[i], column, row));
    }
    return indices;
  }

  void append(std::string indices) override {
    if (!header_.alpha) indices = smaller_of(indices, std::exchange(last_, indices));
    // Delays are in hundredths of a second, so their rounding is carried from frame to frame.
    const auto start_of = [&](int frame) { return (100 * frame + header_.fps / 2) / header_.fps; };
    const GraphicsControlBlock control{header_.alpha ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT, false,
                                       start_of(frames_ + 1) - start_of(frames_),
                                       header_.alpha || frames_ > 0 ? clear : NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&control, extension.data());
    require(EGifPutExtension(file_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()) == GIF_OK &&
            EGifPutImageDesc(file_.get(), 0, 0, header_.width, header_.height, false, nullptr) == GIF_OK &&
            EGifPutLine(file_.get(), reinterpret_cast<GifPixelType*>(indices.data()),
                        static_cast<int>(indices.size())) == GIF_OK);
    if (++frames_ == header_.frames) file_.reset();
    sink_(std::exchange(bytes_, {}));
  }

 private:
  static int keep(GifFileType* file, const GifByteType* data, int size) {
    static_cast<std::string*>(file->UserData)->append(reinterpret_cast<const char*>(data), size);
    return size;
  }

  /// The frame, or its changes from the last: whichever has fewer runs, and so compresses better.
  static std::string smaller_of(const std::string& frame, std::string last) {
    if (last.empty()) return frame;
    std::ranges::transform(frame, last, last.begin(),
                           [](char now, char then) { return now == then ? static_cast<char>(clear) : now; });
    const auto runs = [](const std::string& indices) {
      std::size_t count = 0;
      for (std::size_t i = 1; i < indices.size(); ++i) count += indices[i] != indices[i - 1] ? 1 : 0;
      return count;
    };
    return runs(last) < runs(frame) ? last : frame;
  }

  FilmHeader header_;
  Quantizer quantizer_;
  ByteSink sink_;
  std::string bytes_;
  std::unique_ptr<GifFileType, decltype(&close_gif)> file_;
  std::string last_;
  int frames_ = 0;
};

}  // namespace

std::unique_ptr<FilmEncoder> gif_encoder(const FilmHeader& header, std::span<const Image> samples, ByteSink sink) {
  return std::make_unique<GifEncoder>(header, samples, std::move(sink));
}

}  // namespace ifs
