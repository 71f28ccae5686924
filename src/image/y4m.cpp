// YUV4MPEG2, with colour at full resolution. The format cannot name a matrix, so it has the one that readers assume,
// BT.601 in the studio range. What is transparent is laid over black.
#include <fmt/format.h>

#include "image/film.hpp"

namespace ifs {
namespace {

class Y4mEncoder final : public FilmEncoder {
 public:
  Y4mEncoder(const FilmHeader& header, ByteSink sink) : sink_(std::move(sink)) {
    sink_(fmt::format("YUV4MPEG2 W{} H{} F{}:1 Ip A1:1 C444 XCOLORRANGE=LIMITED\n", header.width, header.height,
                      header.fps));
  }

  [[nodiscard]] std::string prepare(const Image& frame) const override {
    std::string bytes = "FRAME\n";
    const std::size_t count = frame.pixels.size();
    bytes.resize(bytes.size() + 3 * count);
    char* const planes = &bytes[bytes.size() - 3 * count];
    for (std::size_t i = 0; i < count; ++i) {
      const Color pixel = frame.pixels[i];
      const auto mix = [&](float zero, float red, float green, float blue) {
        const float sum = red * pixel.red + green * pixel.green + blue * pixel.blue;
        return static_cast<char>(static_cast<int>(zero + 0.5F + sum * pixel.alpha * (1.0F / 255 / 255)));
      };
      planes[i] = mix(16, 65.481F, 128.553F, 24.966F);
      planes[count + i] = mix(128, -37.797F, -74.203F, 112);
      planes[2 * count + i] = mix(128, 112, -93.786F, -18.214F);
    }
    return bytes;
  }

  void append(std::string frame) override { sink_(frame); }

 private:
  ByteSink sink_;
};

}  // namespace

std::unique_ptr<FilmEncoder> y4m_encoder(const FilmHeader& header, ByteSink sink) {
  return std::make_unique<Y4mEncoder>(header, std::move(sink));
}

}  // namespace ifs
