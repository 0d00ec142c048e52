// Reads the CSV files of a fit, and says what it made of them.
#pragma once

#include "cli/csv/csv_files.hpp"
#include "request.hpp"

namespace vrs::cli {

FlagGroup table_flags();

// The columns that the flags name, by which the header is told from a title.
std::vector<std::string> names_given(const Arguments &arguments);

// Sets the request's loss, if it has none.
Owned<vrs_data> read_table_files(const std::vector<std::string> &files, CsvFiles &csv,
                                 FitRequest &request);

}  // namespace vrs::cli
