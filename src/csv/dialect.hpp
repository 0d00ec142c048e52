// What the caller has said about how a table is written. The rest is found from the text.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace vrs::csv {

struct Dialect {
  std::optional<char> separator;  // a space stands for any run of spaces and tabs
  std::optional<char> decimal_mark;
  // Cells that mean a missing value, as an empty one does. No category is likely to be spelled so.
  std::vector<std::string> missing{"NA",   "N/A",  "n/a",  "NaN", "nan", "NULL",
                                   "null", "#N/A", "<NA>", "#NA", "\\N"};
  bool missing_is_usual = true;  // so that means_missing_among_numbers() applies too
  bool header = true;
  std::set<std::string> expected;  // names in the header, with LF for any line break
  bool keeps_empty_rows = false;

  // As vrs_csv_set() describes it.
  void set(std::string_view name, std::string_view value);
};

}  // namespace vrs::csv
