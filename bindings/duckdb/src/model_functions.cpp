// The scalar functions, each of which takes a model first.
#include <array>
#include <charconv>

#include "input.hpp"
#include "output.hpp"
#include "warnings.hpp"

namespace extension {
namespace {

// The rows of a chunk that have the same model.
struct Batch {
  const vrs_model *model;
  const Rows &rows;
  std::vector<Field> &fields;
  duckdb_vector output;

  [[nodiscard]] int64_t integer(const char *name) const {
    return get<int64_t>(vrs_model_get_int, model, name);
  }
  [[nodiscard]] std::string_view text(const char *name) const {
    return get<const char *>(vrs_model_get_text, model, name);
  }
};

// Another binding may have fitted the model with an array of offsets, which no field can supply.
void warn_of_offsets(const Batch &batch) {
  const bool named = !batch.text("offset").empty() || !batch.text("exposure").empty();
  if (named || batch.integer("has_offsets") == 0) return;
  warn(
      "the model was fitted with offsets that are not a column, so its coefficients and "
      "predictions leave them out; add them to the margin");
}

// Orders models by their size and checksum, so that only equal ones are compared in full.
struct ModelKey {
  std::string_view bytes;

  bool operator<(const ModelKey &other) const {
    if (bytes.size() != other.bytes.size()) return bytes.size() < other.bytes.size();
    if (bytes.data() == other.bytes.data()) return false;
    const std::size_t tail = bytes.size() - std::min<std::size_t>(bytes.size(), 4);
    const int order = bytes.substr(tail).compare(other.bytes.substr(tail));
    return order != 0 ? order < 0 : bytes < other.bytes;
  }
};

template <void (*kWrite)(const Batch &)>
void for_each_model(duckdb_function_info info, duckdb_data_chunk input, duckdb_vector output) {
  const auto body = [&] {
    const idx_t count = duckdb_data_chunk_get_size(input);
    std::vector<std::optional<ModelKey>> models(count);
    for (idx_t row = 0; row < count; ++row) {
      if (const auto bytes = string_at(duckdb_data_chunk_get_vector(input, 0), row))
        models[row] = {*bytes};
    }
    std::vector<Field> fields;
    if (duckdb_data_chunk_get_column_count(input) > 1)
      fields = read_struct(duckdb_data_chunk_get_vector(input, 1), count);
    for_each_set(
        count, [&](idx_t row) { return models[row]; },
        [&](const Rows &rows) {
          if (const auto &key = models[rows[0]]) {
            const auto model =
                create<vrs_model>(vrs_model_deserialize, key->bytes.data(), key->bytes.size());
            return kWrite({model.get(), rows, fields, output});
          }
          for (const idx_t row : rows) Cell(output, row).set_null();
        });
  };
  guard(body, [&](const char *message) { duckdb_scalar_function_set_error(info, message); });
}

template <class Handle, class Describe>
vrs_column_info column_of(Describe describe, const Handle *handle, int64_t index) {
  vrs_column_info info{};
  info.size = sizeof info;
  call(describe, handle, index, &info);
  return info;
}

// Only the fields that the model reads are looked at, so a whole row of any table can be passed.
Owned<vrs_data> encode(const Batch &batch, const Rows &rows) {
  const auto table = create<vrs_table>(vrs_table_create, 1);
  std::unordered_map<std::string, bool> wanted;
  for (int64_t k = 0, count = batch.integer("table_columns"); k < count; ++k) {
    const vrs_column_info column = column_of(vrs_model_column, batch.model, k);
    const std::string_view role = column.role;
    wanted[column.name] |=
        role == "feature" || role == "offset" || role == "exposure" || role == "stratum";
  }
  const std::vector<double> blanks(rows.size(), NAN);
  for (Field &field : batch.fields) {
    idx_t width = 0;
    while (field.column.has_elements() && wanted[element_name(field.name, width)]) ++width;
    if (width > 0) {
      field.column.append_elements_to(table.get(), field.name, rows, width);
    } else if (wanted[field.name]) {
      field.column.append_to(table.get(), field.name, rows);
    } else {  // its name may be the one that an error should suggest
      call(vrs_table_append_numbers, table.get(), field.name.c_str(), blanks.data(), blanks.size());
    }
  }
  return create<vrs_data>(vrs_data_for_model, table.get(), batch.model, 0);
}

// Calls write(cell, values) with the `width` predictions of each row. One with a NULL gives NULL.
template <class Write>
void predict(const Batch &batch, int32_t kind, int64_t width, const Write &write) {
  const Owned<vrs_data> data = encode(batch, batch.rows);
  warn_of_offsets(batch);
  for (const char *warning : names_of(vrs_data_names, data.get(), "warnings")) warn(warning);
  std::vector<int64_t> kept(get<int64_t>(vrs_data_get_int, data.get(), "rows"));
  std::vector<double> values(kept.size() * width);
  call(vrs_data_kept_rows, data.get(), kept.data(), kept.size());
  call(vrs_predict, batch.model, data.get(), kind, values.data(), values.size());
  for (std::size_t k = 0, next = 0; k < batch.rows.size(); ++k) {
    const Cell cell(batch.output, batch.rows[k]);
    const bool whole = next < kept.size() && kept[next] == static_cast<int64_t>(k);
    whole ? write(cell, values.data() + width * next++) : cell.set_null();
  }
}

struct Classes {
  explicit Classes(const Batch &batch) : labels(batch.integer("classes")) {
    call(vrs_model_classes, batch.model, labels.data(), labels.size());
    for (const char *name : names_of(vrs_model_names, batch.model, "classes"))
      names.emplace_back(name);
    while (names.size() < labels.size()) {
      std::array<char, 400> digits{};  // room for any double without an exponent
      names.emplace_back(digits.data(),
                         std::to_chars(digits.data(), digits.data() + digits.size(),
                                       labels[names.size()], std::chars_format::fixed)
                             .ptr);
    }
  }

