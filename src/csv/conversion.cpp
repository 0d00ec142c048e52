#include "csv/conversion.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "base/quote.hpp"
#include "common/decimal.hpp"
#include "common/shown_text.hpp"
#include "csv/column_checks.hpp"
#include "csv/decimal_mark.hpp"
#include "csv/decoding.hpp"
#include "csv/numerals.hpp"

namespace vrs::csv {
namespace {

constexpr double kMissingNumber = std::numeric_limits<double>::quiet_NaN();

// Whether each code can be spelled again from its value: 7 and 7.0 can, but not 007 or 1.10.
bool are_plain_whole_numbers(const Cells &cells) {
  constexpr std::size_t kMostExactDigits = 15;
  bool plain = true;
  cells.visit_present([&](std::string_view cell) {
    if (cell.size() > 2 && cell.substr(cell.size() - 2) == ".0") cell.remove_suffix(2);
    plain = cell.size() <= kMostExactDigits && std::all_of(cell.begin(), cell.end(), is_digit) &&
            (cell.front() != '0' || cell.size() == 1);
    return plain;
  });
  return plain;
}

struct Numbers {
  Vector values;            // of the rows before the first text, with NaN where missing
  bool has_truths = false;  // true or false stood for a number
};

Numbers read_numbers(const Cells &cells, Index rows, const Dialect &dialect) {
  const char mark = dialect.decimal_mark.value_or('.');
  Numbers numbers;
  numbers.values.reserve(rows);
  const std::string_view all = cells.bytes();
  const bool quick = mark == '.' || all.find('.') == all.npos;
  for (const char *at = all.data(); at != all.data() + all.size(); ++at) {
    double value = 0;
    if (const char *end = quick ? scan_short_decimal(at, value) : nullptr;
        end != nullptr && *end == '\0') {
      numbers.values.push_back(value);
      at = end;
      continue;
    }
    const std::string_view cell(at);
    at += cell.size();
    std::optional<double> read = cell.empty() ? kMissingNumber : read_numeral(cell, mark);
    if (!read) {
      read = read_truth(cell);
      numbers.has_truths = numbers.has_truths || read.has_value();
    }
    if (!read && !(dialect.missing_is_usual && means_missing_among_numbers(cell))) break;
    numbers.values.push_back(read.value_or(kMissingNumber));
  }
  return numbers;
}

// "FILE: line N: column 'x' holds 'y'"
std::string cell_in_words(const Sheet &sheet, const SheetColumn &column, Index row) {
  const RowPlaces::Place place = sheet.places.of(row);
  return text(shown_path(place.file), ": line ", place.line, ": column ", in_quotes(column.name),
              " holds ", in_quotes(column.cells.at(row)));
}

// The column's values, unless it is text.
std::optional<Vector> numbers_of(const Sheet &sheet, SheetColumn &column, const Dialect &dialect) {
  if (column.kind == VRS_CSV_TEXT) return std::nullopt;
  if (column.kind == VRS_CSV_CODES && !are_plain_whole_numbers(column.cells)) return std::nullopt;
  Numbers numbers = read_numbers(column.cells, sheet.rows(), dialect);
  if (const Index row = length(numbers.values); row < sheet.rows()) {
    const std::string fault = cell_in_words(sheet, column, row) + ", which is not a number";
    if (column.kind == VRS_CSV_NUMBERS)
      fail(VRS_ERROR_FORMAT, fault, dialect.decimal_mark == ',' ? " with a decimal comma" : "");
    column.first_text = column.cells.at(row);
    if (const char *remedy = remedy_for_numbers(column.cells, column.first_text))
      column.warning = text(fault, ", though nearly all of its cells look like numbers; ", remedy);
    return std::nullopt;
  }
  // Words such as None and ? are categories in a column that has nothing else.
  const bool only_words = std::all_of(numbers.values.begin(), numbers.values.end(),
                                      [](double number) { return std::isnan(number); });
  if (only_words && column.kind != VRS_CSV_NUMBERS) return std::nullopt;
  if (numbers.has_truths && column.kind == VRS_CSV_LABELS) return std::nullopt;
  return std::move(numbers.values);
}

void append_texts(const Sheet &sheet, const SheetColumn &column, Column &out) {
  const std::string_view all = column.cells.bytes();
  if (const std::size_t valid = valid_utf8_bytes(all); valid < all.size()) {
    const Index row = std::count(all.begin(), all.begin() + valid, '\0');
    fail(VRS_ERROR_FORMAT, cell_in_words(sheet, column, row), ", which", kNotUtf8);
  }
  const char *at = all.data();
  out.append_codes(sheet.rows(), [&](Index /*the next row*/) {
    const std::string_view cell(at);
    at += cell.size() + 1;
    return cell.empty() ? kMissing : out.code_of(cell);
  });
}

}  // namespace

Table convert(Sheet &sheet, Dialect &dialect) {
  if (!dialect.decimal_mark) dialect.decimal_mark = find_decimal_mark(sheet);
  Table table(1);
  for (SheetColumn &column : sheet.columns) {
    if (column.kind == VRS_CSV_VERBATIM) continue;
    if (column.kind != VRS_CSV_TEXT) unify_line_breaks(column.cells);
    const std::optional<Vector> numbers = numbers_of(sheet, column, dialect);
    table.append(column.name, [&](Column &out) {
      if (!numbers) return append_texts(sheet, column, out);
      out.append_numbers(sheet.rows(), [&](Index row) { return (*numbers)[row]; });
    });
    if (column.is_unnamed_first && column.is_inferred()) {
      column.labels_rows =
          numbers ? are_row_numbers(*numbers) : are_row_names(column.cells, sheet.rows());
    }
    column.cells = Cells();
  }
  return table;
}

}  // namespace vrs::csv
