// Signs that a column of text is not the categories that it was taken for.
#pragma once

#include <optional>

#include "cli/csv/csv_files.hpp"

namespace vrs::cli {

struct SheetColumn {
  enum class Kind : std::uint8_t { kInferred, kCodes };

  std::string name;
  Kind kind;
  std::vector<std::string> cells;  // the first that is not a number, if there is one
};

struct ColumnValues {
  bool is_text;
  std::size_t first_text = 0;        // among the column's `cells`
  std::vector<double> numbers = {};  // of a numeric target
};

// A column of the table that has just been read.
struct ReadColumn {
  SheetColumn column;
  ColumnValues values;
  vrs_csv_column_info found;
  vrs_column_info info;
  std::int64_t rows;
};

// Why text that was not declared categorical looks like numbers; none if it does not.
inline std::optional<std::string> sign_of_numbers(const ReadColumn &read) {
  if (read.found.warning == nullptr) return std::nullopt;
  return with_flags(read.found.warning);
}

// Whether it is text that was not declared categorical, and at least three in four values differ.
inline bool is_nearly_all_distinct(const ReadColumn &read) {
  constexpr std::int64_t kFewLevels = 8;  // which a small table may well have
  return read.found.first_text != nullptr && read.info.levels > kFewLevels &&
         4 * read.info.levels >= 3 * (read.rows - read.info.missing);
}

}  // namespace vrs::cli
