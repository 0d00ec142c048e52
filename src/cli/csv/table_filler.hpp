// Turns the cells of a sheet into the numbers and texts of the library's table.
#pragma once

#include "cli/library.hpp"
#include "dialect.hpp"
#include "sheet.hpp"

namespace vrs::cli {

struct ColumnValues {
  std::vector<double> numbers;  // NaN where missing; only those before the first text
  std::int64_t first_text = -1;
  bool is_text = false;
  bool has_truths = false;  // true or false stood for a number
};

class TableFiller {
 public:
  // Settles the dialect's decimal mark if the sheet shows it.
  TableFiller(const Sheet &sheet, Dialect &dialect);

  // Fails if the column's kind is numbers, and a cell is not one.
  [[nodiscard]] ColumnValues values_of(const SheetColumn &column) const;
  void append(const SheetColumn &column, const ColumnValues &values);
  void declare(const std::string &name, const char *role);

  [[nodiscard]] const vrs_table *table() const { return table_.get(); }
  // "FILE: line N: column 'x' holds 'y'"
  [[nodiscard]] std::string cell_in_words(const SheetColumn &column, std::int64_t row) const;

 private:
  void read_numbers(const Cells &cells, ColumnValues &values) const;
  void append_texts(const SheetColumn &column);

  const Sheet &sheet_;
  char mark_;
  bool usual_missing_;
  Owned<vrs_table> table_;
};

}  // namespace vrs::cli
