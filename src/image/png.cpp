#include "image/png.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <memory>
#include <mutex>
#include <new>

#include "base/limits.hpp"
#include "base/plane.hpp"
#include "ifs/error.hpp"
#include "ifs/format.hpp"
#include "ifs/image.hpp"

namespace {

struct CompressorDeleter {
  void operator()(libdeflate_compressor* compressor) const { libdeflate_free_compressor(compressor); }
};

/// stb frees the result, and takes null for a lack of memory.
unsigned char* deflate_for_stb(const unsigned char* data, int size, int* compressed_size, int /*quality*/) {
  // Noise in the low bits defeats the longer searches of higher levels: they take twice the time to save a few percent.
  constexpr int level = 1;
  thread_local const std::unique_ptr<libdeflate_compressor, CompressorDeleter> compressor(
      libdeflate_alloc_compressor(level));
  if (!compressor) return nullptr;
  const std::size_t bound = libdeflate_zlib_compress_bound(compressor.get(), size);
  auto* compressed = static_cast<unsigned char*>(std::malloc(bound));
  if (compressed != nullptr)
    *compressed_size = static_cast<int>(libdeflate_zlib_compress(compressor.get(), data, size, compressed, bound));
  return compressed;
}

void* allocate_for_stb(std::size_t bytes) {
  void* memory = std::malloc(bytes);
  if (memory != nullptr) ifs::os::advise_huge_pages(memory, bytes);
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

constexpr std::string_view signature = "\x89PNG\r\n\x1A\n";
/// A chunk is its length, type, data and checksum.
constexpr std::size_t chunk_overhead = 12;
constexpr std::size_t header_end = signature.size() + chunk_overhead + 13;

std::string big_endian(std::size_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

/// The number in the first four bytes.
std::size_t number_in(std::string_view bytes) {
  std::size_t number = 0;
  for (const char byte : bytes.substr(0, 4)) number = number << 8 | static_cast<unsigned char>(byte);
  return number;
}

std::string checksum(std::string_view type_and_data) {
  return big_endian(libdeflate_crc32(0, type_and_data.data(), type_and_data.size()));
}

struct Chunk {
  std::string_view bytes;  // From its type on; cut short if the file is.
  bool whole;
};

/// Of any of the three types of text chunk: other programs may store a long text compressed.
std::optional<Chunk> find_text_chunk(std::string_view png, std::string_view keyword) {
  const std::string start = std::string(keyword) + '\0';
  for (std::size_t at = signature.size(); is_png(png) && at + chunk_overhead <= png.size();) {
    const std::size_t size = number_in(png.substr(at));
    const std::string_view type = png.substr(at + 4, 4);
    if ((type == "tEXt" || type == "zTXt" || type == "iTXt") && png.substr(at + 8, size).starts_with(start))
      return Chunk{png.substr(at + 4, size + 8), at + size + chunk_overhead <= png.size()};
    at += size + chunk_overhead;
  }
  return std::nullopt;
}

[[noreturn]] void throw_damaged() { throw Error("its text chunk is damaged"); }

std::string inflated(std::string_view compressed) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> decompressor(
      libdeflate_alloc_decompressor(), &libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  for (std::string text(1 << 16, '\0'); true; text.resize(4 * text.size())) {
    std::size_t size = 0;
    const libdeflate_result result = libdeflate_zlib_decompress(decompressor.get(), compressed.data(),
                                                                compressed.size(), text.data(), text.size(), &size);
    if (result == LIBDEFLATE_SUCCESS) return text.substr(0, size);
    if (result != LIBDEFLATE_INSUFFICIENT_SPACE) throw_damaged();
    if (text.size() >= max_file_bytes) throw Error("its text chunk passes the limit of 64 MiB");
  }
}

/// `data` is what follows the keyword and its NUL.
std::string text_in(std::string_view type, std::string_view data) {
  if (type == "tEXt") return std::string(data);
  if (data.size() < 2) throw_damaged();
  if (type == "zTXt") return inflated(data.substr(1));
  // A flag and a method of compression, then a language and a translated keyword, each ended by NUL.
  const std::size_t language_end = data.find('\0', 2);
  const std::size_t keyword_end = data.find('\0', std::min(language_end, data.size()) + 1);
  if (keyword_end == std::string_view::npos) throw_damaged();
  const std::string_view text = data.substr(keyword_end + 1);
  return data[0] == 0 ? std::string(text) : inflated(text);
}

}  // namespace

std::string encode_png(const Image& image) {
  check_size({image.width, image.height});
  const std::size_t count = image.pixels.size();
  if (count != static_cast<std::size_t>(image.width) * image.height)
    throw Error("the image has the wrong number of pixels");
  // Filters only spread the noise of these pictures, and trying them all is most of stb's time.
  static std::once_flag configured;
  std::call_once(configured, [] { stbi_write_force_png_filter = 0; });

  // Each copy of four bytes is overwritten from its alpha on by the next.
  std::vector<unsigned char> rgb = make_plane<unsigned char>(3 * count + 1);
  unsigned char* out = rgb.data();
  std::uint8_t alpha = 255;
  for (const Color& pixel : image.pixels) {
    std::memcpy(out, &pixel, sizeof pixel);
    out += 3;
    alpha &= pixel.alpha;
  }
  const bool opaque = alpha == 255;
  const auto* pixels = opaque ? rgb.data() : reinterpret_cast<const unsigned char*>(image.pixels.data());
  int size = 0;
  const std::unique_ptr<unsigned char, decltype(&std::free)> png(
      stbi_write_png_to_mem(pixels, 0, image.width, image.height, opaque ? 3 : 4, &size), &std::free);
  if (!png) throw std::bad_alloc();
  return {reinterpret_cast<const char*>(png.get()), static_cast<std::size_t>(size)};
}

bool is_png(std::string_view bytes) { return bytes.starts_with(signature); }

void insert_png_text(std::string& png, std::string_view keyword, std::string_view text) {
  const std::string chunk = "tEXt" + std::string(keyword) + '\0' + std::string(text);
  png.insert(header_end, big_endian(chunk.size() - 4) + chunk + checksum(chunk));
}

bool has_png_text(std::string_view png, std::string_view keyword) {
  const auto chunk = find_text_chunk(png, keyword);
  return chunk && chunk->whole;
}

std::optional<std::string> check_png_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const auto read = [&](std::size_t count) {
    std::string bytes(count, '\0');
    file.read(bytes.data(), static_cast<std::streamsize>(count));
    return bytes;
  };
  constexpr std::size_t piece_bytes = 1 << 18;
  std::string kept = read(signature.size());
  bool has_pixels = false;
  for (std::string type; is_png(kept) && type != "IEND";) {
    const std::string head = read(8);
    type = head.substr(4);
    has_pixels = has_pixels || type == "IDAT";
    std::string chunk = head;
    std::uint32_t crc = libdeflate_crc32(0, type.data(), type.size());
    for (std::size_t left = number_in(head); file && left > 0; left -= std::min(left, piece_bytes)) {
      const std::string piece = read(std::min(left, piece_bytes));
      crc = libdeflate_crc32(crc, piece.data(), piece.size());
      if (type != "IDAT") chunk += piece;
    }
    if (read(4) != big_endian(crc) || !file) return std::nullopt;
    if (type != "IDAT") kept += chunk + big_endian(crc);
  }
  return has_pixels && file.peek() == EOF ? std::optional(kept) : std::nullopt;
}

std::optional<std::string> find_png_text(std::string_view png, std::string_view keyword) {
  const auto chunk = find_text_chunk(png, keyword);
  if (!chunk) return std::nullopt;
  const std::string_view checked = chunk->bytes.substr(0, chunk->bytes.size() - 4);
  if (!chunk->whole || !chunk->bytes.ends_with(checksum(checked))) throw_damaged();
  return text_in(checked.substr(0, 4), checked.substr(4 + keyword.size() + 1));
}

}  // namespace ifs
