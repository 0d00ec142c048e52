#include "data/convert.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "base/error.hpp"
#include "data/typed_arrays.hpp"

namespace vrs {
namespace {

constexpr Index kEntriesInCache = 16384;

// Sizes an empty buffer. Page faults are most of the cost of filling a large one, so it asks for
// huge pages; a refusal changes nothing.
template <class T>
T *allocate(Buffer<T> &buffer, Index count) {
  buffer.resize(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  void *start = buffer.data();
  std::size_t bytes = buffer.size() * sizeof(T);
  if (bytes >= 2 * kHugePage && std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
  return buffer.data();
}

// Scattering a whole column at a time would miss the cache on every write, so sorted columns are
// scattered into one band of rows after another. Each band costs a visit to every column.
Index band_count(Index entries, Index cols) {
  constexpr Index kEntriesPerVisit = 8;
  return std::max<Index>(
      1, std::min(entries / kEntriesInCache, entries / (kEntriesPerVisit * cols + 1)));
}

template <class Position, class Value>
void scatter_columns(const MatrixView &columns, const Position *indices, const Value *values,
                     bool sorted, MatrixStorage &out) {
  const Index rows = columns.cols;
  const Index cols = columns.rows;
  const Index base = columns.index_base;
  const Index entries = stored_entries(columns);

  // A counting sort: row i's cursor is stored one slot up, and ends as the start of row i + 1.
  out.offsets.assign(rows + 2, 0);
  Index *const cursors = out.offsets.data() + 1;
  for (Index k = 0; k < entries; ++k) ++cursors[indices[k] - base + 1];
  std::partial_sum(out.offsets.begin(), out.offsets.end(), out.offsets.begin());

  std::int32_t *const out_indices = allocate(out.indices, entries);
  Value *const out_values = allocate(values_of<Value>(out), entries);
  if (columns.ones) std::fill_n(out_values, entries, Value{1});
  const bool scatter_values = !columns.ones;
  Buffer<Index> unread(columns.offsets, columns.offsets + cols);
  const Index bands = sorted ? band_count(entries, cols) : 1;
  const Index height = rows / bands + 1;
  constexpr Index kAhead = 12;
  const Index prefetch_end = entries / bands > 8 * kEntriesInCache ? entries - kAhead : 0;
  for (Index top = 0; top < rows; top += height) {
    const Index band_end = top + height + base;
    for (Index j = 0; j < cols; ++j) {
      const Index end = columns.offsets[j + 1];
      Index k = unread[j];
      for (; k < end && indices[k] < band_end; ++k) {
        if (k < prefetch_end) {
          const Index later = cursors[indices[k + kAhead] - base];
          __builtin_prefetch(out_indices + later, 1);
          __builtin_prefetch(out_values + later, 1);
        }
        const Index place = cursors[indices[k] - base]++;
        out_indices[place] = static_cast<std::int32_t>(j);
        if (scatter_values) out_values[place] = values[k];
      }
      unread[j] = k;
    }
  }
  out.offsets.pop_back();
}

template <class Value>
void transpose_tiles(const MatrixView &columns, const Value *values, MatrixStorage &storage) {
  constexpr Index kTileRows = 256;
  constexpr Index kTileCols = 16;
  const Index rows = columns.cols;
  const Index cols = columns.rows;
  const Index stride = columns.stride;
  if (cols == 0) return;
  Value *const out = allocate(values_of<Value>(storage), checked_product(rows, cols));
  for (Index top = 0; top < rows; top += kTileRows) {
    const Index bottom = std::min(rows, top + kTileRows);
    for (Index left = 0; left < cols; left += kTileCols) {
      const Index right = std::min(cols, left + kTileCols);
      for (Index i = top; i < bottom; ++i) {
        for (Index j = left; j < right; ++j) out[i * cols + j] = values[j * stride + i];
      }
    }
  }
}

template <class Value>
void pack_rows(const MatrixView &matrix, const Value *values, MatrixStorage &storage) {
  if (matrix.cols == 0) return;
  Value *const out = allocate(values_of<Value>(storage), checked_product(matrix.rows, matrix.cols));
  for (Index i = 0; i < matrix.rows; ++i) {
    std::copy_n(values + i * matrix.stride, matrix.cols, out + i * matrix.cols);
  }
}

template <class Value>
void copy_values(const Value *values, Index count, MatrixStorage &storage) {
  std::copy_n(values, count, allocate(values_of<Value>(storage), count));
}

// Returns whether some row holds a column twice.
template <class Value>
bool sort_rows(MatrixStorage &storage) {
  Buffer<Value> &values = values_of<Value>(storage);
  std::vector<std::pair<std::int32_t, Value>> row;
  bool duplicates = false;
  for (Index i = 0; i + 1 < length(storage.offsets); ++i) {
    const Index begin = storage.offsets[i];
    const Index end = storage.offsets[i + 1];
    const auto first = storage.indices.begin() + begin;
    const auto last = storage.indices.begin() + end;
    if (std::adjacent_find(first, last, std::greater_equal<>()) == last) continue;
    row.clear();
    for (Index k = begin; k < end; ++k) row.emplace_back(storage.indices[k], values[k]);
    std::sort(row.begin(), row.end());
    for (Index k = begin; k < end; ++k) std::tie(storage.indices[k], values[k]) = row[k - begin];
    duplicates = duplicates || std::adjacent_find(first, last) != last;
  }
  return duplicates;
}

void sum_duplicates(MatrixStorage &storage) {
  Index kept = 0;
  Index k = 0;
  for (Index i = 1; i < length(storage.offsets); ++i) {
    const Index row_start = kept;
    for (; k < storage.offsets[i]; ++k) {
      if (kept > row_start && storage.indices[kept - 1] == storage.indices[k]) {
        storage.doubles[kept - 1] += storage.doubles[k];
      } else {
        storage.indices[kept] = storage.indices[k];
        storage.doubles[kept++] = storage.doubles[k];
      }
    }
    storage.offsets[i] = kept;
  }
  storage.indices.resize(kept);
  storage.doubles.resize(kept);
}

}  // namespace

MatrixStorage copy_sparse(const MatrixView &matrix) {
  const Index entries = stored_entries(matrix);
  MatrixStorage out;
  out.offsets.assign(matrix.offsets, matrix.offsets + matrix.rows + 1);
  with_entries(matrix, [&](const auto *indices, const auto *values) {
    std::transform(
        indices, indices + entries, allocate(out.indices, entries),
        [base = matrix.index_base](auto index) { return static_cast<std::int32_t>(index - base); });
    copy_values(values, entries, out);
  });
  return out;
}

MatrixStorage copy_dense(const MatrixView &matrix) {
  MatrixStorage out;
  with_values(matrix, [&](const auto *values) { pack_rows(matrix, values, out); });
  return out;
}

MatrixStorage transpose_sparse(const MatrixView &columns, bool sorted) {
  MatrixStorage out;
  with_entries(columns, [&](const auto *indices, const auto *values) {
    scatter_columns(columns, indices, values, sorted, out);
  });
  return out;
}

MatrixStorage transpose_dense(const MatrixView &columns) {
  MatrixStorage out;
  with_values(columns, [&](const auto *values) { transpose_tiles(columns, values, out); });
  return out;
}

void sort_and_merge(MatrixStorage &storage) {
  const bool single = !storage.floats.empty();
  if (!(single ? sort_rows<float>(storage) : sort_rows<double>(storage))) return;
  if (single) {
    storage.doubles.assign(storage.floats.begin(), storage.floats.end());
    storage.floats = Buffer<float>();
  }
  sum_duplicates(storage);
}

}  // namespace vrs
