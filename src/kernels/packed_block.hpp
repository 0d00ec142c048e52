// A block of rows in the form that its products with one vector read most quickly.
#pragma once

#include <cstdint>

#include "base/types.hpp"

namespace vrs {

// Well-filled columns, one after another, each with all of the block's rows.
template <class Value>
struct WholeColumns {
  Index count = 0;
  const std::int32_t *columns = nullptr;
  const Value *values = nullptr;
};

// Sparse lines, which are rows or columns, sorted by length and interleaved in slices of four. No
// branch then depends on a line, and a product only gathers. A run's last slice is padded.
struct Slices {
  static constexpr Index kLines = 4;

  struct Run {
    std::int32_t length;
    std::int32_t lines;
  };

  Index run_count = 0;
  const Run *runs = nullptr;
  const std::uint16_t *lines = nullptr;   // what each adds to; a long one comes in several pieces
  const std::uint16_t *places = nullptr;  // what each entry multiplies
  const double *values = nullptr;         // null if all are 1
};

// The sum of its parts.
struct PackedBlock {
  Index rows = 0;
  WholeColumns<std::uint8_t> bytes;
  WholeColumns<float> floats;
  WholeColumns<double> doubles;
  Slices ones_by_row, others_by_row;
  Slices ones_by_column, others_by_column;  // the same entries
};

}  // namespace vrs
