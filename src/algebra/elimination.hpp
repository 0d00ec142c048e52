#pragma once

#include "base/buffer.hpp"
#include "base/context.hpp"

namespace vrs {

// The entries of a sparse symmetric matrix that are off its diagonal, row by row.
struct SparseSymmetric {
  Buffer<Index> offsets;
  Buffer<std::int32_t> indices;
  Vector values;
};

// An order in which a Cholesky factor of such a matrix stays sparse, by least degree (George and
// Liu, 1989). In a table the levels of the largest factor and the rare columns lead. What they
// leave has filled in, and is the dense tail.
struct Elimination {
  Elimination(Context &context, const SparseSymmetric &matrix, Index size);

  // Of finding one, in the units of Costs.
  static double search_cost(const SparseSymmetric &matrix, Index size);
  static double search_bytes(Index size);

  [[nodiscard]] Index leading() const { return length(offsets) - 1; }
  [[nodiscard]] Index tail() const { return length(order) - leading(); }
  [[nodiscard]] double factor_cost() const;
  [[nodiscard]] double solve_cost() const;

  Buffer<Index> order;   // the index at each place
  Buffer<Index> places;  // the reverse
  // Of each leading column of the factor: the later places that it reaches, rising.
  Buffer<Index> offsets;
  Buffer<std::int32_t> rows;
};

}  // namespace vrs
