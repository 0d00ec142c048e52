// Validation as branch-free reductions over whole arrays.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/simd.hpp"

namespace vrs::VRS_ISA {
namespace {

using Int32Pack = std::int32_t __attribute__((vector_size(kVectorBytes)));
using Int64Pack = std::int64_t __attribute__((vector_size(kVectorBytes)));

struct ValueScan {
  Pack largest{};
  Pack poison{};  // NaN once any value was not finite
  Bits not_one{};

  void take(Pack x) {
    largest = at_least(largest, abs(x));
    poison += x * 0.0;
    not_one |= bits_of(x) ^ bits_of(splat(1));
  }

  template <class Value>
  void take(const Value *values, Index count, ValueScan &other) {
    Index k = 0;
    for (; k + 2 * kLanes <= count; k += 2 * kLanes) {
      take(load(values + k));
      other.take(load(values + k + kLanes));
    }
    for (; k < count; ++k) take(splat(values[k]));
  }
};

template <class Value>
void inspect_values(const MatrixView &matrix, MatrixFacts &facts) {
  const auto *values = static_cast<const Value *>(matrix.values);
  const bool sparse = matrix.offsets != nullptr;
  const bool packed = sparse || matrix.stride == matrix.cols;
  const Index entries = sparse ? matrix.offsets[matrix.rows] : matrix.rows * matrix.cols;
  ValueScan even;
  ValueScan odd;
  for (Index i = 0; i < (packed ? 1 : matrix.rows); ++i) {
    even.take(values + i * matrix.stride, packed ? entries : matrix.cols, odd);
  }
  const Pack largest = at_least(even.largest, odd.largest);
  facts.ones = sparse;
  for (int lane = 0; lane < kLanes; ++lane) {
    facts.largest = at_least(facts.largest, largest[lane]);
    facts.ones = facts.ones && (even.not_one[lane] | odd.not_one[lane]) == 0;
  }
  facts.largest += total(even.poison + odd.poison);
}

// Rows are sorted exactly when every descent in the index array falls on a row's start, and sorted
// rows are in range when their ends are.
template <class Column, class ColumnPack>
bool indices_valid(const MatrixView &matrix) {
  constexpr Index kWidth = kVectorBytes / sizeof(Column);
  constexpr Index kBlockRows = 256;
  const auto *columns = static_cast<const Column *>(matrix.indices);
  Index descents = 0;
  bool in_range = true;
  for (Index begin = 0; begin < matrix.rows; begin += kBlockRows) {
    const Index end = at_most(begin + kBlockRows, matrix.rows);
    const Index stop = matrix.offsets[end];
    Index k = at_least(matrix.offsets[begin], Index{1});
    while (k + kWidth <= stop) {
      const Index pause = at_most(stop, k + (Index{1} << 30));  // before a lane can overflow
      ColumnPack counts{};
      for (; k + kWidth <= pause; k += kWidth) {
        counts -= read_as<ColumnPack>(columns + k) <= read_as<ColumnPack>(columns + k - 1);
      }
      for (int lane = 0; lane < kWidth; ++lane) descents += counts[lane];
    }
    for (; k < stop; ++k) descents += columns[k] <= columns[k - 1];
    for (Index i = begin; i < end; ++i) {
      const Index first = matrix.offsets[i];
      const Index last = matrix.offsets[i + 1] - 1;
      if (last < first) continue;
      in_range &= columns[first] >= matrix.index_base;
      in_range &= columns[last] < matrix.cols + matrix.index_base;
      if (first > 0) descents -= columns[first] <= columns[first - 1];
    }
  }
  return in_range && descents == 0;
}

}  // namespace

MatrixFacts inspect(const MatrixView &matrix) {
  MatrixFacts facts;
  if (matrix.offsets != nullptr) {
    facts.indices_valid = matrix.wide_indices ? indices_valid<std::int64_t, Int64Pack>(matrix)
                                              : indices_valid<std::int32_t, Int32Pack>(matrix);
  }
  if (matrix.single) {
    inspect_values<float>(matrix, facts);
  } else {
    inspect_values<double>(matrix, facts);
  }
  return facts;
}

}  // namespace vrs::VRS_ISA
