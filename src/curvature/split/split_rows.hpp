#pragma once

#include "rows/row_passes.hpp"

namespace vrs {

// Some of a matrix's columns, in two groups, each rising.
struct ColumnSplit {
  Buffer<Index> levels;  // no two share a row, so their block of the Hessian is diagonal
  Buffer<Index> rest;

  [[nodiscard]] bool covers(const Buffer<Index> &columns) const;
};

// The rows as a split sees them: each has at most one level, and some of the rest. They are grouped
// by level, so that the coupling of a level with the rest is a sum over neighbouring rows.
class SplitRows {
 public:
  // With no levels and all columns as the rest, this copies nothing.
  SplitRows(RowPasses &passes, ColumnSplit split);
  SplitRows(const SplitRows &) = delete;
  SplitRows &operator=(const SplitRows &) = delete;

  // At most, for a split with `entries` non-zeros in its rest.
  static double bytes_for(const Shape &shape, double entries, bool has_levels);

  [[nodiscard]] const ColumnSplit &split() const { return split_; }
  // The rest's columns, by their place in the split.
  [[nodiscard]] const MatrixView &rest() const { return rest_; }
  // The row of the matrix that stands at this place.
  [[nodiscard]] Index row_at(Index place) const { return order_.empty() ? place : order_[place]; }
  [[nodiscard]] Range places_of(Index level) const { return {starts_[level], starts_[level + 1]}; }
  [[nodiscard]] double level_value(Index place) const { return level_values_[place]; }
  // A row for each level, with the columns of the rest that it meets, and last the constant's.
  [[nodiscard]] MatrixView coupling(const double *values) const;
  [[nodiscard]] Index coupling_entries() const { return length(coupling_indices_); }

 private:
  void copy_dense(RowPasses &passes);
  void copy_sparse(RowPasses &passes);
  void find_coupling_pattern(Context &context);

  ColumnSplit split_;
  MatrixView rest_;
  Buffer<Index> offsets_, order_, starts_, coupling_offsets_;
  Buffer<std::int32_t> indices_, coupling_indices_;
  Vector values_, level_values_;
};

}  // namespace vrs
