// Signs that a column of a table is not what it was taken for.
#pragma once

#include <optional>

#include "cli/csv/table_filler.hpp"

namespace vrs::cli {

// A column that has just been appended to its table.
struct ReadColumn {
  const SheetColumn &column;
  const ColumnValues &values;
  const TableFiller &filler;
  vrs_column_info info;
  std::int64_t rows;
};

// Why text that was not declared categorical looks like numbers; none if it does not.
std::optional<std::string> sign_of_numbers(const ReadColumn &read);

// Whether it is text that was not declared categorical, and seldom repeats.
bool is_nearly_all_distinct(const ReadColumn &read);

void warn_of_doubtful_text(const ReadColumn &read);

// Whether it could be the row numbers or row names that pandas and R write.
bool names_rows(const SheetColumn &column, const ColumnValues &values, std::int64_t rows);

}  // namespace vrs::cli
