#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "base/buffer.hpp"
#include "kernels/matrix_view.hpp"
#include "vrsolver.h"

namespace vrs {

// Past these, squares and their sums leave the range in which a fit can be certified.
inline constexpr double kLargestFeature = 1e30;
inline constexpr double kLargestRowValue = 1e100;  // labels, weights and offsets

// The arrays that a Dataset owns. Those that it borrows, or that its form lacks, stay empty.
struct MatrixStorage {
  Buffer<Index> offsets;
  Buffer<std::int32_t> indices;
  Buffer<double> doubles;
  Buffer<float> floats;
};

// What LIBSVM text showed beside its rows. Lines count from 1, and 0 means none.
struct TextNotes {
  int stated_index_base = VRS_INDEX_BASE_AUTO;  // by a comment
  Index first_repeat_line = 0;                  // where a row holds an index twice
  Index first_unsorted_line = 0;                // where a row's indices do not rise
  Index unsorted_rows = 0;
};

class Schema;

// What encoding found in one column of a schema.
struct ColumnNotes {
  Index missing = 0;
  Index unseen = 0;
  std::string first_unseen;
};

// What a table held beside its matrix.
struct TableNotes {
  Buffer<Index> kept_rows;  // of each row of the matrix, its place in the table
  Index dropped_rows = 0;
  Index unseen_rows = 0;
  std::vector<ColumnNotes> columns;
};

// A validated matrix with its per-row values. `matrix` points into `storage` or at the caller's
// buffers, so a Dataset moves but does not copy.
struct Dataset {
  Dataset() = default;
  Dataset(Dataset &&) = default;
  Dataset &operator=(Dataset &&) = default;

  MatrixView matrix;
  MatrixStorage storage;
  vrs_matrix lent{};   // the caller's description, if the matrix is borrowed
  double largest = 0;  // the largest magnitude in the matrix
  bool borrowed = false;
  bool labelled = false;
  int position_base = 0;                      // what messages count rows and columns from
  int text_index_base = VRS_INDEX_BASE_AUTO;  // of the LIBSVM text that it came from
  TextNotes text_notes;
  Vector labels;
  Vector weights;               // empty: all 1
  Vector offsets;               // empty: all 0; otherwise rows * outputs
  Vector events;                // empty: all 1
  Buffer<std::int32_t> strata;  // empty: all 0

  // Only data that was made from a table has these.
  std::shared_ptr<const Schema> schema;
  TableNotes table_notes;
  Buffer<std::int32_t> column_groups;  // of each column, its feature among those that have any
  Buffer<std::int32_t> folds;
  Buffer<std::int32_t> clusters;
  // After set_counts(), `weights` is the product of these two, whichever was set first.
  Vector trials;
  Vector case_weights;  // empty: all 1
};

inline Index stored_entries(const MatrixView &matrix) {
  return matrix.offsets != nullptr ? matrix.offsets[matrix.rows] : matrix.rows * matrix.cols;
}

// Validates, then borrows or converts. `labels` may be null.
Dataset make_dataset(const vrs_matrix &matrix, const double *labels);

// Takes over 0-based CSR with double values, whose rows may be unsorted or hold duplicates.
Dataset adopt_csr(Index cols, MatrixStorage storage, Vector labels);

// Takes over 0-based CSR or, if there are no offsets, a packed row-major matrix. It has no labels.
Dataset adopt_matrix(Index rows, Index cols, MatrixStorage storage);

// The matrix as it is held, in the public form.
vrs_matrix describe_matrix(const Dataset &data);

void set_weights(Dataset &data, const double *weights, Index count);
void set_offsets(Dataset &data, const double *offsets, Index count);
void set_counts(Dataset &data, const double *successes, const double *failures, Index count);
void set_events(Dataset &data, const double *events, Index count);
void set_strata(Dataset &data, const std::int32_t *strata, Index count);

}  // namespace vrs
