// Reads what the program writes, with code that is not the program's.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "ifs/image.hpp"

namespace test {

ifs::Image decode_png(const std::string& bytes);
/// The mean difference of the channels, out of 255, when both pictures are halved in size.
double mean_difference(const ifs::Image& first, const ifs::Image& second);
/// Checks the header against the shape.
std::vector<float> decode_npy(const std::string& bytes, int height, int width);
std::vector<nlohmann::json> json_lines(const std::string& text);

}  // namespace test
