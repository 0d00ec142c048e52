#include "algebra/repeated_product.hpp"

#include <algorithm>

namespace vrs {
namespace {

constexpr Index kBlockRows = 4096;  // their part of a vector stays in the first cache

SlicedLines::Source block_at(const MatrixView &matrix, Index begin) {
  const Index count = std::min(kBlockRows, matrix.rows - begin);
  const Index *offsets = matrix.offsets + begin;
  const auto *values = static_cast<const double *>(matrix.values);
  const bool ones = std::all_of(values + offsets[0], values + offsets[count],
                                [](double value) { return value == 1; });
  return {count, offsets, static_cast<const std::int32_t *>(matrix.indices),
          ones ? nullptr : values};
}

}  // namespace

void RepeatedProduct::forget() {
  for (Side *side : {&rows_, &columns_}) {
    side->uses = 0;
    side->blocks.clear();
    side->memory.reset();
  }
}

template <class Slice>
bool RepeatedProduct::is_sliced(const MatrixView &matrix, Side &side, const Slice &slice) {
  constexpr Index kProductsOfSlicing = 6;
  const double bytes = 12 * static_cast<double>(matrix.offsets[matrix.rows]);
  if (++side.uses == kProductsOfSlicing && matrix.cols <= SlicedLines::kLongestSide &&
      2 * bytes <= context_.memory_left()) {
    side.memory.emplace(context_, bytes, "the slices of its working set");
    std::vector<SlicedLines> blocks;
    for (Index begin = 0; begin < matrix.rows; begin += kBlockRows) {
      blocks.push_back(slice(block_at(matrix, begin)));
      context_.poll();
    }
    side.blocks = std::move(blocks);
  }
  return !side.blocks.empty();
}

void RepeatedProduct::multiply(const MatrixView &matrix, const Vector &x, Vector &out) {
  out.assign(matrix.rows, 0);
  if (!is_sliced(matrix, rows_, [](const auto &rows) { return SlicedLines(rows); }))
    return kernels_.multiply(matrix, 0, matrix.rows, nullptr, x.data(), 1, out.data());
  for (Index b = 0; b < length(rows_.blocks); ++b)
    kernels_.add_sliced(rows_.blocks[b].view(), x.data(), &out[b * kBlockRows]);
}

void RepeatedProduct::multiply_transposed(const MatrixView &matrix, const Vector &x, Vector &out) {
  out.assign(matrix.cols, 0);
  const auto slice = [&](const auto &rows) { return SlicedLines::transposed(rows, matrix.cols); };
  if (!is_sliced(matrix, columns_, slice))
    return kernels_.accumulate(matrix, 0, matrix.rows, nullptr, x.data(), 1, out.data());
  for (Index b = 0; b < length(columns_.blocks); ++b)
    kernels_.add_sliced(columns_.blocks[b].view(), &x[b * kBlockRows], out.data());
}

}  // namespace vrs
