// One row type for each way a MatrixView can be stored, so that every kernel is written once.
#pragma once

#include <cstdint>

#include "kernels/isa/simd.hpp"
#include "kernels/matrix_view.hpp"

namespace vrs::VRS_ISA {

struct One {};  // the value type of a matrix whose stored values are all 1

template <class Value>
inline constexpr bool kIsOne = false;
template <>
inline constexpr bool kIsOne<One> = true;

inline void prefetch_bytes(const void *from, Index bytes) {
  constexpr Index kMostBytes = 1024;  // past this the hardware prefetcher takes over
  const char *start = static_cast<const char *>(from);
  const Index last = at_most(bytes, kMostBytes);
  for (Index at = 0; at < last; at += 64) __builtin_prefetch(start + at);
  __builtin_prefetch(start + last);
}

template <class Column, class Value>
struct SparseRows {
  static constexpr bool kDense = false;
  static constexpr bool kOnes = kIsOne<Value>;

  struct Row {
    const Column *columns;
    const Value *values;
    Index size;
    [[nodiscard]] Index column(Index k) const { return columns[k]; }
    [[nodiscard]] double value([[maybe_unused]] Index k) const {
      if constexpr (kOnes) {
        return 1;
      } else {
        return values[k];
      }
    }
  };

  MatrixView matrix;  // a copy, which no store can alias, so its fields stay in registers

  Row operator[](Index i) const {
    const Index start = matrix.offsets[i];
    return {static_cast<const Column *>(matrix.indices) + start,
            static_cast<const Value *>(matrix.values) + start, matrix.offsets[i + 1] - start};
  }

  // Offsets `array`, which has `width` elements a column, by the index base. Shifting the pointer
  // once spares every access a subtraction.
  template <class T>
  T *by_column(T *array, Index width = 1) const {
    const auto shift = static_cast<std::uintptr_t>(matrix.index_base * width) * sizeof(T);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<T *>(reinterpret_cast<std::uintptr_t>(array) - shift);
  }

  void prefetch_place(Index i) const { __builtin_prefetch(matrix.offsets + i); }
  void prefetch(Index i) const {
    const Row row = (*this)[i];
    prefetch_bytes(row.columns, row.size * Index{sizeof(Column)});
    if constexpr (!kOnes) prefetch_bytes(row.values, row.size * Index{sizeof(Value)});
  }
};

template <class Value>
struct DenseRows {
  static constexpr bool kDense = true;
  static constexpr bool kOnes = false;

  struct Row {
    const Value *values;
    Index size;
    [[nodiscard]] Index column(Index k) const { return k; }
    [[nodiscard]] double value(Index k) const { return values[k]; }
  };

  MatrixView matrix;

  Row operator[](Index i) const {
    return {static_cast<const Value *>(matrix.values) + i * matrix.stride, matrix.cols};
  }
  template <class T>
  T *by_column(T *array, Index /*width*/ = 1) const {
    return array;
  }
  void prefetch_place(Index /*i*/) const {}
  void prefetch(Index i) const {
    prefetch_bytes((*this)[i].values, matrix.cols * Index{sizeof(Value)});
  }
};

// A row's offset is prefetched first, so that its entries can be a few steps later.
constexpr Index kPlacesAhead = 8;
constexpr Index kStepsAhead = 3;

template <class Rows, class... Arrays>
[[gnu::always_inline]] inline void prefetch_ahead(const Rows &rows, const Index *list, Index at,
                                                  Index count, const Arrays *...arrays) {
  if (at + kPlacesAhead < count) {
    const Index i = list[at + kPlacesAhead];
    rows.prefetch_place(i);
    (__builtin_prefetch(arrays + i), ...);
  }
  if (at + kStepsAhead < count) rows.prefetch(list[at + kStepsAhead]);
}

// Whether the coefficient vector that sparse rows gather from is too large for the L2 cache.
inline bool outgrows_cache(const MatrixView &matrix) {
  return matrix.offsets != nullptr && matrix.cols > (1 << 18);
}

template <class Row>
[[gnu::always_inline]] inline void prefetch_columns(const Row &row, const double *by_column) {
  for (Index k = 0; k < row.size; ++k) __builtin_prefetch(by_column + row.column(k));
}

// The first entry of a sparse row whose stored index is at least `column`.
template <class Row>
Index first_entry_from(const Row &row, Index column) {
  Index low = 0;
  for (Index left = row.size; left > 0; left /= 2)
    low += row.column(low + left / 2) < column ? left - left / 2 : 0;
  return low;
}

template <class Column, class Work>
auto with_sparse_rows(const MatrixView &matrix, const Work &work) {
  if (matrix.ones) return work(SparseRows<Column, One>{matrix});
  if (matrix.single) return work(SparseRows<Column, float>{matrix});
  return work(SparseRows<Column, double>{matrix});
}

// Calls work(rows) with the row type that fits `matrix`.
template <class Work>
auto with_rows(const MatrixView &matrix, const Work &work) {
  if (matrix.offsets == nullptr) {
    return matrix.single ? work(DenseRows<float>{matrix}) : work(DenseRows<double>{matrix});
  }
  return matrix.wide_indices ? with_sparse_rows<std::int64_t>(matrix, work)
                             : with_sparse_rows<std::int32_t>(matrix, work);
}

// `w` and `sum` below come from by_column(). Four scalar sums beat vector gathers on sparse rows.
template <class Rows>
[[gnu::always_inline]] inline double row_dot(const typename Rows::Row &row, const double *w) {
  Index k = 0;
  double sum = 0;
  if constexpr (Rows::kDense) {
    Pack a{};
    Pack b{};
    for (; k + 2 * kLanes <= row.size; k += 2 * kLanes) {
      a += load(row.values + k) * load(w + k);
      b += load(row.values + k + kLanes) * load(w + k + kLanes);
    }
    sum = total(a + b);
  } else {
    double b = 0;
    double c = 0;
    double d = 0;
    for (; k + 4 <= row.size; k += 4) {
      sum += row.value(k) * w[row.column(k)];
      b += row.value(k + 1) * w[row.column(k + 1)];
      c += row.value(k + 2) * w[row.column(k + 2)];
      d += row.value(k + 3) * w[row.column(k + 3)];
    }
    sum = (sum + b) + (c + d);
  }
  for (; k < row.size; ++k) sum += row.value(k) * w[row.column(k)];
  return sum;
}

template <class Rows>
[[gnu::always_inline]] inline void row_add(const typename Rows::Row &row, double factor,
                                           double *sum) {
  Index k = 0;
  if constexpr (Rows::kDense) {
    for (; k + kLanes <= row.size; k += kLanes) {
      store(sum + k, load(sum + k) + factor * load(row.values + k));
    }
  } else {
    for (; k + 4 <= row.size; k += 4) {
      // A row's columns differ, so no load need wait for these stores.
      double *places[4];
      double sums[4];
#pragma GCC unroll 4
      for (Index e = 0; e < 4; ++e) {
        places[e] = sum + row.column(k + e);
        sums[e] = *places[e] + factor * row.value(k + e);
      }
#pragma GCC unroll 4
      for (Index e = 0; e < 4; ++e) *places[e] = sums[e];
    }
  }
  for (; k < row.size; ++k) sum[row.column(k)] += factor * row.value(k);
}

}  // namespace vrs::VRS_ISA
