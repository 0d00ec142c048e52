// Signs that a column is not what it would be taken for.
#pragma once

#include "base/buffer.hpp"
#include "csv/sheet.hpp"

namespace vrs::csv {

// For a column of text that is nearly all like numbers, what to do about `first_text`. Else null.
const char *remedy_for_numbers(const Cells &cells, std::string_view first_text);

// Whether these could be the row names, or the row numbers, that pandas and R write.
bool are_row_names(const Cells &cells, Index rows);
bool are_row_numbers(Vector numbers);

}  // namespace vrs::csv
