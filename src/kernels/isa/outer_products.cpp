// Sums of weighted outer products of rows: scattered for short sparse rows, tiled otherwise.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/rows.hpp"

namespace vrs::VRS_ISA {
namespace {

constexpr Index kRowsAhead = 4;

// Two matrix rows at a time share each load of an index and a value.
template <class Rows>
void scatter_row(const Rows &rows, const typename Rows::Row row, double factor,
                 const ScatterTarget &target) {
  const Index stride = target.stride;
  const Index base = rows.matrix.index_base;
  const bool to_the_end = target.end_row > rows.matrix.cols;
  const Index end = to_the_end ? row.size : first_entry_from(row, target.end_row + base);
  const Index constant = rows.matrix.cols + base;
  double *origin = rows.by_column(target.out, stride + 1);
  Index a = target.first_row == 0 ? 0 : first_entry_from(row, target.first_row + base);
  for (; a + 2 <= end; a += 2) {
    double *upper = origin + row.column(a) * stride;
    double *lower = origin + row.column(a + 1) * stride;
    const double upper_factor = factor * row.value(a);
    const double lower_factor = factor * row.value(a + 1);
    upper[row.column(a)] += upper_factor * row.value(a);
    for (Index b = a + 1; b < row.size; ++b) {
      const Index column = row.column(b);
      const double value = row.value(b);
      upper[column] += upper_factor * value;
      lower[column] += lower_factor * value;
    }
    upper[constant] += upper_factor;
    lower[constant] += lower_factor;
  }
  if (a < end) {
    double *last = origin + row.column(a) * stride;
    const double last_factor = factor * row.value(a);
    for (Index b = a; b < row.size; ++b) last[row.column(b)] += last_factor * row.value(b);
    last[constant] += last_factor;
  }
  if (to_the_end) origin[constant * stride + constant] += factor;
}

inline void store_as(double *to, Pack value) { store(to, value); }
inline void store_as(float *to, Pack value) {
  store(to, __builtin_convertvector(value, HalfFloatPack));
}

template <class T>
void pack(const MatrixView &matrix, const PanelRequest &request, T *panel) {
  with_rows(matrix, [&](auto rows) {
    const double *centre = request.centre;
    const Index cols = matrix.cols;
    for (Index r = 0; r < request.count; ++r) {
      if (r + kRowsAhead < request.count) rows.prefetch(request.rows[r + kRowsAhead]);
      const auto row = rows[request.rows[r]];
      const double factor = request.factors[r];
      T *out = panel + r * request.stride;
      Index k = 0;
      if constexpr (decltype(rows)::kDense) {
        for (; k + kLanes <= cols; k += kLanes) {
          store_as(out + k, (load(row.values + k) - load(centre + k)) * factor);
        }
      } else {
        // The last vector overruns into padding, which `centre` has too.
        for (Index j = 0; j < cols; j += kLanes) store_as(out + j, load(centre + j) * -factor);
      }
      T *places = rows.by_column(out);
      const double *centres = rows.by_column(centre);
      for (; k < row.size; ++k) {
        const Index column = row.column(k);
        places[column] = static_cast<T>((row.value(k) - centres[column]) * factor);
      }
      out[cols] = static_cast<T>(factor);
    }
  });
}

inline void add_to(double *out, double factor, const Pack &sum) {
  store(out, load(out) + factor * sum);
}
inline void add_to(double *out, double factor, const FloatPack &sum) {
  float values[2 * kLanes];
  store(values, sum);
  add_to(out, factor, load(values));
  add_to(out + kLanes, factor, load(values + kLanes));
}

// Twelve accumulators fill the sixteen vector registers of AVX2. Reading the panel where it lies
// spares the repacking that dominates a general matrix product at these sizes.
template <class T, class Wide>
void rank_update(const T *panel, const RankUpdate &update) {
  constexpr Index kWidth = kVectorBytes / sizeof(T);
  constexpr int kHeight = 6;
  const Index stride = update.panel_stride;
  for (Index j = 2 * kWidth * update.part; j < update.size; j += 2 * kWidth * update.parts) {
    for (Index i = 0; i < at_most(j + 2 * kWidth, update.size); i += kHeight) {
      double *out = update.out + i * update.out_stride + j;
      Wide left[kHeight] = {};
      Wide right[kHeight] = {};
      for (int t = 0; t < kHeight; ++t) {
        __builtin_prefetch(out + t * update.out_stride);
        __builtin_prefetch(out + t * update.out_stride + 2 * kWidth - 1);
      }
      const T *line = panel;
      for (Index r = 0; r < update.depth; ++r, line += stride) {
        const auto a = read_as<Wide>(line + j);
        const auto b = read_as<Wide>(line + j + kWidth);
#pragma GCC unroll 6
        for (int t = 0; t < kHeight; ++t) {
          left[t] += line[i + t] * a;
          right[t] += line[i + t] * b;
        }
      }
#pragma GCC unroll 6
      for (int t = 0; t < kHeight; ++t) {
        add_to(out + t * update.out_stride, update.factor, Wide(left[t]));
        add_to(out + t * update.out_stride + kWidth, update.factor, Wide(right[t]));
      }
    }
  }
}

}  // namespace

void scatter_outer(const MatrixView &matrix, const Index *list, const double *factors, Index count,
                   const ScatterTarget &target) {
  with_rows(matrix, [=](auto rows) {
    for (Index r = 0; r < count; ++r) {
      if (r + kRowsAhead < count) rows.prefetch(list[r + kRowsAhead]);
      scatter_row(rows, rows[list[r]], factors[r], target);
    }
  });
}

void pack_floats(const MatrixView &matrix, const PanelRequest &request, float *out) {
  pack(matrix, request, out);
}

void pack_doubles(const MatrixView &matrix, const PanelRequest &request, double *out) {
  pack(matrix, request, out);
}

void pack_columns(const MatrixView &matrix, Index begin, Index end, const double *scales,
                  double *out, Index stride) {
  with_rows(matrix, [=](auto rows) {
    const Index base = decltype(rows)::kDense ? 0 : matrix.index_base;
    for (Index i = 0; i < matrix.rows; ++i) {
      const auto row = rows[i];
      Index k = begin;
      if constexpr (!decltype(rows)::kDense) {
        for (Index j = begin; j < end; ++j) out[(j - begin) * stride + i] = 0;
        k = first_entry_from(row, begin + base);
      }
      for (; k < row.size && row.column(k) - base < end; ++k) {
        const Index j = row.column(k) - base;
        out[(j - begin) * stride + i] = row.value(k) * (scales != nullptr ? scales[j] : 1);
      }
    }
  });
}

void rank_update_floats(const float *panel, const RankUpdate &update) {
  rank_update<float, FloatPack>(panel, update);
}

void rank_update_doubles(const double *panel, const RankUpdate &update) {
  rank_update<double, Pack>(panel, update);
}

}  // namespace vrs::VRS_ISA
