// Reads what the program writes, with code that is not the program's.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "ifs/image.hpp"

namespace test {

ifs::Image decode_png(const std::string& bytes);
/// All four channels of each pixel.
std::vector<std::uint16_t> decode_deep_png(const std::string& bytes);
/// From an sRGB value, by the standard's formula: from 0 to 1.
double light_of(int value);
/// Of the green channel, over the picture.
double total_light(const ifs::Image& image);
/// The mean difference of the channels, out of 255, when both pictures are halved in size.
double mean_difference(const ifs::Image& first, const ifs::Image& second);
/// Checks the header against the shape.
std::vector<float> decode_npy(const std::string& bytes, int height, int width);
std::vector<nlohmann::json> json_lines(const std::string& text);

}  // namespace test
