// From the run-time tags of a matrix to typed pointers.
#pragma once

#include <type_traits>

#include "data/dataset.hpp"

namespace vrs {

// Calls visit(values).
template <class Visit>
void with_values(const MatrixView &matrix, const Visit &visit) {
  if (matrix.single) {
    visit(static_cast<const float *>(matrix.values));
  } else {
    visit(static_cast<const double *>(matrix.values));
  }
}

// Calls visit(indices, values) for a sparse matrix.
template <class Visit>
void with_entries(const MatrixView &matrix, const Visit &visit) {
  with_values(matrix, [&](const auto *values) {
    if (matrix.wide_indices) {
      visit(static_cast<const std::int64_t *>(matrix.indices), values);
    } else {
      visit(static_cast<const std::int32_t *>(matrix.indices), values);
    }
  });
}

// The array of `storage` that holds values of this type.
template <class Value>
Buffer<Value> &values_of(MatrixStorage &storage) {
  if constexpr (std::is_same_v<Value, float>) {
    return storage.floats;
  } else {
    return storage.doubles;
  }
}

}  // namespace vrs
