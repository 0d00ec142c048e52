// What the user has said about how a table is written. The rest is found from the text.
#pragma once

#include <optional>

#include "cli/arguments.hpp"

namespace vrs::cli {

struct Dialect {
  std::optional<char> separator;  // a space stands for any run of spaces and tabs
  std::optional<char> decimal_mark;
  std::string encoding;
  // Beside the empty cell. No category is likely to be spelled like the usual ones.
  std::vector<std::string> missing{"NA",   "N/A",  "n/a",  "NaN", "nan", "NULL",
                                   "null", "#N/A", "<NA>", "#NA", "\\N"};
  bool missing_is_usual = true;  // so that means_missing_among_numbers() applies too
  bool header = true;
};

std::vector<Flag> dialect_flags();
Dialect dialect_of(const Arguments &arguments);

}  // namespace vrs::cli
