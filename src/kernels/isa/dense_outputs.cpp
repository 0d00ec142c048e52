// Products of dense rows with a few outputs. A general matrix product would spend longer repacking
// the rows than multiplying them.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/rows.hpp"

namespace vrs::VRS_ISA {
namespace {

constexpr Index kHeight = kDenseBatch;  // rows at a time: enough sums to hide an FMA's latency
constexpr Index kDepth = 128;  // columns at a time, so that every run of outputs finds them in L1

// A block of doubles. It always has kHeight rows, kDepth apart; those past `height` are 0.
struct Tile {
  double *values;
  Index height;
  Index first_column;
  Index depth;
};

// Calls work(tile) on tiles that cover the batch, and prefetches the rows that lie `ahead`.
template <class Value, class Work>
void for_tiles(const MatrixView &matrix, const RowBatch &batch, Index ahead, const Work &work) {
  double copy[kHeight * kDepth];
  for (Index j = batch.first_column; j < batch.end_column; j += kDepth) {
    const Index depth = at_most(kDepth, batch.end_column - j);
    for (Index r = 0; r < kHeight; ++r) {
      double *line = copy + r * kDepth;
      if (r >= batch.count) {
        for (Index c = 0; c < depth; ++c) line[c] = 0;
        continue;
      }
      const Value *from =
          static_cast<const Value *>(matrix.values) + batch.rows[r] * matrix.stride + j;
      Index c = 0;
      for (; c + kLanes <= depth; c += kLanes) store(line + c, load(from + c));
      for (; c < depth; ++c) line[c] = from[c];
      if (ahead > 0) prefetch_bytes(from + ahead, depth * Index{sizeof(Value)});
    }
    work(Tile{copy, batch.count, j, depth});
  }
}

template <class Work>
void for_tiles(const MatrixView &matrix, const RowBatch &batch, Index ahead, const Work &work) {
  if (matrix.single) {
    for_tiles<float>(matrix, batch, ahead, work);
  } else {
    for_tiles<double>(matrix, batch, ahead, work);
  }
}

// Calls work(batch, first), where `first` counts the batch's first row from `begin`.
template <class Work>
void for_batches(const MatrixView &matrix, Index begin, Index end, const Work &work) {
  Index rows[kHeight];
  for (Index i = begin; i < end; i += kHeight) {
    for (Index r = 0; r < kHeight; ++r) rows[r] = i + r;
    work(RowBatch{rows, at_most(kHeight, end - i), 0, matrix.cols, nullptr, 0}, i - begin);
  }
}

inline void add_products(const Tile tile, const double *w, Index outputs, double *out) {
  for_output_runs(outputs, [&](auto zero, Index k) {
    using Run = decltype(zero);
    Run sums[kHeight] = {};
    for (Index c = 0; c < tile.depth; ++c) {
      const Run run = read_as<Run>(w + (tile.first_column + c) * outputs + k);
#pragma GCC unroll 8
      for (Index r = 0; r < kHeight; ++r) sums[r] += tile.values[r * kDepth + c] * run;
    }
#pragma GCC unroll 8
    for (Index r = 0; r < kHeight; ++r) {
      double *place = out + r * outputs + k;
      if (r < tile.height) store(place, read_as<Run>(place) + sums[r]);
    }
  });
}

inline void add_multiples(const Tile tile, const double *factors, Index outputs, double *sum) {
  for_output_runs(outputs, [&](auto zero, Index k) {
    using Run = decltype(zero);
    Run runs[kHeight];
#pragma GCC unroll 8
    for (Index r = 0; r < kHeight; ++r)
      runs[r] = r < tile.height ? read_as<Run>(factors + r * outputs + k) : zero;
    for (Index c = 0; c < tile.depth; ++c) {
      double *place = sum + (tile.first_column + c) * outputs + k;
      Run total = read_as<Run>(place);
#pragma GCC unroll 8
      for (Index r = 0; r < kHeight; ++r) total += tile.values[r * kDepth + c] * runs[r];
      store(place, total);
    }
  });
}

inline void scale_line(const Tile tile, Index r, const double *scales, double *out) {
  const double *line = tile.values + r * kDepth;
  Index c = 0;
  for (; c + kLanes <= tile.depth; c += kLanes)
    store(out + c, load(line + c) * load(scales + tile.first_column + c));
  for (; c < tile.depth; ++c) out[c] = line[c] * scales[tile.first_column + c];
}

// The rows' inner products stay in vector accumulators until the last tile.
inline void add_overlaps(const Tile tile, const double *scales, Pack (&sums)[kHeight][kHeight]) {
  double scaled[kDepth];
#pragma GCC unroll 8
  for (Index r = 1; r < kHeight; ++r) {
    if (scales != nullptr) scale_line(tile, r, scales, scaled);
    const double *line = scales != nullptr ? scaled : tile.values + r * kDepth;
    Pack own[kHeight] = {};
    Index c = 0;
    for (; c + kLanes <= tile.depth; c += kLanes) {
#pragma GCC unroll 8
      for (Index q = 0; q < r; ++q) own[q] += load(line + c) * load(tile.values + q * kDepth + c);
    }
#pragma GCC unroll 8
    for (Index q = 0; q < r; ++q) sums[r][q] += own[q];
    for (; c < tile.depth; ++c) {
      for (Index q = 0; q < r; ++q) sums[r][q][0] += line[c] * tile.values[q * kDepth + c];
    }
  }
}

}  // namespace

void multiply_dense(const MatrixView &matrix, Index begin, Index end, const double *w,
                    Index outputs, double *out) {
  for (Index at = 0; at < (end - begin) * outputs; ++at) out[at] = 0;
  for_batches(matrix, begin, end, [&](const RowBatch &batch, Index first) {
    for_tiles(matrix, batch, kHeight * matrix.stride,
              [=](Tile tile) { add_products(tile, w, outputs, out + first * outputs); });
  });
}

void accumulate_dense(const MatrixView &matrix, Index begin, Index end, const double *factors,
                      Index outputs, double *sum) {
  for_batches(matrix, begin, end, [&](const RowBatch &batch, Index first) {
    for_tiles(matrix, batch, kHeight * matrix.stride,
              [=](Tile tile) { add_multiples(tile, factors + first * outputs, outputs, sum); });
  });
}

void dense_batch_products(const MatrixView &matrix, const RowBatch &batch, const double *w,
                          double *out, double *overlaps) {
  for (Index at = 0; at < batch.count * batch.width; ++at) out[at] = 0;
  Pack sums[kHeight][kHeight] = {};
  for_tiles(matrix, batch, kDepth, [&](Tile tile) {
    add_products(tile, w, batch.width, out);
    add_overlaps(tile, batch.scales, sums);
  });
  for (Index r = 1; r < batch.count; ++r) {
    for (Index q = 0; q < r; ++q) overlaps[r * batch.count + q] = total(sums[r][q]);
  }
}

void dense_batch_update(const MatrixView &matrix, const RowBatch &batch, const double *changes,
                        double *w) {
  for_tiles(matrix, batch, 0, [&](Tile tile) {
    for (Index r = 0; batch.scales != nullptr && r < tile.height; ++r)
      scale_line(tile, r, batch.scales, tile.values + r * kDepth);
    add_multiples(tile, changes, batch.width, w);
  });
}

void multiply_spread(const double *const *columns, Index count, Index rows, const double *spread,
                     double *const *out) {
  constexpr Index kPacks = kSpreadWidth / kLanes;
  constexpr Index kTile = kPacks == 1 ? 8 : 12 / kPacks;  // sums that stay in registers
  for (Index first = 0; first < count; first += kTile) {
    const double *tile[kTile];
    for (Index c = 0; c < kTile; ++c) tile[c] = columns[at_most(first + c, count - 1)];
    Pack sums[kTile][kPacks] = {};
    for (Index i = 0; i < rows; ++i) {
#pragma GCC unroll 8
      for (Index c = 0; c < kTile; ++c) {
#pragma GCC unroll 4
        for (Index p = 0; p < kPacks; ++p)
          sums[c][p] += tile[c][i] * load(spread + i * kSpreadWidth + p * kLanes);
      }
    }
#pragma GCC unroll 8
    for (Index c = 0; c < kTile; ++c) {
#pragma GCC unroll 4
      for (Index p = 0; p < kPacks; ++p)
        store(out[at_most(first + c, count - 1)] + p * kLanes, sums[c][p]);
    }
  }
}

}  // namespace vrs::VRS_ISA
