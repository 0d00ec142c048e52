// Messages about a table. The library counts rows and coefficients, where someone with a CSV file
// knows lines and names.
#pragma once

#include "csv_files.hpp"

namespace vrs::cli {

// `message` with its row as a line, and its columns by name. It is about `data`, or if that is
// null, about the latest table of `csv`.
std::string in_terms_of_file(std::string message, const CsvFiles &csv, const vrs_data *data);

// On standard error, within the width of a screen.
void tell_wrapped(const std::string &message);

// "sex (11), age (2)" from each column's count of missing values, with the highest first.
std::string list_missing(std::vector<std::pair<std::string, std::int64_t>> counts);

// Runs `action`, and rewrites the message of a Failure from it.
template <class Action>
auto about_table(const CsvFiles &csv, const vrs_data *data, Action action) {
  try {
    return action();
  } catch (const Failure &failure) {
    throw Failure(in_terms_of_file(failure.what(), csv, data));
  }
}

}  // namespace vrs::cli
