// Any bytes are refused with a reason, or become a table. Their records do not depend on where
// reads end, and survive being quoted and read again. The input's length picks the dialect.
#include <algorithm>

#include "cli/csv/reader.hpp"
#include "cli/csv/table_filler.hpp"

extern "C" {
#include "fuzz.h"
}

namespace {

using namespace vrs::cli;

struct Parsed {
  std::vector<std::vector<std::string>> records;
  std::vector<std::int64_t> lines;
  std::string fault;
};

Parsed parse_in_reads_of(std::size_t bytes, std::string_view text, char separator) {
  ByteStream stream([bytes, read = reader_of(text)](char *buffer, std::size_t capacity) {
    return read(buffer, std::min(bytes, capacity));
  });
  Records records(stream, separator);
  Parsed parsed;
  try {
    while (records.next()) {
      parsed.records.emplace_back(records.cells().begin(), records.cells().end());
      parsed.lines.push_back(records.line());
    }
  } catch (const TextFault &fault) {
    parsed.fault = fault.what();
  }
  return parsed;
}

void check_records(std::string_view text, char separator) {
  const Parsed whole = parse_in_reads_of(SIZE_MAX, text, separator);
  const Parsed pieces = parse_in_reads_of(1 + text.size() / 4, text, separator);
  require(whole.records == pieces.records && whole.lines == pieces.lines);
  require(whole.fault == pieces.fault);

  std::string again;
  for (const std::vector<std::string> &record : whole.records) {
    for (const std::string &cell : record) {
      again += '"';
      for (const char letter : cell) again.append(letter == '"' ? 2 : 1, letter);
      again += &cell == &record.back() ? "\"\n" : "\",";
    }
  }
  require(parse_in_reads_of(SIZE_MAX, again, ',').records == whole.records);
}

void read_as_table(std::string_view text, Dialect dialect) {
  CsvReader reader("input", reader_of(text), dialect, {"y"});
  Sheet sheet;
  for (const std::string &name : reader.names()) {
    const auto kind = static_cast<SheetColumn::Kind>(name.size() % 4);
    sheet.columns.push_back({name, kind, {}});
  }
  reader.read(sheet);
  TableFiller filler(sheet, dialect);
  for (const SheetColumn &column : sheet.columns) {
    const std::string_view cells = column.cells.bytes();
    require(std::count(cells.begin(), cells.end(), '\0') == sheet.rows());
    filler.append(column, filler.values_of(column));
  }
  require(get<std::int64_t>(vrs_table_get_int, filler.table(), "rows") == sheet.rows());
}

}  // namespace

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  const std::string_view text(reinterpret_cast<const char *>(bytes), size);
  check_records(text, ",;\t "[size % 4]);
  Dialect dialect;
  dialect.header = size % 5 != 0;
  if (size % 7 == 0) dialect.encoding = "shift_jis";
  try {
    read_as_table(text, dialect);
  } catch (const Failure &failure) {
    require(*failure.what() != '\0' && is_utf8(failure.what()));
  }
  return 0;
}
