#include "table_filler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cli/text.hpp"
#include "common/decimal.hpp"
#include "decimal_mark.hpp"
#include "decoding.hpp"
#include "numerals.hpp"

namespace vrs::cli {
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

char settled_mark(const Sheet &sheet, Dialect &dialect) {
  if (!dialect.decimal_mark) dialect.decimal_mark = find_decimal_mark(sheet);
  return dialect.decimal_mark.value_or('.');
}

}  // namespace

TableFiller::TableFiller(const Sheet &sheet, Dialect &dialect)
    : sheet_(sheet),
      mark_(settled_mark(sheet, dialect)),
      usual_missing_(dialect.missing_is_usual),
      table_(create<vrs_table>(vrs_table_create, 1)) {}

void TableFiller::read_numbers(const Cells &cells, ColumnValues &values) const {
  std::vector<double> &numbers = values.numbers;
  reserve_numbers(numbers, sheet_.rows());
  const std::string_view all = cells.bytes();
  const bool quick = mark_ == '.' || all.find('.') == all.npos;
  for (const char *at = all.data(); at != all.data() + all.size(); ++at) {
    double value = 0;
    if (const char *end = quick ? scan_short_decimal(at, value) : nullptr;
        end != nullptr && *end == '\0') {
      numbers.push_back(value);
      at = end;
      continue;
    }
    const std::string_view cell(at);
    at += cell.size();
    std::optional<double> read = cell.empty() ? kMissingNumber : read_numeral(cell, mark_);
    if (!read) {
      read = read_truth(cell);
      values.has_truths = values.has_truths || read.has_value();
    }
    if (!read && !(usual_missing_ && means_missing_among_numbers(cell))) {
      values.first_text = static_cast<std::int64_t>(numbers.size());
      return;
    }
    numbers.push_back(read.value_or(kMissingNumber));
  }
}

ColumnValues TableFiller::values_of(const SheetColumn &column) const {
  using Kind = SheetColumn::Kind;
  ColumnValues values;
  values.is_text = column.kind == Kind::kText ||
                   (column.kind == Kind::kCodes && !are_plain_whole_numbers(column.cells));
  if (values.is_text) return values;
  read_numbers(column.cells, values);
  if (column.kind == Kind::kNumbers) {
    if (values.first_text < 0) return values;
    throw Failure(cell_in_words(column, values.first_text) + ", which is not a number" +
                  (mark_ == ',' ? " with a decimal comma" : ""));
  }
  // Words such as None and ? are categories in a column that has nothing else.
  values.is_text =
      values.first_text >= 0 || std::all_of(values.numbers.begin(), values.numbers.end(),
                                            [](double number) { return std::isnan(number); });
  return values;
}

void TableFiller::append_texts(const SheetColumn &column) {
  const std::string_view all = column.cells.bytes();
  if (const std::size_t valid = valid_utf8_bytes(all); valid < all.size()) {
    throw Failure(cell_in_words(column, std::count(all.begin(), all.begin() + valid, '\0')) +
                  ", which" + kNotUtf8);
  }
  constexpr std::size_t kBatch = 4096;  // whose pointers stay in the cache
  std::vector<const char *> texts;
  std::vector<std::int64_t> lengths;
  const char *at = all.data();
  const char *const end = at + all.size();
  do {
    texts.clear();
    lengths.clear();
    for (; at != end && texts.size() < kBatch; ++at) {
      const std::string_view cell(at);
      texts.push_back(cell.empty() ? nullptr : at);
      lengths.push_back(static_cast<std::int64_t>(cell.size()));
      at += cell.size();
    }
    call(vrs_table_append_texts, table_.get(), column.name.c_str(), texts.data(), lengths.data(),
         static_cast<std::int64_t>(texts.size()));
  } while (at != end);
}

void TableFiller::append(const SheetColumn &column, const ColumnValues &values) {
  if (values.is_text) return append_texts(column);
  call(vrs_table_append_numbers, table_.get(), column.name.c_str(), values.numbers.data(),
       static_cast<std::int64_t>(values.numbers.size()));
}

void TableFiller::declare(const std::string &name, const char *role) {
  call(vrs_table_declare, table_.get(), name.c_str(), role);
}

std::string TableFiller::cell_in_words(const SheetColumn &column, std::int64_t row) const {
  return sheet_.places.heading(row) + ": column " + in_quotes(column.name) + " holds " +
         in_quotes(column.cells.at(row));
}

}  // namespace vrs::cli
