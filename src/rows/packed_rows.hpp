// A copy of a block of rows for the hundreds of passes of a path. A table's columns are few kinds:
// well-filled ones need no index, and often less than a double; dummies need no value.
#pragma once

#include <array>

#include "algebra/sliced_lines.hpp"
#include "base/context.hpp"
#include "kernels/matrix_view.hpp"

namespace vrs {

class PackedRows {
 public:
  // What a block holds, by column.
  class Survey {
   public:
    Survey(const MatrixView &matrix, Range rows);
    // Of a pass over the copy, over that of the rows as they are.
    [[nodiscard]] double time_share() const;
    [[nodiscard]] double bytes() const;

   private:
    friend PackedRows;
    enum Form : std::uint8_t { kBytes, kFloats, kDoubles, kSliced };

    const MatrixView &matrix_;
    Range rows_;
    Buffer<Form> forms_;
    std::array<Index, kSliced> whole_{};  // columns of each form
    Index ones_ = 0;                      // entries of the others
    Index others_ = 0;
  };

  // At most; so that a block's vectors stay in the first cache, and a poll is never far off.
  static Index block_rows_for(const MatrixView &matrix);

  explicit PackedRows(const Survey &survey);
  PackedRows(const PackedRows &) = delete;
  PackedRows &operator=(const PackedRows &) = delete;

  [[nodiscard]] const PackedBlock &view() const { return view_; }

 private:
  template <class Value>
  struct Whole {
    Buffer<std::int32_t> columns;
    Buffer<Value> values;
    [[nodiscard]] WholeColumns<Value> view() const {
      return {length(columns), columns.data(), values.data()};
    }
  };

  Whole<std::uint8_t> bytes_;
  Whole<float> floats_;
  Whole<double> doubles_;
  SlicedLines ones_by_row_, others_by_row_, ones_by_column_, others_by_column_;
  PackedBlock view_;
};

}  // namespace vrs
