// Reads CSV text into tables.
#include "api/handles.hpp"
#include "csv/conversion.hpp"
#include "csv/reader.hpp"
#include "io/input.hpp"

using namespace vrs;

struct vrs_csv {
  csv::Dialect dialect;
  std::optional<csv::Reader> reader;
  csv::Sheet sheet;   // the selected columns, with the rows that are in no table yet
  csv::Sheet latest;  // what is left of the rows of the latest table
  bool has_opened_file = false;

  void open(const char *name, ByteReader bytes) {
    has_opened_file = true;
    reader.emplace(name, std::move(bytes), dialect);
  }

  // Runs `action`, whose failure may leave a row half read or a column half converted.
  template <class Action>
  void discarding_on_failure(Action action) try {
    action();
  } catch (...) {
    reader.reset();
    sheet.clear_rows();
    throw;
  }
};

namespace {

template <class Csv>
auto &open_reader(Csv *csv) {
  if (!required(csv, "csv")->reader) fail(VRS_ERROR_ARGUMENT, "the reader has no open file");
  return *csv->reader;
}

Index limit_or_none(const char *name, Index limit) {
  if (limit < 0) fail(VRS_ERROR_ARGUMENT, name, " is ", limit, "; it must not be negative");
  return limit > 0 ? limit : INT64_MAX;
}

const char *text_or_null(const std::string &text) { return text.empty() ? nullptr : text.c_str(); }

}  // namespace

vrs_status vrs_csv_create(vrs_csv **out, vrs_error *error) {
  return create(out, error, [] { return vrs_csv(); });
}

vrs_status vrs_csv_set(vrs_csv *csv, const char *name, const char *value, vrs_error *error) {
  return guard(error, [&] {
    if (required(csv, "csv")->has_opened_file)
      fail(VRS_ERROR_ARGUMENT, "settings must come before the first file is opened");
    csv->dialect.set(required(name, "name"), required(value, "value"));
  });
}

vrs_status vrs_csv_open(vrs_csv *csv, const char *path, vrs_error *error) {
  return guard(error, [&] {
    required(csv, "csv")->reader.reset();
    naming_file(required(path, "path"), [&] { csv->open(path, open_input(path).read); });
  });
}

vrs_status vrs_csv_open_stream(vrs_csv *csv, const char *name, vrs_read_fn read, void *user,
                               vrs_error *error) {
  return guard(error, [&] {
    required(csv, "csv")->reader.reset();
    ByteReader bytes = callback_reader(required(read, "read"), user);
    naming_file(required(name, "name"), [&] { csv->open(name, std::move(bytes)); });
  });
}

vrs_status vrs_csv_select(vrs_csv *csv, const char *name, int32_t kind, vrs_error *error) {
  return guard(error, [&] {
    const csv::Reader &reader = open_reader(csv);
    check_position("kind", kind, VRS_CSV_VERBATIM + 1);
    if (csv->sheet.rows() > 0)
      fail(VRS_ERROR_ARGUMENT, "the reader holds rows; select columns before reading");
    naming_file(reader.name().c_str(), [&] {
      if (name != nullptr) return reader.select(name, kind, csv->sheet);
      for (const std::string &other : reader.columns()) {
        if (csv->sheet.table_names.count(other) == 0) reader.select(other, kind, csv->sheet);
      }
    });
  });
}

vrs_status vrs_csv_read(vrs_csv *csv, int64_t max_rows, int64_t max_bytes, vrs_error *error) {
  return guard(error, [&] {
    csv::Reader &reader = open_reader(csv);
    const Index rows = limit_or_none("max_rows", max_rows);
    const Index bytes = limit_or_none("max_bytes", max_bytes);
    csv->discarding_on_failure(
        [&] { naming_file(reader.name().c_str(), [&] { reader.read(csv->sheet, rows, bytes); }); });
  });
}

vrs_status vrs_csv_table(vrs_csv *csv, vrs_table **out, vrs_error *error) {
  return guard(error, [&] {
    vrs_table *&table = cleared(out, "out");
    required(csv, "csv")->discarding_on_failure([&] {
      csv->latest = {};
      csv::Sheet rows = csv->sheet.take_rows();
      table = new vrs_table{csv::convert(rows, csv->dialect)};
      csv->latest = std::move(rows);
    });
  });
}

vrs_status vrs_csv_get_int(const vrs_csv *csv, const char *name, int64_t *out, vrs_error *error) {
  return answer(out, error, [&] {
    required(csv, "csv");
    return value_named<Index>(name, {{"rows", csv->sheet.rows()},
                                     {"ended", !csv->reader || csv->reader->has_ended()},
                                     {"decimal_comma", csv->dialect.decimal_mark == ','}});
  });
}

vrs_status vrs_csv_names(const vrs_csv *csv, const char *list, const char **out, int64_t capacity,
                         int64_t *count, vrs_error *error) {
  return guard(error, [&] {
    const csv::Reader &reader = open_reader(csv);
    const auto *texts = value_named<const std::vector<std::string> *>(
        required(list, "list"), {{"columns", &reader.columns()},
                                 {"header", &reader.header()},
                                 {"notes", &reader.notes()},
                                 {"warnings", &reader.warnings()}});
    copy_counted(names_of(*texts), out, capacity, *required(count, "count"));
  });
}

vrs_status vrs_csv_column(const vrs_csv *csv, int64_t index, vrs_csv_column_info *out,
                          vrs_error *error) {
  return guard(error, [&] {
    check_position("index", index, length(required(csv, "csv")->latest.columns));
    const csv::SheetColumn &column = csv->latest.columns[index];
    vrs_csv_column_info info{};
    info.name = column.name.c_str();
    info.labels_rows = column.labels_rows ? 1 : 0;
    info.first_text = text_or_null(column.first_text);
    info.warning = text_or_null(column.warning);
    info.cells = column.cells.bytes().data();
    write_struct("vrs_csv_column_info", info, *required(out, "out"));
  });
}

vrs_status vrs_csv_locate(const vrs_csv *csv, int64_t row, const char **file, int64_t *line,
                          vrs_error *error) {
  return guard(error, [&] {
    check_position("row", row, required(csv, "csv")->latest.rows());
    const csv::RowPlaces::Place place = csv->latest.places.of(row);
    *required(file, "file") = place.file.c_str();
    *required(line, "line") = place.line;
  });
}

void vrs_csv_free(vrs_csv *csv) { delete csv; }
