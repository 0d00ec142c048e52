// The columns in which inference works. Summing outer products squares the columns' condition, so
// one that the earlier ones nearly cancel is replaced by what is left of it.
//
// A *coordinate* is a column of the matrix, or after those the constant, and then each stratum's
// own constant. Some are *levels*, of which a row has at most one. The rest have *places*.
#pragma once

#include <map>
#include <optional>

#include "inference/dense.hpp"

namespace vrs {

struct RowLevels {
  Buffer<Index> coordinates;
  Buffer<std::int32_t> of_row;  // -1 for none; empty if there are no levels
  Vector values;                // by row
};

struct ColumnLayout {
  RowLevels levels;
  // By place: the constant if there is one, the columns that have a coefficient, and from
  // `first_zero` on those whose coefficient is exactly 0. Only the last can be aliased.
  Buffer<Index> rest;
  Index first_zero = 0;
  Index coordinates = 0;
};

class WorkingColumns {
 public:
  // The matrix must outlive it.
  WorkingColumns(const Machine &machine, const MatrixView &matrix, ColumnLayout layout);

  [[nodiscard]] const ColumnLayout &layout() const { return layout_; }
  [[nodiscard]] const RowLevels &levels() const { return layout_.levels; }
  [[nodiscard]] Index places() const { return length(layout_.rest); }
  // Without the levels: a column for each place.
  [[nodiscard]] const MatrixView &rows() const { return rows_; }

  // A combination of the places' columns and the levels, by coordinate.
  [[nodiscard]] Vector combine(const Vector &by_place, const Vector &by_level) const;
  // Makes the column at each of these places that combination of the coordinates.
  void replace(std::map<Index, Vector> combinations);
  // Adds `factor` times the weight that a coordinate has in each place's column to `out`. `place`
  // is the coordinate's own, or -1.
  void add_weights_of(Index coordinate, Index place, double factor, double *out) const;

 private:
  void copy_rows();
  void find_replaced_values(Index begin, Index end, const Vector &weights, Vector &high,
                            Vector &low) const;
  void append_row(Index row, const Buffer<std::int32_t> &place_of, const double *replaced);

  Machine machine_;
  const MatrixView &matrix_;
  ColumnLayout layout_;
  std::map<Index, Vector> replaced_;  // by place
  std::optional<Reservation> memory_;
  Buffer<Index> offsets_;
  Buffer<std::int32_t> indices_;
  Vector values_;
  MatrixView rows_;
};

}  // namespace vrs
