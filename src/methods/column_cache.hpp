#pragma once

#include <vector>

#include "problem/linear_problem.hpp"
#include "problem/vectors.hpp"

namespace vrs {

// Copies of the columns that a working set has needed, without zeros and rows of weight 0.
// With several outputs, the constant is one more column, and those far from 0 are centred.
class ColumnCache {
 public:
  struct Column {
    const std::int32_t *rows = nullptr;
    const double *values = nullptr;
    Index size = -1;    // not fetched
    double centre = 0;  // what has been taken from each value

    [[nodiscard]] double dot(const double *by_row, Index stride = 1) const {
      return sum_over(size, [&](Index e) { return values[e] * by_row[rows[e] * stride]; });
    }
    void add_to(double factor, double *by_row, Index stride = 1) const {
      for (Index e = 0; e < size; ++e) by_row[rows[e] * stride] += factor * values[e];
    }
  };

  explicit ColumnCache(LinearProblem &problem);

  [[nodiscard]] bool has(Index column) const { return columns_[column].size >= 0; }
  const Column &operator[](Index column) const { return columns_[column]; }
  // Fetches those that are missing, in one read of the matrix.
  void fetch(const Buffer<Index> &columns);

 private:
  struct Chunk {
    Buffer<std::int32_t> rows;
    Vector values;
  };

  void centre(Column &column);

  LinearProblem &problem_;
  std::vector<Column> columns_;
  std::vector<Chunk> chunks_;
};

}  // namespace vrs
