// What one cell stands for.
#pragma once

#include <optional>
#include <string_view>

namespace vrs::csv {

// A number with the decimal `mark`, and perhaps with its digits in groups: 1,234.5 or 1 234,5.
std::optional<double> read_numeral(std::string_view cell, char mark);

// 1 for true and 0 for false, in any case.
std::optional<double> read_truth(std::string_view cell);

// A number as a report prints it, such as $12, 5%, (3.50) or 12 kg.
bool is_formatted_number(std::string_view cell);

// Spellings of a missing value that a category may well have, such as None and ?.
bool means_missing_among_numbers(std::string_view cell);

}  // namespace vrs::csv
