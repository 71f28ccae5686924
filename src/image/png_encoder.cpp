// stb_image_write writes the 8-bit files. It has no 16-bit ones, so those are put together here.
#include "image/png_encoder.hpp"

#include <libdeflate.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <mutex>
#include <new>

#include "base/limits.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "image/light.hpp"
#include "image/png.hpp"

namespace {

struct CompressorDeleter {
  void operator()(libdeflate_compressor* compressor) const { libdeflate_free_compressor(compressor); }
};

/// The caller frees the result, which is null for a lack of memory.
unsigned char* deflated(const unsigned char* data, std::size_t size, std::size_t& compressed_size) {
  // Noise in the low bits defeats the longer searches of higher levels: they take twice the time to save a few percent.
  constexpr int level = 1;
  thread_local const std::unique_ptr<libdeflate_compressor, CompressorDeleter> compressor(
      libdeflate_alloc_compressor(level));
  if (!compressor) return nullptr;
  const std::size_t bound = libdeflate_zlib_compress_bound(compressor.get(), size);
  auto* compressed = static_cast<unsigned char*>(std::malloc(bound));
  if (compressed != nullptr)
    compressed_size = libdeflate_zlib_compress(compressor.get(), data, size, compressed, bound);
  return compressed;
}

unsigned char* deflate_for_stb(const unsigned char* data, int size, int* compressed_size, int /*quality*/) {
  std::size_t bytes = 0;
  unsigned char* const compressed = deflated(data, size, bytes);
  *compressed_size = static_cast<int>(bytes);
  return compressed;
}

void* allocate_for_stb(std::size_t bytes) {
  void* memory = std::malloc(bytes);
  if (memory != nullptr) ifs::map_pages(memory, bytes);
  return memory;
}

}  // namespace

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#define STBIW_ZLIB_COMPRESS deflate_for_stb
#define STBIW_CRC32(data, size) libdeflate_crc32(0, data, size)
#define STBIW_MALLOC allocate_for_stb
#define STBIW_REALLOC std::realloc
#define STBIW_FREE std::free
#include <stb_image_write.h>

namespace ifs {
namespace {

using Allocated = std::unique_ptr<unsigned char, decltype(&std::free)>;

int count_channels(bool gray, bool alpha) { return (gray ? 1 : 3) + (alpha ? 1 : 0); }

std::vector<unsigned char> packed(const std::vector<Color>& pixels, bool gray, bool alpha) {
  // Each pixel is written whole, and what is not wanted of it is overwritten by the next.
  const std::size_t channels = count_channels(gray, alpha);
  std::vector<unsigned char> bytes = make_plane<unsigned char>(channels * pixels.size() + sizeof(Color));
  unsigned char* out = bytes.data();
  for (const Color& pixel : pixels) {
    const Color wanted = gray ? Color{LightCurve<Color>::srgb().gray(pixel), pixel.alpha} : pixel;
    std::memcpy(out, &wanted, sizeof wanted);
    out += channels;
  }
  return bytes;
}

std::string encode_shallow(const Image& image, bool gray, bool alpha) {
  // Filters only spread the noise of these pictures, and trying them all is most of stb's time.
  static std::once_flag configured;
  std::call_once(configured, [] { stbi_write_force_png_filter = 0; });
  int size = 0;
  const Allocated png(stbi_write_png_to_mem(packed(image.pixels, gray, alpha).data(), 0, image.width, image.height,
                                            count_channels(gray, alpha), &size),
                      &std::free);
  if (!png) throw std::bad_alloc();
  return {reinterpret_cast<const char*>(png.get()), static_cast<std::size_t>(size)};
}

/// Each row starts with its filter, which is none.
std::vector<unsigned char> deep_rows(const Image& image, bool gray, bool alpha) {
  std::vector<unsigned char> rows;
  rows.reserve(2 * image.deep.size() * count_channels(gray, alpha) + image.height);
  const auto put = [&](std::uint16_t value) {
    rows.push_back(static_cast<unsigned char>(value >> 8));
    rows.push_back(static_cast<unsigned char>(value));
  };
  for (std::size_t i = 0; i < image.deep.size(); ++i) {
    const DeepColor pixel = image.deep[i];
    if (i % image.width == 0) rows.push_back(0);
    if (gray) put(LightCurve<DeepColor>::srgb().gray(pixel));
    if (!gray) std::ranges::for_each(std::array{pixel.red, pixel.green, pixel.blue}, put);
    if (alpha) put(pixel.alpha);
  }
  return rows;
}

std::string encode_deep(const Image& image, bool gray, bool alpha) {
  std::size_t size = 0;
  const Allocated data = [&] {
    const std::vector<unsigned char> rows = deep_rows(image, gray, alpha);
    return Allocated(deflated(rows.data(), rows.size(), size), &std::free);
  }();
  if (!data) throw std::bad_alloc();
  const auto color_type = static_cast<char>((gray ? 0 : 2) + (alpha ? 4 : 0));
  std::string png = std::string(png_signature) + png_chunk("IHDR", big_endian(image.width) + big_endian(image.height) +
                                                                       std::string{16, color_type, 0, 0, 0});
  // A chunk holds less than 2 GiB.
  constexpr std::size_t chunk_bytes = 1 << 30;
  const std::string_view bytes(reinterpret_cast<const char*>(data.get()), size);
  png.reserve(size + 1024);
  for (std::size_t at = 0; at < size; at += chunk_bytes) png += png_chunk("IDAT", bytes.substr(at, chunk_bytes));
  return std::move(png.append(png_chunk("IEND", "")));
}

bool is_opaque(const std::vector<Color>& pixels) {
  std::uint8_t alpha = 255;
  for (const Color& pixel : pixels) alpha &= pixel.alpha;
  return alpha == 255;
}

}  // namespace

std::string encode_png_as(const Image& image, const PngFormat& format) {
  check_size({image.width, image.height});
  const std::size_t count = static_cast<std::size_t>(image.width) * image.height;
  if (image.pixels.size() != count || (!image.deep.empty() && image.deep.size() != count))
    throw Error("the image has the wrong number of pixels");
  const bool alpha = format.alpha ? *format.alpha : !is_opaque(image.pixels);
  std::string png = (image.deep.empty() ? encode_shallow : encode_deep)(image, format.gray, alpha);
  if (format.dpi) {
    constexpr double metres_per_inch = 0.0254;
    const std::string per_metre = big_endian(std::lround(*format.dpi / metres_per_inch));
    insert_png_chunk(png, "pHYs", per_metre + per_metre + '\1');
  }
  return png;
}

std::string encode_png(const Image& image) { return encode_png_as(image, {}); }

}  // namespace ifs
