// Cells of the CSV that the command writes.
#pragma once

#include <string>
#include <string_view>

namespace vrs::cli {

// A name, quoted unless it is a plain word. One that a spreadsheet would run as a formula also gets
// an apostrophe before it.
std::string text_cell(std::string_view text);

// Exact, with NA for NaN.
std::string number_cell(double value);

}  // namespace vrs::cli
