// Whether a table writes one and a half as 1.5 or as 1,5.
#pragma once

#include <optional>

#include "csv/sheet.hpp"

namespace vrs::csv {

// The mark that most of the numeric columns show; none if no number depends on it. Fails where
// numbers such as 1,234 could be read either way.
std::optional<char> find_decimal_mark(const Sheet &sheet);

}  // namespace vrs::csv
