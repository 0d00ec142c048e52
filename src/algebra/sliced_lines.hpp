#pragma once

#include "base/buffer.hpp"
#include "kernels/packed_block.hpp"

namespace vrs {

// Owns the arrays of some Slices.
class SlicedLines {
 public:
  // Of the lines, and of the vector that they multiply.
  static constexpr Index kLongestSide = Index{1} << 16;

  // Compressed lines, as in CSR. `values` is null if all are 1.
  struct Source {
    Index count;
    const Index *offsets;
    const std::int32_t *places;
    const double *values;
  };

  SlicedLines() = default;
  explicit SlicedLines(const Source &source);
  // Has a line for each of the `width` places that the source's lines address.
  static SlicedLines transposed(const Source &source, Index width);

  [[nodiscard]] Slices view() const {
    return {length(runs_), runs_.data(), lines_.data(), places_.data(), data_or_null(values_)};
  }

 private:
  Buffer<Slices::Run> runs_;
  Buffer<std::uint16_t> lines_, places_;
  Vector values_;
};

}  // namespace vrs
