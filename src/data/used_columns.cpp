#include "data/used_columns.hpp"

#include <numeric>

#include "data/typed_arrays.hpp"

namespace vrs {
namespace {

constexpr Index kBits = 64;

// Stops once `most` are found, which for most matrices is within a few rows.
template <class Position>
Buffer<std::int32_t> list_by_bitmap(const MatrixView &matrix, const Position *indices, Index most) {
  Buffer<std::uint64_t> marks(matrix.cols / kBits + 1, 0);
  const Index base = matrix.index_base;
  Index count = 0;
  for (Index e = 0, entries = stored_entries(matrix); e < entries && count < most; ++e) {
    const auto column = static_cast<std::uint64_t>(indices[e] - base);
    std::uint64_t &word = marks[column / kBits];
    count += static_cast<Index>(~word >> (column % kBits) & 1U);
    word |= std::uint64_t{1} << (column % kBits);
  }
  Buffer<std::int32_t> columns;
  columns.reserve(count);
  for (Index word = 0; word < length(marks); ++word) {
    for (std::uint64_t bits = marks[word]; bits != 0; bits &= bits - 1)
      columns.push_back(word * kBits + __builtin_ctzll(bits));
  }
  return columns;
}

template <class Position>
Buffer<std::int32_t> list_by_sorting(const MatrixView &matrix, const Position *indices) {
  Buffer<std::int32_t> columns(stored_entries(matrix));
  for (Index e = 0; e < length(columns); ++e) columns[e] = indices[e] - matrix.index_base;
  std::sort(columns.begin(), columns.end());
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  return columns;
}

}  // namespace

std::shared_ptr<const UsedColumns> UsedColumns::find(const MatrixView &matrix) {
  if (matrix.offsets == nullptr) return nullptr;
  const Index too_many = matrix.cols / 2 + 1;
  Buffer<std::int32_t> columns;
  with_entries(matrix, [&](const auto *indices, const auto * /*values*/) {
    columns = matrix.cols / kBits <= stored_entries(matrix)
                  ? list_by_bitmap(matrix, indices, too_many)
                  : list_by_sorting(matrix, indices);
  });
  if (length(columns) >= too_many || columns.empty()) return nullptr;
  return std::make_shared<UsedColumns>(std::move(columns), matrix.cols);
}

UsedColumns::UsedColumns(Buffer<std::int32_t> columns, Index width)
    : columns_(std::move(columns)), width_(width) {
  while ((width >> shift_) > 2 * length(columns_)) ++shift_;
  starts_.assign((width >> shift_) + 2, 0);
  for (const Index column : columns_) ++starts_[(column >> shift_) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

}  // namespace vrs
