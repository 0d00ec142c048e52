#pragma once

#include <array>
#include <vector>

#include "algebra/vectors.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

// Copies of the columns that a working set has needed, without zeros and rows of weight 0. A dense
// matrix's well-filled columns keep those as zeros, since products with a whole column vectorise.
// On request the constant is one more column, and those far from 0 are centred.
class ColumnCache {
 public:
  static constexpr Index kWholeAdvantage = 3;  // in speed, of an entry of a whole column

  struct Column {
    const std::int32_t *rows = nullptr;
    const double *values = nullptr;
    Index size = -1;                 // not fetched
    double centre = 0;               // what has been taken from each value
    const Kernels *whole = nullptr;  // set if it has every row

    [[nodiscard]] double dot(const double *by_row, Index stride = 1) const {
      if (whole != nullptr && stride == 1) return whole->dot(values, by_row, size);
      return sum_over(size, [&](Index e) { return values[e] * by_row[rows[e] * stride]; });
    }
    void add_to(double factor, double *by_row, Index stride = 1) const {
      if (whole != nullptr && stride == 1) return whole->add_scaled(factor, values, by_row, size);
      add_terms(by_row, stride, [&](Index e) { return factor * values[e]; });
    }
    // The rows differ, so a few loads can go ahead of their stores.
    template <class Term>
    void add_terms(double *by_row, Index stride, const Term &term) const {
      const auto place = [=, list = rows](Index e) { return by_row + list[e] * stride; };
      const Index count = size;
      Index e = 0;
      for (; e + 4 <= count; e += 4) {
        const std::array<double *, 4> places = {place(e), place(e + 1), place(e + 2), place(e + 3)};
        const std::array<double, 4> sums = {*places[0] + term(e), *places[1] + term(e + 1),
                                            *places[2] + term(e + 2), *places[3] + term(e + 3)};
        for (int k = 0; k < 4; ++k) *places[k] = sums[k];
      }
      for (; e < count; ++e) *place(e) += term(e);
    }
  };

  ColumnCache(RowPasses &passes, const RowWeights &weights, bool with_constant);

  [[nodiscard]] bool has(Index column) const { return columns_[column].size >= 0; }
  const Column &operator[](Index column) const { return columns_[column]; }
  // Fetches those that are missing. That takes one read of a sparse matrix.
  void fetch(const Buffer<Index> &columns);

 private:
  struct Chunk {
    Buffer<std::int32_t> rows;
    Vector values;
  };

  void copy_dense(const Buffer<Index> &missing);
  void select_sparse(const Buffer<Index> &missing);
  void centre(Column &column);
  Column whole_column(const double *values);

  RowPasses &passes_;
  const RowWeights &weights_;
  Buffer<std::int32_t> every_row_;
  std::vector<Column> columns_;
  std::vector<Chunk> chunks_;
};

}  // namespace vrs
