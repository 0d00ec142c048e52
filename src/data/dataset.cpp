#include "data/dataset.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "data/allocating.hpp"
#include "data/convert.hpp"
#include "data/validate.hpp"
#include "kernels/inspect.hpp"

namespace vrs {
namespace {

// Returns whether the indices are fit for the kernels, and if so has checked the values.
bool inspect(Dataset &data) {
  if (stored_entries(data.matrix) == 0) return true;
  const MatrixFacts facts = inspect_matrix(data.matrix);
  if (!facts.indices_valid) return false;
  if (!(facts.largest <= kLargestFeature)) check_values(data.matrix, data.position_base);
  data.largest = facts.largest;
  data.matrix.ones = facts.ones;
  return true;
}

void view_storage(Dataset &data, Index rows, Index cols) {
  const MatrixStorage &storage = data.storage;
  MatrixView view;
  view.rows = rows;
  view.cols = cols;
  view.offsets = data_or_null(storage.offsets);
  view.indices = storage.indices.data();
  view.stride = storage.offsets.empty() ? cols : 0;
  view.single = !storage.floats.empty();
  view.values = view.single ? static_cast<const void *>(storage.floats.data())
                            : static_cast<const void *>(storage.doubles.data());
  data.matrix = view;
}

Index longest_row(const MatrixView &sparse) {
  Index longest = 0;
  for (Index i = 0; i < sparse.rows; ++i) {
    longest = std::max(longest, sparse.offsets[i + 1] - sparse.offsets[i]);
  }
  return longest;
}

void take_storage(Dataset &data, Index rows, Index cols, MatrixStorage storage) {
  data.storage = std::move(storage);
  view_storage(data, rows, cols);
  if (inspect(data)) return;
  check_indices(data.matrix, false);
  check_values(data.matrix, data.position_base);
  allocating(
      longest_row(data.matrix) * sizeof(std::pair<std::int32_t, double>),
      [&] { sort_and_merge(data.storage); }, "sorting rows of up to ", longest_row(data.matrix),
      " entries");
  view_storage(data, rows, cols);
  inspect(data);
}

// CSC input is nearly always valid and sorted, and then one scan validates its transpose too.
bool take_sound_columns(Dataset &data) {
  MatrixView columns = data.matrix;
  if (stored_entries(columns) == 0 || columns.cols > VRS_MAX_COLS) return false;
  const MatrixFacts facts = inspect_matrix(columns);
  if (!facts.indices_valid || !(facts.largest <= kLargestFeature)) return false;
  columns.ones = facts.ones;
  data.storage = transpose_sparse(columns, true);
  view_storage(data, columns.cols, columns.rows);
  data.largest = facts.largest;
  data.matrix.ones = facts.ones;
  return true;
}

MatrixStorage convert(const vrs_matrix &matrix, const MatrixView &stored) {
  const bool by_columns = is_by_columns(matrix);
  if (!is_sparse(matrix)) return by_columns ? transpose_dense(stored) : copy_dense(stored);
  const bool sorted = check_indices(stored, by_columns);
  return by_columns ? transpose_sparse(stored, sorted) : copy_sparse(stored);
}

std::size_t converted_bytes(const vrs_matrix &matrix, const MatrixView &stored) {
  const std::size_t values =
      stored_entries(stored) * (stored.single ? sizeof(float) : sizeof(double));
  if (!is_sparse(matrix)) return values;
  return values + stored_entries(stored) * sizeof(std::int32_t) + (matrix.rows + 1) * sizeof(Index);
}

template <class Value>
Buffer<Value> copy_of(const Value *values, Index count, const char *plural) {
  return allocating(
      count * sizeof(Value), [&] { return Buffer<Value>(values, values + count); }, "a copy of ",
      count, " ", plural);
}

void check_row_values(const char *what, const double *values, Index count, Index per_row,
                      int base) {
  for (Index k = 0; k < count; ++k) {
    if (std::abs(values[k]) <= kLargestRowValue) continue;
    fail(VRS_ERROR_DATA, "the ", what, " of row ", k / per_row + base, " is ", values[k],
         "; it must be finite and at most ", kLargestRowValue, " in magnitude");
  }
}

void check_one_a_row(const Dataset &data, Index count, const char *plural) {
  if (count == data.matrix.rows) return;
  fail(VRS_ERROR_ARGUMENT, "there are ", count, " ", plural, " for ", data.matrix.rows,
       " rows; there must be one a row");
}

template <class Value>
void check_not_negative(const Dataset &data, const char *what, const Value *values, Index count) {
  for (Index i = 0; i < count; ++i) {
    if (values[i] >= 0) continue;
    fail(VRS_ERROR_DATA, "the ", what, " of row ", i + data.position_base, " is ", values[i],
         "; it must not be negative");
  }
}

Vector weigh_trials(const Dataset &data, const Vector &trials, const Vector &case_weights) {
  Vector weights = copy_of(trials.data(), length(trials), "weights");
  for (Index i = 0; i < length(case_weights); ++i) weights[i] *= case_weights[i];
  check_row_values("weight times the trials", weights.data(), length(weights), 1,
                   data.position_base);
  return weights;
}

void take_labels(Dataset &data, Vector labels) {
  check_row_values("label", labels.data(), length(labels), 1, data.position_base);
  data.labels = std::move(labels);
  data.labelled = true;
}

}  // namespace

Dataset make_dataset(const vrs_matrix &matrix, const double *labels) {
  Dataset data;
  data.matrix = view_as_stored(matrix, data.storage.offsets);
  data.position_base = matrix.index_base;
  data.borrowed = !is_by_columns(matrix) && matrix.flags != VRS_MATRIX_COPY && inspect(data);
  if (data.borrowed) {
    data.lent = matrix;
  } else {
    allocating(
        converted_bytes(matrix, data.matrix),
        [&] {
          if (matrix.layout == VRS_LAYOUT_CSC && take_sound_columns(data)) return;
          take_storage(data, matrix.rows, matrix.cols, convert(matrix, data.matrix));
        },
        "a copy of the matrix, which has ", matrix.rows, " rows and ", stored_entries(data.matrix),
        " entries");
  }
  // NULL stands for any array of length 0, and a rank of a sharded fit may hold no rows.
  if (labels != nullptr || matrix.rows == 0)
    take_labels(data, copy_of(labels, matrix.rows, "labels"));
  return data;
}

Dataset adopt_csr(Index cols, MatrixStorage storage, Vector labels) {
  if (storage.offsets.empty()) storage.offsets.push_back(0);
  const Index rows = length(storage.offsets) - 1;
  Dataset data = adopt_matrix(rows, cols, std::move(storage));
  take_labels(data, std::move(labels));
  return data;
}

Dataset adopt_matrix(Index rows, Index cols, MatrixStorage storage) {
  Dataset data;
  take_storage(data, rows, cols, std::move(storage));
  return data;
}

vrs_matrix describe_matrix(const Dataset &data) {
  const MatrixView &view = data.matrix;
  const bool sparse = view.offsets != nullptr;
  vrs_matrix out{};
  out.size = sizeof out;
  out.layout = sparse ? VRS_LAYOUT_CSR : VRS_LAYOUT_ROW_MAJOR;
  out.value_type = view.single ? VRS_TYPE_FLOAT32 : VRS_TYPE_FLOAT64;
  out.index_base = view.index_base;
  out.rows = view.rows;
  out.cols = view.cols;
  out.stride = view.stride;
  out.values = view.values;
  if (sparse) {
    out.offset_type = data.borrowed ? data.lent.offset_type : VRS_TYPE_INT64;
    out.offsets = data.borrowed ? data.lent.offsets : view.offsets;
    out.index_type = view.wide_indices ? VRS_TYPE_INT64 : VRS_TYPE_INT32;
    out.indices = view.indices;
    out.capacity = stored_entries(view);
  } else if (view.rows > 0) {
    out.capacity = (view.rows - 1) * view.stride + view.cols;
  }
  return out;
}

void set_weights(Dataset &data, const double *weights, Index count) {
  if (weights != nullptr) check_one_a_row(data, count, "weights");
  check_row_values("weight", weights, count, 1, data.position_base);
  check_not_negative(data, "weight", weights, count);
  Vector given = copy_of(weights, count, "weights");
  if (data.trials.empty()) return void(data.weights = std::move(given));
  data.weights = weigh_trials(data, data.trials, given);
  data.case_weights = std::move(given);
}

void set_counts(Dataset &data, const double *successes, const double *failures, Index count) {
  check_one_a_row(data, count, "pairs of counts");
  for (const auto &[what, counts] :
       {std::pair("count of successes", successes), std::pair("count of failures", failures)}) {
    check_row_values(what, counts, count, 1, data.position_base);
    check_not_negative(data, what, counts, count);
  }
  Vector shares = copy_of(successes, count, "counts");
  Vector trials = copy_of(failures, count, "counts");
  for (Index i = 0; i < count; ++i) {
    trials[i] += successes[i];
    shares[i] = trials[i] > 0 ? successes[i] / trials[i] : 0;
  }
  const bool first = data.trials.empty();
  Vector weights = weigh_trials(data, trials, first ? data.weights : data.case_weights);
  if (first) data.case_weights = std::move(data.weights);
  data.weights = std::move(weights);
  data.trials = std::move(trials);
  take_labels(data, std::move(shares));
}

void set_events(Dataset &data, const double *events, Index count) {
  if (events != nullptr) check_one_a_row(data, count, "events");
  for (Index i = 0; i < count; ++i) {
    if (events[i] == 0 || events[i] == 1) continue;
    fail(VRS_ERROR_DATA, "the event of row ", i + data.position_base, " is ", events[i],
         "; it must be 1 for an event or 0 for a censored row");
  }
  data.events = copy_of(events, count, "events");
}

void set_strata(Dataset &data, const std::int32_t *strata, Index count) {
  if (strata != nullptr) check_one_a_row(data, count, "strata");
  check_not_negative(data, "stratum", strata, count);
  data.strata = copy_of(strata, count, "strata");
}

void set_offsets(Dataset &data, const double *offsets, Index count) {
  const Index rows = data.matrix.rows;
  const Index per_row = rows == 0 || count < rows ? 1 : count / rows;
  if (offsets != nullptr && (count != rows * per_row || per_row > VRS_MAX_CLASSES)) {
    fail(VRS_ERROR_ARGUMENT, "there are ", count, " offsets for ", rows,
         " rows; there must be one a row, or one a row and class for a multinomial model");
  }
  check_row_values("offset", offsets, count, per_row, data.position_base);
  data.offsets = copy_of(offsets, count, "offsets");
}

}  // namespace vrs
