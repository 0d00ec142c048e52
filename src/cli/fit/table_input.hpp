// Reads the CSV files of a fit, and says what it made of them.
#pragma once

#include "cli/csv/sheet.hpp"
#include "request.hpp"

namespace vrs::cli {

std::vector<Flag> table_flags();

struct TableData {
  Owned<vrs_data> data;
  RowPlaces places;  // of the table's rows, kept or not
};

// Sets the request's loss, if it has none.
TableData read_table_files(const std::vector<std::string> &files, FitRequest &request);

}  // namespace vrs::cli
