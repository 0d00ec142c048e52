// A block of rows in the form that its products with one vector read most quickly.
#pragma once

#include <cstdint>

#include "base/types.hpp"

namespace vrs {

// Dense columns, stored column-major over the block's rows.
template <class Value>
struct WholeColumns {
  Index count = 0;
  const std::int32_t *columns = nullptr;
  const Value *values = nullptr;
};

// Sliced ELLPACK: sparse lines (rows or columns), sorted by length and interleaved in fours, so a
// product only gathers and never branches on a line. A run of one length is padded at its end.
struct Slices {
  static constexpr Index kLines = 4;

  struct Run {
    std::int32_t length;
    std::int32_t lines;
  };

  Index run_count = 0;
  const Run *runs = nullptr;
  const std::uint16_t *lines = nullptr;   // output indices; a long line is split into pieces
  const std::uint16_t *places = nullptr;  // each entry's index in the input vector
  const double *values = nullptr;         // null if all are 1
};

// The block is the sum of these matrices.
struct PackedBlock {
  Index rows = 0;
  WholeColumns<std::uint8_t> bytes;
  WholeColumns<float> floats;
  WholeColumns<double> doubles;
  Slices ones_by_row, others_by_row;
  Slices ones_by_column, others_by_column;  // the same entries
};

}  // namespace vrs
