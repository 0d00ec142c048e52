#include "tables/arrow_stream.hpp"

#include <cmath>

#include "tables/arrow_cells.hpp"

namespace vrs {
namespace {

struct Field {
  Index place = 0;  // in the table
  ArrowType type;
  std::optional<ArrowType> index_type;  // of a dictionary, whose values then have `type`
  std::string unsupported;              // what it holds, if that cannot be read
};

// The part of a field's array that is one batch. A record batch has an offset and nulls of its own.
struct Rows {
  Index first = 0;
  Index count = 0;
  const ArrowCells *batch = nullptr;

  [[nodiscard]] bool hold_value(const ArrowCells &cells, Index i) const {
    return cells.is_valid(first + i) && (batch == nullptr || batch->is_valid(i));
  }
};

const char *format_of(const ArrowSchema *schema) {
  if (schema != nullptr && schema->format != nullptr) return schema->format;
  fail(VRS_ERROR_DATA, "the Arrow schema is malformed: a field has no format");
}

Field read_field(const ArrowSchema *schema, Index place) {
  Field field;
  field.place = place;
  const char *format = format_of(schema);
  field.type = ArrowType::parse(format);
  if (schema->dictionary != nullptr) {
    if (!field.type.is_integer())
      fail(VRS_ERROR_DATA,
           "the Arrow schema is malformed: a dictionary's indices are not integers");
    field.index_type = field.type;
    format = format_of(schema->dictionary);
    field.type = ArrowType::parse(format);
    if (schema->dictionary->dictionary != nullptr) field.unsupported = "nested dictionaries";
  }
  if (!field.type.is_readable()) field.unsupported = describe_arrow_format(format);
  return field;
}

std::vector<Field> read_fields(const ArrowSchema &schema, Table::Edit &edit) {
  if (ArrowType::parse(format_of(&schema)).kind != ArrowType::kStruct) {
    fail(VRS_ERROR_DATA, "the Arrow stream holds arrays of format ", quote_field(schema.format),
         ", not record batches; a single column needs a name");
  }
  std::vector<Field> fields;
  Dictionary names;
  for (Index k = 0; k < schema.n_children; ++k) {
    const ArrowSchema *child = schema.children != nullptr ? schema.children[k] : nullptr;
    const char *name = child != nullptr && child->name != nullptr ? child->name : "";
    if (names.add(name) != k) fail(VRS_ERROR_DATA, "two columns are named ", quote_field(name));
    fields.push_back(read_field(child, edit.open(name)));
  }
  return fields;
}

void append_dictionary(Column &column, const Field &field, const ArrowCells &indices,
                       const ArrowArray *dictionary, const Rows &rows) {
  const ArrowCells entries(field.type, dictionary, column.name());
  std::string spelling;
  column.append_listed(
      rows.count, field.type.kind != ArrowType::kNull ? entries.size() : 0,
      [&](Index i) -> Index {
        if (!rows.hold_value(indices, i) || field.type.kind == ArrowType::kNull) return -1;
        const double entry = indices.number(rows.first + i);
        if (entry >= 0 && entry < entries.size()) return static_cast<Index>(entry);
        indices.refuse("index ", entry, " is outside its dictionary of ", entries.size());
      },
      [&](Index entry) {
        const bool missing = !entries.is_valid(entry) ||
                             (field.type.is_number() && std::isnan(entries.number(entry)));
        return missing ? kMissing : column.code_of(entries.text(entry, spelling));
      });
}

// Spelling a date costs many times as much as looking it up, and dates repeat.
void append_dates(Column &column, const ArrowCells &cells, const Rows &rows) {
  Dictionary seen;
  Buffer<std::int32_t> codes;
  std::string spelling;
  column.append_codes(rows.count, [&](Index i) {
    if (!rows.hold_value(cells, i)) return kMissing;
    const Index date = seen.add(cells.bytes(rows.first + i));
    if (date == length(codes))
      codes.push_back(column.code_of(cells.text(rows.first + i, spelling)));
    return codes[date];
  });
}

void append_array(Column &column, const Field &field, const ArrowArray *array, const Rows &rows) {
  if (!field.unsupported.empty()) return column.append_unsupported(rows.count, field.unsupported);
  if (rows.count == 0) return;
  const ArrowCells cells(field.index_type.value_or(field.type), array, column.name());
  if (cells.size() < rows.first + rows.count)
    cells.refuse("it has ", cells.size(), " rows, and its batch needs ", rows.first + rows.count);
  if (field.index_type) return append_dictionary(column, field, cells, array->dictionary, rows);
  if (field.type.kind == ArrowType::kNull) return column.append_missing(rows.count);
  if (field.type.kind == ArrowType::kDate) return append_dates(column, cells, rows);
  if (field.type.is_number()) {
    return column.append_numbers(rows.count, [&](Index i) {
      return rows.hold_value(cells, i) ? cells.number(rows.first + i) : kNaN;
    });
  }
  std::string spelling;
  column.append_codes(rows.count, [&](Index i) {
    return rows.hold_value(cells, i) ? column.code_of(cells.text(rows.first + i, spelling))
                                     : kMissing;
  });
}

void append_batch(Table::Edit &edit, const std::vector<Field> &fields, const ArrowArray &array) {
  const ArrowCells batch({ArrowType::kStruct}, &array, "a record batch");
  const Index children = array.children != nullptr ? array.n_children : 0;
  if (children != length(fields))
    batch.refuse("it has ", children, " columns, and its schema ", length(fields));
  for (Index k = 0; k < children; ++k) {
    append_array(edit.column(fields[k].place), fields[k], array.children[k],
                 {array.offset, batch.size(), &batch});
  }
}

void check_stream(ArrowArrayStream &stream, int code) {
  if (code == 0) return;
  const char *reason = stream.get_last_error != nullptr ? stream.get_last_error(&stream) : nullptr;
  fail(VRS_ERROR_CALLBACK, "the Arrow stream failed with code ", code, ": ",
       shown_message(reason != nullptr ? reason : "it gave no reason"));
}

}  // namespace

void append_arrow(Table &table, const char *name, ArrowArrayStream &stream) {
  if (stream.release == nullptr || stream.get_schema == nullptr || stream.get_next == nullptr)
    fail(VRS_ERROR_ARGUMENT, "the Arrow stream has been released; each can be read only once");
  ArrowSchema schema{};
  check_stream(stream, stream.get_schema(&stream, &schema));
  const ArrowOwner schema_owner(&schema);
  Table::Edit edit(table);
  const std::vector<Field> fields = name != nullptr
                                        ? std::vector<Field>{read_field(&schema, edit.open(name))}
                                        : read_fields(schema, edit);
  while (true) {
    ArrowArray array{};
    check_stream(stream, stream.get_next(&stream, &array));
    if (array.release == nullptr) break;
    const ArrowOwner array_owner(&array);
    if (name == nullptr) {
      append_batch(edit, fields, array);
    } else {
      append_array(edit.column(fields[0].place), fields[0], &array,
                   {0, ArrowCells({}, &array, name).size()});
    }
  }
  edit.commit();
}

}  // namespace vrs
