#pragma once

#include <vector>

#include "problem/linear_problem.hpp"
#include "problem/vectors.hpp"

namespace vrs {

// Copies of the columns that a working set has needed, without zeros and rows of weight 0.
class ColumnCache {
 public:
  struct Column {
    const std::int32_t *rows = nullptr;
    const double *values = nullptr;
    Index size = -1;  // not fetched

    [[nodiscard]] double dot(const double *by_row) const {
      return sum_over(size, [&](Index e) { return values[e] * by_row[rows[e]]; });
    }
    void add_to(double factor, double *by_row) const {
      for (Index e = 0; e < size; ++e) by_row[rows[e]] += factor * values[e];
    }
  };

  explicit ColumnCache(LinearProblem &problem) : problem_(problem), columns_(problem.cols()) {}

  [[nodiscard]] bool has(Index column) const { return columns_[column].size >= 0; }
  const Column &operator[](Index column) const { return columns_[column]; }
  // Fetches those that are missing, in one read of the matrix.
  void fetch(const Buffer<Index> &columns);

 private:
  struct Chunk {
    Buffer<std::int32_t> rows;
    Vector values;
  };

  LinearProblem &problem_;
  std::vector<Column> columns_;
  std::vector<Chunk> chunks_;
};

}  // namespace vrs
