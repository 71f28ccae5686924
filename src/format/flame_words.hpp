// The values of the words that flames add to the .ifs format. Those with several parts have colons between them, since
// a comma may be a decimal one. The readers throw Fault.
#pragma once

#include <vector>

#include "format/decode.hpp"
#include "ifs/system.hpp"

namespace ifs {

double read_number(const Line& value);
/// `count` of them, unless that is 0.
std::vector<double> read_numbers(const Line& value, std::size_t count = 0);
Affine read_affine(const Line& value);

}  // namespace ifs
