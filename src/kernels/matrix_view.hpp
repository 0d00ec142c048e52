#pragma once

#include "base/types.hpp"

namespace vrs {

// Rows as the kernels read them: CSR with strictly rising indices, or dense row-major.
struct MatrixView {
  Index rows = 0;
  Index cols = 0;
  const Index *offsets = nullptr;  // rows + 1, from 0; null for a dense matrix
  const void *indices = nullptr;
  const void *values = nullptr;
  Index stride = 0;           // dense: elements between rows
  int index_base = 0;         // what the stored indices count from
  bool wide_indices = false;  // 64-bit indices, not 32-bit
  bool single = false;        // float values, not double
  bool ones = false;          // sparse, and every stored value is 1
};

// What one read of a matrix shows. Exact, so the same on every instruction set.
struct MatrixFacts {
  bool indices_valid = true;  // in range, and strictly rising in each row
  double largest = 0;         // the largest magnitude; not finite if any value is not
  bool ones = false;          // as in MatrixView
};

}  // namespace vrs
