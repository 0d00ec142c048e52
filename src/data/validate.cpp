#include "data/validate.hpp"

#include <cmath>
#include <cstdint>

#include "base/error.hpp"
#include "data/typed_arrays.hpp"

namespace vrs {
namespace {

constexpr Index kMaxRows = Index{1} << 48;

void check_integer_type(const char *field, std::int32_t type) {
  if (type == VRS_TYPE_INT32 || type == VRS_TYPE_INT64) return;
  fail(VRS_ERROR_ARGUMENT, field, " is ", type, "; it must be VRS_TYPE_INT32 or VRS_TYPE_INT64");
}

void check_not_negative(const char *field, Index value) {
  if (value < 0) fail(VRS_ERROR_ARGUMENT, field, " is ", value, "; it must not be negative");
}

void check_fields(const vrs_matrix &matrix) {
  if (matrix.layout < VRS_LAYOUT_CSR || matrix.layout > VRS_LAYOUT_COL_MAJOR) {
    fail(VRS_ERROR_ARGUMENT, "layout is ", matrix.layout, "; it must be a VRS_LAYOUT_ constant");
  }
  if (matrix.value_type != VRS_TYPE_FLOAT64 && matrix.value_type != VRS_TYPE_FLOAT32) {
    fail(VRS_ERROR_ARGUMENT, "value_type is ", matrix.value_type,
         "; it must be VRS_TYPE_FLOAT64 or VRS_TYPE_FLOAT32");
  }
  if (matrix.index_base != 0 && matrix.index_base != 1) {
    fail(VRS_ERROR_ARGUMENT, "index_base is ", matrix.index_base, "; it must be 0 or 1");
  }
  if (matrix.flags != 0 && matrix.flags != VRS_MATRIX_COPY) {
    fail(VRS_ERROR_ARGUMENT, "flags is ", matrix.flags, "; it must be 0 or VRS_MATRIX_COPY");
  }
  check_not_negative("rows", matrix.rows);
  check_not_negative("cols", matrix.cols);
  check_not_negative("capacity", matrix.capacity);
  if (matrix.rows > kMaxRows) fail(VRS_ERROR_LIMIT, "rows is ", matrix.rows, "; the limit is 2^48");
  if (matrix.cols > VRS_MAX_COLS) {
    fail(VRS_ERROR_LIMIT, "cols is ", matrix.cols, "; the limit is ", VRS_MAX_COLS);
  }
}

void check_array(const char *field, const void *array, std::int32_t type, Index count) {
  if (count == 0) return;
  if (array == nullptr) {
    fail(VRS_ERROR_ARGUMENT, field, " is NULL; it must point to ", count, " elements");
  }
  const std::uintptr_t alignment =
      type == VRS_TYPE_FLOAT32 || type == VRS_TYPE_INT32 ? alignof(float) : alignof(double);
  if (reinterpret_cast<std::uintptr_t>(array) % alignment != 0) {
    fail(VRS_ERROR_ARGUMENT, field, " is misaligned; its address must be a multiple of ",
         alignment);
  }
}

// Returns offsets from 0, which are the caller's own if they already have that form.
template <class Offset>
const Index *read_offsets(const Offset *given, Index lines, int base, const char *line,
                          Buffer<Index> &copy) {
  if (given[0] != base) {
    fail(VRS_ERROR_DATA, "offsets start at ", given[0],
         "; they must start at index_base, which is ", base);
  }
  for (Index i = 0; i < lines; ++i) {
    if (given[i + 1] < given[i]) {
      fail(VRS_ERROR_DATA, "offsets fall from ", given[i], " to ", given[i + 1], " in ", line, " ",
           i + base, "; they must never decrease");
    }
  }
  if constexpr (std::is_same_v<Offset, Index>) {
    if (base == 0) return given;
  }
  copy.resize(lines + 1);
  for (Index i = 0; i <= lines; ++i) copy[i] = given[i] - base;
  return copy.data();
}

void view_sparse(const vrs_matrix &matrix, MatrixView &view, Buffer<Index> &offsets) {
  check_integer_type("offset_type", matrix.offset_type);
  check_integer_type("index_type", matrix.index_type);
  check_array("offsets", matrix.offsets, matrix.offset_type, view.rows + 1);
  const auto read = [&](const auto *given) {
    return read_offsets(given, view.rows, matrix.index_base,
                        is_by_columns(matrix) ? "column" : "row", offsets);
  };
  view.offsets = matrix.offset_type == VRS_TYPE_INT32
                     ? read(static_cast<const std::int32_t *>(matrix.offsets))
                     : read(static_cast<const std::int64_t *>(matrix.offsets));
  const Index entries = stored_entries(view);
  if (matrix.capacity != 0 && entries > matrix.capacity) {
    fail(VRS_ERROR_DATA, "the offsets span ", entries, " entries, but the capacity of values is ",
         matrix.capacity);
  }
  checked_product(entries, 1);
  check_array("indices", matrix.indices, matrix.index_type, entries);
  check_array("values", matrix.values, matrix.value_type, entries);
  view.indices = matrix.indices;
  view.index_base = matrix.index_base;
  view.wide_indices = matrix.index_type == VRS_TYPE_INT64;
}

void view_dense(const vrs_matrix &matrix, MatrixView &view) {
  if (matrix.stride != 0 && matrix.stride < view.cols) {
    fail(VRS_ERROR_ARGUMENT, "stride is ", matrix.stride, "; it must be 0 or at least ", view.cols,
         ", the number of ", is_by_columns(matrix) ? "rows" : "columns");
  }
  if (view.rows == 0 || view.cols == 0) return;
  view.stride = matrix.stride == 0 ? view.cols : matrix.stride;
  const Index span = checked_product(view.rows - 1, view.stride) + view.cols;
  if (matrix.capacity != 0 && span > matrix.capacity) {
    fail(VRS_ERROR_DATA, "a ", matrix.rows, " by ", matrix.cols, " matrix with stride ",
         view.stride, " spans ", span, " elements, but the capacity of values is ",
         matrix.capacity);
  }
  check_array("values", matrix.values, matrix.value_type, span);
}

void check_value(double value, Index row, Index column) {
  if (std::abs(value) <= kLargestFeature) return;
  fail(VRS_ERROR_DATA, "the value at row ", row, ", column ", column, " is ", value,
       "; it must be finite and at most ", kLargestFeature, " in magnitude");
}

}  // namespace

bool is_sparse(const vrs_matrix &matrix) {
  return matrix.layout == VRS_LAYOUT_CSR || matrix.layout == VRS_LAYOUT_CSC;
}

bool is_by_columns(const vrs_matrix &matrix) {
  return matrix.layout == VRS_LAYOUT_CSC || matrix.layout == VRS_LAYOUT_COL_MAJOR;
}

MatrixView view_as_stored(const vrs_matrix &matrix, Buffer<Index> &offsets) {
  check_fields(matrix);
  MatrixView view;
  view.rows = is_by_columns(matrix) ? matrix.cols : matrix.rows;
  view.cols = is_by_columns(matrix) ? matrix.rows : matrix.cols;
  view.values = matrix.values;
  view.single = matrix.value_type == VRS_TYPE_FLOAT32;
  if (is_sparse(matrix)) {
    view_sparse(matrix, view, offsets);
  } else {
    view_dense(matrix, view);
  }
  return view;
}

bool check_indices(const MatrixView &matrix, bool transposed) {
  const Index lowest = matrix.index_base;
  const Index highest = matrix.cols - 1 + lowest;
  const char *const line = transposed ? "column" : "row";
  const char *const across = transposed ? "row" : "column";
  bool sorted = true;
  with_entries(matrix, [&](const auto *indices, const auto * /*values*/) {
    for (Index i = 0; i < matrix.rows; ++i) {
      Index previous = lowest;
      for (Index k = matrix.offsets[i]; k < matrix.offsets[i + 1]; ++k) {
        const Index index = indices[k];
        if (index < lowest || index > highest) {
          fail(VRS_ERROR_DATA, line, " ", i + lowest, " has ", across, " index ", index, "; with ",
               matrix.cols, " ", across, "s it must be between ", lowest, " and ", highest);
        }
        if (index < previous) sorted = false;
        previous = index;
      }
    }
  });
  return sorted;
}

void check_values(const MatrixView &matrix, int base) {
  with_entries(matrix, [&](const auto *indices, const auto *values) {
    for (Index i = 0; i < matrix.rows; ++i) {
      if (matrix.offsets == nullptr) {
        for (Index j = 0; j < matrix.cols; ++j) {
          check_value(values[i * matrix.stride + j], i + base, j + base);
        }
        continue;
      }
      for (Index k = matrix.offsets[i]; k < matrix.offsets[i + 1]; ++k) {
        check_value(values[k], i + base, indices[k] - matrix.index_base + base);
      }
    }
  });
}

}  // namespace vrs
