// Turns the cells of a sheet into the numbers and texts of a table.
#pragma once

#include "csv/dialect.hpp"
#include "csv/sheet.hpp"
#include "tables/table.hpp"

namespace vrs::csv {

// Frees the cells of each column as it goes, but for the verbatim ones, and leaves in the column
// what it found. Settles the dialect's decimal mark if the sheet shows it.
Table convert(Sheet &sheet, Dialect &dialect);

}  // namespace vrs::csv
