// Signs that the columns of a table are not what they were taken for.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "format/heading.hpp"
#include "format/record.hpp"

namespace ifs {

/// Whether a sum of probabilities is 1, allowing for their rounding.
bool sums_to_one(double sum);

/// Whether they are positive, and sum to 1 or to 100.
bool are_probabilities(const std::vector<double>& values);

/// Each says what to try. The records are equally wide, and their maps are filled.
std::vector<Fault> doubts_about(std::span<const Record> records, const Heading& heading, const Section& section);

/// For rows with one number too many, the `--columns` that skip it.
std::string columns_without_spare(std::span<const Record> records, const Columns& columns);

}  // namespace ifs
