// Products of dense rows with a few outputs. A general matrix product would spend longer repacking
// the rows than multiplying them.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/rows.hpp"

namespace vrs::VRS_ISA {
namespace {

constexpr Index kHeight = 8;   // rows at a time: enough independent sums to hide an FMA's latency
constexpr Index kDepth = 128;  // columns at a time, so that every run of outputs finds them in L1

// Calls work(tile, first_row, height, first_column, depth) on tiles of doubles that cover
// the rows. A tile always has kHeight rows, kDepth apart; those past `height` are 0.
template <class Value, class Work>
void for_tiles(const MatrixView &matrix, Index begin, Index end, const Work &work) {
  double copy[kHeight * kDepth];
  for (Index i = begin; i < end; i += kHeight) {
    const Index height = at_most(kHeight, end - i);
    for (Index j = 0; j < matrix.cols; j += kDepth) {
      const Index depth = at_most(kDepth, matrix.cols - j);
      const Value *corner = static_cast<const Value *>(matrix.values) + i * matrix.stride + j;
      for (Index r = 0; r < kHeight; ++r) {
        double *line = copy + r * kDepth;
        if (r >= height) {
          for (Index c = 0; c < depth; ++c) line[c] = 0;
          continue;
        }
        const Value *from = corner + r * matrix.stride;
        Index c = 0;
        for (; c + kLanes <= depth; c += kLanes) store(line + c, load(from + c));
        for (; c < depth; ++c) line[c] = from[c];
        prefetch_bytes(from + kHeight * matrix.stride, depth * Index{sizeof(Value)});
      }
      work(copy, i - begin, height, j, depth);
    }
  }
}

template <class Work>
void for_tiles(const MatrixView &matrix, Index begin, Index end, const Work &work) {
  if (matrix.single) {
    for_tiles<float>(matrix, begin, end, work);
  } else {
    for_tiles<double>(matrix, begin, end, work);
  }
}

}  // namespace

void multiply_dense(const MatrixView &matrix, Index begin, Index end, const double *w,
                    Index outputs, double *out) {
  for (Index at = 0; at < (end - begin) * outputs; ++at) out[at] = 0;
  for_tiles(matrix, begin, end,
            [=](const double *tile, Index i, Index height, Index j, Index depth) {
              for_output_runs(outputs, [&](auto zero, Index k) {
                using Run = decltype(zero);
                Run sums[kHeight] = {};
                for (Index c = 0; c < depth; ++c) {
                  const Run run = read_as<Run>(w + (j + c) * outputs + k);
#pragma GCC unroll 8
                  for (Index r = 0; r < kHeight; ++r) sums[r] += tile[r * kDepth + c] * run;
                }
#pragma GCC unroll 8
                for (Index r = 0; r < kHeight; ++r) {
                  double *place = out + (i + r) * outputs + k;
                  if (r < height) store(place, read_as<Run>(place) + sums[r]);
                }
              });
            });
}

void accumulate_dense(const MatrixView &matrix, Index begin, Index end, const double *factors,
                      Index outputs, double *sum) {
  for_tiles(matrix, begin, end,
            [=](const double *tile, Index i, Index height, Index j, Index depth) {
              for_output_runs(outputs, [&](auto zero, Index k) {
                using Run = decltype(zero);
                Run runs[kHeight];
#pragma GCC unroll 8
                for (Index r = 0; r < kHeight; ++r) {
                  runs[r] = r < height ? read_as<Run>(factors + (i + r) * outputs + k) : zero;
                }
                for (Index c = 0; c < depth; ++c) {
                  double *place = sum + (j + c) * outputs + k;
                  Run total = read_as<Run>(place);
#pragma GCC unroll 8
                  for (Index r = 0; r < kHeight; ++r) total += tile[r * kDepth + c] * runs[r];
                  store(place, total);
                }
              });
            });
}

}  // namespace vrs::VRS_ISA
