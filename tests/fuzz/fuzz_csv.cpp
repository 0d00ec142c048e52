// Any bytes are refused with a reason, or become a table. Their records do not depend on where
// reads end, and survive being quoted and read again. The input's length picks the dialect.
#include <algorithm>

#include "cli/input/iconv.hpp"
#include "cli/library.hpp"
#include "csv/records.hpp"
#include "vrsolver.h"

extern "C" {
#include "fuzz.h"
}

namespace {

using namespace vrs;
using csv::Records;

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
  } catch (const Error &fault) {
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

std::int32_t read_text(void *user, void *buffer, std::int64_t capacity, std::int64_t *count) {
  auto &text = *static_cast<std::string_view *>(user);
  *count = static_cast<std::int64_t>(text.copy(static_cast<char *>(buffer), capacity));
  text.remove_prefix(*count);
  return 0;
}

// As the command converts it for --encoding. Empty if it is refused.
std::string from_shift_jis(std::string_view text) try {
  return std::string(cli::from_encoding(ByteStream(reader_of(text)), "shift_jis").peek(SIZE_MAX));
} catch (const cli::Failure &failure) {
  require(is_utf8(failure.what()));
  return "";
}

void read_as_table(std::string_view text, vrs_csv *csv) {
  const std::size_t size = text.size();
  vrs_error error;
  const auto went_well = [&](vrs_status status) {
    require_explained(status, &error);
    require(status != VRS_ERROR_INTERNAL);
    return status == VRS_OK;
  };
  if (!went_well(vrs_csv_open_stream(csv, "input", read_text, &text, &error))) return;
  std::vector<const char *> names(size + 2);
  std::int64_t count = 0;
  require(went_well(vrs_csv_names(csv, "columns", names.data(), length(names), &count, &error)));
  bool has_column = false;
  for (const std::string &name : std::vector<std::string>(names.begin(), names.begin() + count)) {
    const auto kind = static_cast<std::int32_t>(name.size() % (VRS_CSV_VERBATIM + 1));
    if (!went_well(vrs_csv_select(csv, name.c_str(), kind, &error))) return;
    has_column = has_column || kind != VRS_CSV_VERBATIM;
  }
  std::int64_t rows = 0;
  std::int64_t table_rows = 0;
  vrs_table *table = nullptr;
  if (!went_well(vrs_csv_read(csv, 0, 0, &error))) return;
  require(went_well(vrs_csv_get_int(csv, "rows", &rows, &error)));
  if (!went_well(vrs_csv_table(csv, &table, &error))) return;
  require(went_well(vrs_table_get_int(table, "rows", &table_rows, &error)));
  require(table_rows == (has_column ? rows : 0));
  vrs_table_free(table);
}

}  // namespace

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  const std::string_view text(reinterpret_cast<const char *>(bytes), size);
  check_records(text, ",;\t "[size % 4]);
  vrs_csv *csv = nullptr;
  require(vrs_csv_create(&csv, nullptr) == VRS_OK);
  require(vrs_csv_set(csv, "expect", "y", nullptr) == VRS_OK);
  require(vrs_csv_set(csv, "header", size % 5 != 0 ? "true" : "false", nullptr) == VRS_OK);
  require(vrs_csv_set(csv, "empty_rows", size % 3 != 0 ? "skip" : "keep", nullptr) == VRS_OK);
  read_as_table(size % 7 == 0 ? from_shift_jis(text) : std::string(text), csv);
  vrs_csv_free(csv);
  return 0;
}
