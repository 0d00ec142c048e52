#include "column_checks.hpp"

#include <algorithm>
#include <cmath>

#include "cli/csv/numerals.hpp"
#include "cli/output.hpp"
#include "cli/text.hpp"
#include "label_check.hpp"

namespace vrs::cli {
namespace {

bool is_nearly_all(std::int64_t some, std::int64_t all) { return some > 0 && 4 * some >= 3 * all; }

bool is_undeclared_text(const ReadColumn &read) {
  return read.values.first_text >= 0 && read.column.kind == SheetColumn::Kind::kEither;
}

}  // namespace

std::optional<std::string> sign_of_numbers(const ReadColumn &read) {
  if (!is_undeclared_text(read)) return std::nullopt;
  // Plain text shows itself soon, and is not read to its end.
  constexpr std::int64_t kFairSample = 1000;
  std::int64_t cells = 0;
  std::int64_t numbers = 0;
  read.column.cells.visit_present([&](std::string_view cell) {
    if (!means_missing_among_numbers(cell)) ++cells;
    if (read_numeral(cell, '.') || is_dressed_number(cell)) ++numbers;
    return cells < kFairSample || 2 * numbers >= cells;
  });
  if (!is_nearly_all(numbers, cells)) return std::nullopt;
  const std::string_view first = read.column.cells.at(read.values.first_text);
  const char *remedy = read_numeral(first, '.') || read_numeral(first, ',')
                           ? "use one decimal mark, or name it with --decimal"
                       : is_dressed_number(first) ? "remove the units and signs"
                                                  : "correct it, or name it with --missing";
  return read.filler.cell_in_words(read.column, read.values.first_text) +
         ", which is not a number, though nearly all of its cells look like numbers; " + remedy;
}

bool is_nearly_all_distinct(const ReadColumn &read) {
  constexpr std::int64_t kFewLevels = 8;  // which a small table may well have
  return is_undeclared_text(read) && read.info.levels > kFewLevels &&
         is_nearly_all(read.info.levels, read.rows - read.info.missing);
}

void warn_of_doubtful_text(const ReadColumn &read) {
  if (const std::optional<std::string> sign = sign_of_numbers(read)) {
    tell("warning: " + *sign + ". It is fitted as " + std::to_string(read.info.levels) +
         " categories, which --categorical would confirm");
  } else if (is_nearly_all_distinct(read)) {
    tell("warning: column " + in_quotes(read.column.name) + " is nearly all distinct, with " +
         std::to_string(read.info.levels) + " texts in " + std::to_string(read.rows) +
         " rows, and each gets a coefficient; --drop it, or confirm it with --categorical");
  }
}

bool names_rows(const SheetColumn &column, const ColumnValues &values, std::int64_t rows) {
  if (column.kind != SheetColumn::Kind::kEither) return false;
  if (values.is_text) {
    std::vector<std::string_view> texts;
    column.cells.visit_present([&](std::string_view cell) {
      texts.push_back(cell);
      return true;
    });
    std::sort(texts.begin(), texts.end());
    return std::unique(texts.begin(), texts.end()) - texts.begin() == rows;
  }
  // Frames that were joined count from the start again.
  const std::vector<double> &numbers = values.numbers;
  std::int64_t steps = 0;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (numbers[row] != std::trunc(numbers[row])) return false;
    if (row > 0 && numbers[row] == numbers[row - 1] + 1) ++steps;
  }
  return is_nearly_all(steps, rows - 1) ||
         is_nearly_all(static_cast<std::int64_t>(distinct_values(numbers).size()), rows);
}

}  // namespace vrs::cli
