#include "support/pictures.hpp"

#include <cstring>
#include <sstream>
#include <stdexcept>

#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb_image.h>

namespace test {

ifs::Image decode_png(const std::string& bytes) {
  ifs::Image image;
  int channels = 0;
  stbi_uc* rgba = stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()),
                                        &image.width, &image.height, &channels, 4);
  if (rgba == nullptr) throw std::runtime_error("not a PNG");
  for (int i = 0; i < 4 * image.width * image.height; i += 4)
    image.pixels.push_back({rgba[i], rgba[i + 1], rgba[i + 2], rgba[i + 3]});
  stbi_image_free(rgba);
  return image;
}

std::vector<float> decode_npy(const std::string& bytes, int height, int width) {
  const std::string header = "{'descr': '<f4', 'fortran_order': False, 'shape': (" + std::to_string(height) + ", " +
                             std::to_string(width) + "), }";
  const std::size_t start =
      10 + static_cast<unsigned char>(bytes.at(8)) + 256 * static_cast<unsigned char>(bytes.at(9));
  std::vector<float> values(static_cast<std::size_t>(height) * width);
  if (!bytes.starts_with("\x93NUMPY\x01") || bytes.find(header) != 10 || start % 64 != 0 ||
      bytes.size() != start + 4 * values.size()) {
    throw std::runtime_error("not the expected .npy file");
  }
  std::memcpy(values.data(), &bytes[start], 4 * values.size());
  return values;
}

std::vector<nlohmann::json> json_lines(const std::string& text) {
  std::vector<nlohmann::json> records;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) records.push_back(nlohmann::json::parse(line));
  return records;
}

std::vector<std::uint16_t> decode_deep_png(const std::string& bytes) {
  int width = 0;
  int height = 0;
  const std::unique_ptr<stbi_us, decltype(&stbi_image_free)> values(
      stbi_load_16_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()), &width,
                               &height, nullptr, 4),
      &stbi_image_free);
  REQUIRE(values != nullptr);
  return {values.get(), values.get() + std::ptrdiff_t{4} * width * height};
}

double light_of(int value) {
  return value <= 10 ? value / 255.0 / 12.92 : std::pow((value / 255.0 + 0.055) / 1.055, 2.4);
}

double total_light(const ifs::Image& image) {
  double total = 0;
  for (const ifs::Color pixel : image.pixels) total += light_of(pixel.green);
  return total;
}

double mean_difference(const ifs::Image& first, const ifs::Image& second) {
  if (first.width != second.width || first.height != second.height) throw std::runtime_error("the sizes differ");
  double total = 0;
  int count = 0;
  for (int row = 0; row + 1 < first.height; row += 2) {
    for (int column = 0; column + 1 < first.width; column += 2) {
      for (const auto channel : {&ifs::Color::red, &ifs::Color::green, &ifs::Color::blue}) {
        int sum = 0;
        for (const int offset : {0, 1, first.width, first.width + 1}) {
          const int i = row * first.width + column + offset;
          sum += first.pixels[i].*channel - second.pixels[i].*channel;
        }
        total += std::abs(sum) / 4.0;
        ++count;
      }
    }
  }
  return total / count;
}

}  // namespace test
