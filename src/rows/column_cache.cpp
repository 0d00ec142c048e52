#include "rows/column_cache.hpp"

#include <numeric>

#include "data/dataset.hpp"

namespace vrs {
namespace {

ColumnCache::Column without_zeros(double *values, Index count, std::int32_t *rows) {
  Index size = 0;
  for (Index i = 0; i < count; ++i) {
    rows[size] = static_cast<std::int32_t>(i);
    values[size] = values[i];
    size += Index{values[i] != 0};
  }
  return {rows, values, size};
}

}  // namespace

ColumnCache::ColumnCache(RowPasses &passes, const RowWeights &weights, bool with_constant)
    : passes_(passes), weights_(weights), columns_(passes.cols() + 1) {
  if (!with_constant) return;
  chunks_.push_back({{}, Vector(passes.rows(), 1)});
  columns_.back() = whole_column(chunks_.back().values.data());
}

ColumnCache::Column ColumnCache::whole_column(const double *values) {
  if (every_row_.empty()) {
    every_row_.resize(passes_.rows());
    std::iota(every_row_.begin(), every_row_.end(), 0);
  }
  return {every_row_.data(), values, passes_.rows(), 0, &passes_.kernels()};
}

// A mean beyond the deviation needs half of the rows, so this at most doubles the column.
void ColumnCache::centre(Column &column) {
  const auto moment = [&](const auto &power) {
    return sum_over(column.size, [&](Index e) {
      return weights_.share(column.rows[e]) * power(column.values[e]);
    });
  };
  const double mean = moment([](double value) { return value; });
  if (!(2 * square(mean) > moment(square))) return;
  Vector values(passes_.rows(), -mean);
  column.add_to(1, values.data());
  chunks_.push_back({{}, std::move(values)});
  column = whole_column(chunks_.back().values.data());
  column.centre = mean;
}

void ColumnCache::fetch(const Buffer<Index> &columns) {
  const MatrixView &matrix = passes_.matrix();
  Buffer<Index> missing;
  std::copy_if(columns.begin(), columns.end(), std::back_inserter(missing),
               [&](Index j) { return !has(j); });
  if (missing.empty()) return;
  if (matrix.offsets == nullptr) {
    copy_dense(missing);
  } else {
    select_sparse(missing);
  }
  for (Index s = 0; has(matrix.cols) && s < length(missing); ++s) centre(columns_[missing[s]]);
}

// Tile by tile, so that neither the rows nor the copies leave the cache.
void ColumnCache::copy_dense(const Buffer<Index> &missing) {
  constexpr Index kTileRows = 64;
  const MatrixView &matrix = passes_.matrix();
  passes_.context().spend_passes(static_cast<double>(missing.size()) /
                                 static_cast<double>(matrix.cols));
  // Only the pages of `rows` that are written cost anything.
  const Index room = matrix.rows;
  Chunk &chunk = chunks_.emplace_back(
      Chunk{Buffer<std::int32_t>(room * length(missing)), Vector(room * length(missing))});
  const auto copy_tile = [&](const auto *values, Index begin, Index end) {
    for (Index s = 0; s < length(missing); ++s) {
      for (Index i = begin; i < end; ++i) {
        const double value = values[i * matrix.stride + missing[s]];
        chunk.values[s * room + i] = weights_.share(i) != 0 ? value : 0;
      }
    }
  };
  for (Index begin = 0; begin < matrix.rows; begin += kTileRows) {
    const Index end = std::min(begin + kTileRows, matrix.rows);
    if (matrix.single) {
      copy_tile(static_cast<const float *>(matrix.values), begin, end);
    } else {
      copy_tile(static_cast<const double *>(matrix.values), begin, end);
    }
    passes_.context().poll();
  }
  for (Index s = 0; s < length(missing); ++s) {
    double *values = &chunk.values[s * room];
    const bool well_filled =
        kWholeAdvantage * (room - std::count(values, values + room, 0.0)) > room;
    columns_[missing[s]] =
        well_filled ? whole_column(values) : without_zeros(values, room, &chunk.rows[s * room]);
  }
}

void ColumnCache::select_sparse(const Buffer<Index> &missing) {
  const MatrixView &matrix = passes_.matrix();
  passes_.context().spend_passes(1);
  Buffer<std::int32_t> slots(matrix.cols, -1);
  for (Index s = 0; s < length(missing); ++s) slots[missing[s]] = static_cast<std::int32_t>(s);

  // Room for every entry, but only the pages that are written cost anything.
  Buffer<Entry> entries(stored_entries(matrix) + 1);
  Buffer<Index> starts(missing.size() + 1, 0);
  Index count = 0;
  const Index block = passes_.block_rows();
  for (Index begin = 0; begin < matrix.rows; begin += block) {
    const Entry *found = &entries[count];
    const Index selected = passes_.kernels().select(
        matrix, begin, std::min(begin + block, matrix.rows), slots.data(), &entries[count]);
    for (Index e = 0; e < selected; ++e) {
      Entry entry = found[e];
      entry.row += static_cast<std::int32_t>(begin);
      if (weights_.share(entry.row) == 0) continue;
      ++starts[entry.slot + 1];
      entries[count++] = entry;
    }
    passes_.context().poll();
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  Chunk &chunk = chunks_.emplace_back(Chunk{Buffer<std::int32_t>(count), Vector(count)});
  for (Index s = 0; s < length(missing); ++s) {
    columns_[missing[s]] = {chunk.rows.data() + starts[s], chunk.values.data() + starts[s],
                            starts[s + 1] - starts[s]};
  }
  for (Index e = 0; e < count; ++e) {
    const Index place = starts[entries[e].slot]++;
    chunk.rows[place] = entries[e].row;
    chunk.values[place] = entries[e].value;
  }
}

}  // namespace vrs
