#include "api/guard.hpp"
#include "api/handles.hpp"
#include "io/libsvm.hpp"

namespace {

using namespace vrs;

Index data_integer(const Dataset &data, std::string_view name) {
  if (name == "rows") return data.matrix.rows;
  if (name == "cols") return data.matrix.cols;
  if (name == "entries") return stored_entries(data.matrix);
  if (name == "borrowed") return data.borrowed ? 1 : 0;
  if (name == "labelled") return data.labelled ? 1 : 0;
  if (name == "has_offsets") return data.offsets.empty() ? 0 : 1;
  if (name == "index_base") return data.text_index_base;
  if (name == "stated_index_base") return data.text_notes.stated_index_base;
  if (name == "first_repeat_line") return data.text_notes.first_repeat_line;
  if (name == "first_unsorted_line") return data.text_notes.first_unsorted_line;
  if (name == "unsorted_rows") return data.text_notes.unsorted_rows;
  if (name == "table_columns") return length(data.table_notes.columns);
  if (name == "dropped_rows") return data.table_notes.dropped_rows;
  if (name == "unseen_rows") return data.table_notes.unseen_rows;
  refuse_name(name,
              "rows,cols,entries,borrowed,labelled,index_base,stated_index_base,first_repeat_line,"
              "first_unsorted_line,unsorted_rows,table_columns,dropped_rows,unseen_rows,"
              "has_offsets");
}

}  // namespace

vrs_status vrs_data_from_matrix(const vrs_matrix *matrix, const double *labels, vrs_data **out,
                                vrs_error *error) {
  return guard(error, [&] {
    vrs_data *&data = cleared(out, "out");
    data =
        new vrs_data{make_dataset(read_struct("vrs_matrix", *required(matrix, "matrix")), labels)};
  });
}

vrs_status vrs_data_from_csr(int64_t rows, int64_t cols, const int32_t *offsets,
                             const int32_t *indices, const double *values, const double *labels,
                             vrs_data **out, vrs_error *error) {
  vrs_matrix matrix{};
  matrix.size = sizeof matrix;
  matrix.layout = VRS_LAYOUT_CSR;
  matrix.value_type = VRS_TYPE_FLOAT64;
  matrix.offset_type = VRS_TYPE_INT32;
  matrix.index_type = VRS_TYPE_INT32;
  matrix.rows = rows;
  matrix.cols = cols;
  matrix.values = values;
  matrix.offsets = offsets;
  matrix.indices = indices;
  return vrs_data_from_matrix(&matrix, labels, out, error);
}

vrs_status vrs_data_set_weights(vrs_data *data, const double *weights, int64_t count,
                                vrs_error *error) {
  return guard(error, [&] {
    check_input(weights, "weights", count);
    set_weights(required(data, "data")->value, weights, count);
  });
}

vrs_status vrs_data_set_offsets(vrs_data *data, const double *offsets, int64_t count,
                                vrs_error *error) {
  return guard(error, [&] {
    check_input(offsets, "offsets", count);
    set_offsets(required(data, "data")->value, offsets, count);
  });
}

vrs_status vrs_data_get_int(const vrs_data *data, const char *name, int64_t *out,
                            vrs_error *error) {
  return guard(error, [&] {
    *required(out, "out") = data_integer(required(data, "data")->value, required(name, "name"));
  });
}

vrs_status vrs_data_matrix(const vrs_data *data, vrs_matrix *out, vrs_error *error) {
  return guard(error, [&] {
    write_struct("vrs_matrix", describe_matrix(required(data, "data")->value),
                 *required(out, "out"));
  });
}

vrs_status vrs_data_labels(const vrs_data *data, double *out, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Dataset &dataset = required(data, "data")->value;
    if (!dataset.labelled) fail(VRS_ERROR_DATA, "the data has no labels");
    copy_out(dataset.labels, out, capacity);
  });
}

vrs_status vrs_data_read_libsvm(const char *path, int32_t index_base, vrs_data **out,
                                vrs_error *error) {
  return guard(error, [&] {
    vrs_data *&data = cleared(out, "out");
    data = new vrs_data{read_libsvm_file(required(path, "path"), index_base)};
  });
}

vrs_status vrs_data_read_libsvm_stream(vrs_read_fn read, void *user, int32_t index_base,
                                       vrs_data **out, vrs_error *error) {
  return guard(error, [&] {
    vrs_data *&data = cleared(out, "out");
    data = new vrs_data{read_libsvm({required(read, "read"), user}, index_base)};
  });
}

void vrs_data_free(vrs_data *data) { delete data; }
