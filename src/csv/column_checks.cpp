#include "csv/column_checks.hpp"

#include <algorithm>
#include <cmath>

#include "csv/numerals.hpp"

namespace vrs::csv {
namespace {

bool is_nearly_all(Index some, Index all) { return some > 0 && 4 * some >= 3 * all; }

}  // namespace

const char *remedy_for_numbers(const Cells &cells, std::string_view first_text) {
  // Plain text shows itself soon, and is not read to its end.
  constexpr Index kFairSample = 1000;
  Index values = 0;
  Index numbers = 0;
  cells.visit_present([&](std::string_view cell) {
    if (!means_missing_among_numbers(cell)) ++values;
    if (read_numeral(cell, '.') || is_formatted_number(cell)) ++numbers;
    return values < kFairSample || 2 * numbers >= values;
  });
  if (!is_nearly_all(numbers, values)) return nullptr;
  if (read_numeral(first_text, '.') || read_numeral(first_text, ','))
    return "use one decimal mark, or name it with the setting \"decimal\"";
  return is_formatted_number(first_text) ? "remove the units and signs"
                                         : "correct it, or name it with the setting \"missing\"";
}

bool are_row_names(const Cells &cells, Index rows) {
  std::vector<std::string_view> texts;
  cells.visit_present([&](std::string_view cell) {
    texts.push_back(cell);
    return true;
  });
  std::sort(texts.begin(), texts.end());
  return std::unique(texts.begin(), texts.end()) - texts.begin() == rows;
}

// They may have been shuffled, or start again where two frames were joined.
bool are_row_numbers(Vector numbers) {
  const Index rows = length(numbers);
  Index steps_of_one = 0;
  for (Index row = 0; row < rows; ++row) {
    if (numbers[row] != std::trunc(numbers[row])) return false;
    if (row > 0 && numbers[row] == numbers[row - 1] + 1) ++steps_of_one;
  }
  if (is_nearly_all(steps_of_one, rows - 1)) return true;
  std::sort(numbers.begin(), numbers.end());
  return is_nearly_all(std::unique(numbers.begin(), numbers.end()) - numbers.begin(), rows);
}

}  // namespace vrs::csv
