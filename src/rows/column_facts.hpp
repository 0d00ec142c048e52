#pragma once

#include <optional>

#include "algebra/conjugate_gradient.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

struct ConstantColumn {
  Index column;
  double value;
};

// What is known of a problem's columns. Each fact is found when first asked for, and is the same on
// every rank.
class ColumnFacts {
 public:
  ColumnFacts(RowPasses &passes, const RowWeights &weights) : passes_(passes), weights_(weights) {}

  // Those with one value, not 0, in every row that has weight. Usually this reads only a few rows.
  std::vector<ConstantColumn> find_constants();
  // The weighted standard deviations; 0 for a column that is constant to rounding.
  Vector find_deviations();

  // The weighted root mean squares, and last that of the intercept.
  const Vector &sizes();
  // Whether a column holds only whole numbers, which no earlier rounding has touched.
  bool whole(Index column);

  // For one rank with a sparse matrix: the number of non-zeros in each column.
  const Buffer<Index> &counts();
  // For the same: a large set of columns of which no two share a row, as the levels of one factor.
  // They make a diagonal block of the Hessian. Rising, and without empty columns.
  const Buffer<Index> &exclusive();

 private:
  [[nodiscard]] Vector shares() const;
  void survey_pattern();

  RowPasses &passes_;
  const RowWeights &weights_;
  Vector sizes_;
  Vector fractional_;
  Buffer<Index> counts_;
  Buffer<Index> neighbours_;  // of each column: the latest that comes just before it in some row
  std::optional<Buffer<Index>> exclusive_;
};

}  // namespace vrs