  std::vector<double> labels;
  std::vector<std::string> names;
};

template <int32_t kKind>
void write_numbers(const Batch &batch) {
  if (batch.integer("outputs") > 1) {
    throw Failure(
        "a multinomial model has no single prediction; use vrs_classify or "
        "vrs_probabilities");
  }
  predict(batch, kKind, 1, [](Cell cell, const double *value) { cell.set(*value); });
}

void write_classes(const Batch &batch) {
  const Classes classes(batch);
  predict(batch, VRS_PREDICT_CLASS, 1, [&](Cell cell, const double *label) {
    const auto found = std::lower_bound(classes.labels.begin(), classes.labels.end(), *label);
    cell.set(classes.names[found - classes.labels.begin()]);
  });
}

void write_probabilities(const Batch &batch) {
  const Classes classes(batch);
  if (classes.labels.empty()) throw Failure("the model has no classes; use vrs_predict");
  predict(batch, VRS_PREDICT_PROBABILITY, classes.labels.size(),
          [&](Cell cell, const double *values) {
            cell.set_list(classes.labels.size(), [&](Cell element, idx_t k) {
              element.member(0).set(classes.names[k]);
              element.member(1).set(values[k]);
            });
          });
}

// For several rows, only one level of each column.
std::vector<std::string> unseen_levels(const Batch &batch, const Rows &rows) {
  const Owned<vrs_data> data = encode(batch, rows);
  std::vector<std::string> levels;
  for (int64_t k = 0, count = batch.integer("table_columns"); k < count; ++k) {
    const vrs_column_info column = column_of(vrs_data_column, data.get(), k);
    if (column.unseen > 0) levels.push_back(std::string(column.name) + "=" + column.first_unseen);
  }
  return levels;
}

void write_unseen(const Batch &batch) {
  const bool any = !unseen_levels(batch, batch.rows).empty();
  for (const idx_t row : batch.rows) {
    const auto levels = any ? unseen_levels(batch, {row}) : std::vector<std::string>();
    Cell(batch.output, row).set_list(levels.size(), [&](Cell element, idx_t k) {
      element.set(levels[k]);
    });
  }
}

struct Coefficient {
  std::string name;
  double value;
  int64_t output;
};

// A model without names may be very wide, so it lists only its non-zeros, by their column numbers.
std::vector<Coefficient> list_coefficients(const Batch &batch) {
  const int64_t outputs = batch.integer("outputs");
  const std::vector<const char *> names = names_of(vrs_model_names, batch.model, "coefficients");
  const int64_t first_number = batch.integer("index_base") == 1 ? 1 : 0;
  std::vector<double> intercepts(outputs);
  std::vector<double> values(batch.integer("nonzeros"));
  std::vector<int64_t> output_of(values.size());
  std::vector<int64_t> columns(values.size());
  call(vrs_model_intercepts, batch.model, intercepts.data(), outputs);
  call(vrs_model_nonzeros, batch.model, output_of.data(), columns.data(), values.data(),
       values.size());
  const bool has_intercept = batch.text("loss") != "cox";
  std::vector<Coefficient> list;
  std::size_t next = 0;
  for (int64_t k = 0; k < outputs; ++k) {
    if (has_intercept) list.push_back({"(intercept)", intercepts[k], k});
    const std::size_t start = list.size();
    for (const char *name : names) list.push_back({name, 0, k});
    for (; next < values.size() && output_of[next] == k; ++next) {
      if (names.empty()) {
        list.push_back({std::to_string(columns[next] + first_number), values[next], k});
      } else {
        list[start + columns[next]].value = values[next];
      }
    }
  }
  return list;
}

void write_coefficients(const Batch &batch) {
  const std::vector<Coefficient> list = list_coefficients(batch);
  warn_of_offsets(batch);
  const Classes classes(batch);
  const bool by_class = batch.integer("outputs") > 1;
  for (const idx_t row : batch.rows) {
    Cell(batch.output, row).set_list(list.size(), [&](Cell element, idx_t k) {
      element.member(0).set(list[k].name);
      element.member(1).set(list[k].value);
      by_class ? element.member(2).set(classes.names[list[k].output])
               : element.member(2).set_null();
    });
  }
}

void write_has_offsets(const Batch &batch) {
  const bool has_offsets = batch.integer("has_offsets") != 0;
  for (const idx_t row : batch.rows) Cell(batch.output, row).set_flag(has_offsets);
}

template <void (*kWrite)(const Batch &)>
void register_scalar(duckdb_connection connection, const char *name, const Type &result,
                     bool takes_features = true) {
  duckdb_scalar_function function = duckdb_create_scalar_function();
  duckdb_scalar_function_set_name(function, name);
  duckdb_scalar_function_add_parameter(function, plain_type(DUCKDB_TYPE_BLOB).get());
  if (takes_features)
    duckdb_scalar_function_add_parameter(function, plain_type(DUCKDB_TYPE_ANY).get());
  duckdb_scalar_function_set_return_type(function, result.get());
  duckdb_scalar_function_set_function(function, for_each_model<kWrite>);
  const duckdb_state state = duckdb_register_scalar_function(connection, function);
  duckdb_destroy_scalar_function(&function);
  if (state != DuckDBSuccess) throw Failure(std::string("could not register ") + name);
}

}  // namespace

void register_model_functions(duckdb_connection connection) {
  const Type number = plain_type(DUCKDB_TYPE_DOUBLE);
  const Type text = plain_type(DUCKDB_TYPE_VARCHAR);
  const Type chance =
      struct_type({{"class", DUCKDB_TYPE_VARCHAR}, {"probability", DUCKDB_TYPE_DOUBLE}});
  const Type coefficient = struct_type({{"name", DUCKDB_TYPE_VARCHAR},
                                        {"coefficient", DUCKDB_TYPE_DOUBLE},
                                        {"class", DUCKDB_TYPE_VARCHAR}});
  register_scalar<write_numbers<VRS_PREDICT_RESPONSE>>(connection, "vrs_predict", number);
  register_scalar<write_numbers<VRS_PREDICT_MARGIN>>(connection, "vrs_margin", number);
  register_scalar<write_classes>(connection, "vrs_classify", text);
  register_scalar<write_probabilities>(connection, "vrs_probabilities", list_type(chance));
  register_scalar<write_unseen>(connection, "vrs_unseen", list_type(text));
  register_scalar<write_coefficients>(connection, "vrs_coefficients", list_type(coefficient),
                                      false);
  register_scalar<write_has_offsets>(connection, "vrs_has_offsets", plain_type(DUCKDB_TYPE_BOOLEAN),
                                     false);
}

}  // namespace extension
