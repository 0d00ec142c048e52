#include "api/handles.hpp"
#include "io/input.hpp"
#include "io/libsvm.hpp"

namespace {

using namespace vrs;

// Gives the data an array that has a value for each row.
template <class Value, class Set>
vrs_status set_by_row(const Set &set, vrs_data *data, const Value *values, const char *name,
                      Index count, vrs_error *error) {
  return guard(error, [&] {
    check_input(values, name, count);
    set(held(data), values, count);
  });
}

}  // namespace

vrs_status vrs_data_from_matrix(const vrs_matrix *matrix, const double *labels, vrs_data **out,
                                vrs_error *error) {
  return create(out, error, [&] {
    return make_dataset(read_struct("vrs_matrix", *required(matrix, "matrix")), labels);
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
  return set_by_row(set_weights, data, weights, "weights", count, error);
}

vrs_status vrs_data_set_offsets(vrs_data *data, const double *offsets, int64_t count,
                                vrs_error *error) {
  return set_by_row(set_offsets, data, offsets, "offsets", count, error);
}

vrs_status vrs_data_set_counts(vrs_data *data, const double *successes, const double *failures,
                               int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(successes, "successes", count);
    check_input(failures, "failures", count);
    set_counts(held(data), successes, failures, count);
  });
}

vrs_status vrs_data_set_events(vrs_data *data, const double *events, int64_t count,
                               vrs_error *error) {
  return set_by_row(set_events, data, events, "events", count, error);
}

vrs_status vrs_data_set_strata(vrs_data *data, const int32_t *strata, int64_t count,
                               vrs_error *error) {
  return set_by_row(set_strata, data, strata, "strata", count, error);
}

vrs_status vrs_data_get_int(const vrs_data *data, const char *name, int64_t *out,
                            vrs_error *error) {
  return answer(out, error, [&] {
    const Dataset &dataset = held(data);
    return value_named<Index>(name,
                              {{"rows", dataset.matrix.rows},
                               {"cols", dataset.matrix.cols},
                               {"entries", stored_entries(dataset.matrix)},
                               {"borrowed", dataset.borrowed},
                               {"labelled", dataset.labelled},
                               {"index_base", dataset.text_index_base},
                               {"stated_index_base", dataset.text_notes.stated_index_base},
                               {"first_repeat_line", dataset.text_notes.first_repeat_line},
                               {"first_unsorted_line", dataset.text_notes.first_unsorted_line},
                               {"unsorted_rows", dataset.text_notes.unsorted_rows},
                               {"table_columns", length(dataset.table_notes.columns)},
                               {"dropped_rows", dataset.table_notes.dropped_rows},
                               {"unseen_rows", dataset.table_notes.unseen_rows},
                               {"has_offsets", !dataset.offsets.empty()}});
  });
}

vrs_status vrs_data_matrix(const vrs_data *data, vrs_matrix *out, vrs_error *error) {
  return guard(error, [&] {
    write_struct("vrs_matrix", describe_matrix(held(data)), *required(out, "out"));
  });
}

vrs_status vrs_data_labels(const vrs_data *data, double *out, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Dataset &dataset = held(data);
    if (!dataset.labelled) fail(VRS_ERROR_DATA, "the data has no labels");
    copy_out(dataset.labels, out, capacity);
  });
}

vrs_status vrs_data_read_libsvm(const char *path, int32_t index_base, vrs_data **out,
                                vrs_error *error) {
  return create(out, error, [&] { return read_libsvm_file(required(path, "path"), index_base); });
}

vrs_status vrs_data_read_libsvm_stream(vrs_read_fn read, void *user, int32_t index_base,
                                       vrs_data **out, vrs_error *error) {
  return create(out, error, [&] {
    return read_libsvm(callback_reader(required(read, "read"), user), index_base);
  });
}

void vrs_data_free(vrs_data *data) { delete data; }
