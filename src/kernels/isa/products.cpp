// Products of a block of rows with vectors: the two halves of a snapshot pass, and their relatives.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/rows.hpp"

namespace vrs::VRS_ISA {
namespace {

using Pair = double __attribute__((vector_size(16)));

// Four dense rows at a time share each load of w and of the sum.
template <class Rows>
void multiply_four(const Rows &rows, Index i, const double *w, double *out) {
  const auto a = rows[i];
  const auto b = rows[i + 1];
  const auto c = rows[i + 2];
  const auto d = rows[i + 3];
  Pack sums[4] = {};
  Index k = 0;
  for (; k + kLanes <= a.size; k += kLanes) {
    const Pack part = load(w + k);
    sums[0] += load(a.values + k) * part;
    sums[1] += load(b.values + k) * part;
    sums[2] += load(c.values + k) * part;
    sums[3] += load(d.values + k) * part;
  }
  Pair low = {total(sums[0]), total(sums[1])};
  Pair high = {total(sums[2]), total(sums[3])};
  for (; k < a.size; ++k) {
    low += Pair{a.value(k), b.value(k)} * w[k];
    high += Pair{c.value(k), d.value(k)} * w[k];
  }
  store(out, low);
  store(out + 2, high);
}

// The block is in cache by now, so the memory bus is free to prefetch the rows `ahead`.
template <class Rows, class Transform>
void accumulate_four(const Rows &rows, Index i, Index ahead, const double *factors, double *sum,
                     Transform f) {
  const auto a = rows[i];
  const auto b = rows[i + 1];
  const auto c = rows[i + 2];
  const auto d = rows[i + 3];
  const double fa = factors[0];
  const double fb = factors[1];
  const double fc = factors[2];
  const double fd = factors[3];
  Index k = 0;
  const auto *next = rows[i + ahead].values;
  for (; k + kLanes <= a.size; k += kLanes) {
    for (Index at = 0; at < 4 * kLanes; at += 64 / sizeof *next)
      __builtin_prefetch(next + 4 * k + at, 0, 2);
    const Pack part = fa * f(load(a.values + k)) + fb * f(load(b.values + k)) +
                      fc * f(load(c.values + k)) + fd * f(load(d.values + k));
    store(sum + k, load(sum + k) + part);
  }
  for (; k < a.size; ++k) {
    sum[k] += fa * f(a.value(k)) + fb * f(b.value(k)) + fc * f(c.value(k)) + fd * f(d.value(k));
  }
}

template <class Row>
void multiply_outputs(const Row &row, const double *w, Index outputs, double *out) {
  for_output_runs(outputs, [&](auto even, Index k) {
    using Run = decltype(even);
    Run odd{};
    Index e = 0;
    for (; e + 2 <= row.size; e += 2) {
      even += row.value(e) * read_as<Run>(w + row.column(e) * outputs + k);
      odd += row.value(e + 1) * read_as<Run>(w + row.column(e + 1) * outputs + k);
    }
    if (e < row.size) even += row.value(e) * read_as<Run>(w + row.column(e) * outputs + k);
    store(out + k, even + odd);
  });
}

template <class Row, class Transform>
void accumulate_outputs(const Row row, const double *factors, Index outputs, double *sum,
                        Transform f) {
  for_output_runs(outputs, [&](auto zero, Index k) {
    using Run = decltype(zero);
    const Run run = read_as<Run>(factors + k);
    for (Index e = 0; e < row.size; ++e) {
      double *place = sum + row.column(e) * outputs + k;
      store(place, read_as<Run>(place) + f(row.value(e)) * run);
    }
  });
}

struct Same {
  template <class T>
  T operator()(T x) const {
    return x;
  }
};
struct Square {
  template <class T>
  T operator()(T x) const {
    return x * x;
  }
};

struct Magnitude {
  template <class T>
  T operator()(T x) const {
    return abs(x);
  }
};

template <class Work>
[[gnu::always_inline]] inline void for_rows(Index from, Index count, const std::uint16_t *order,
                                            const Work &work) {
  for (Index r = from; r < count; ++r) work(order != nullptr ? order[r] : r);
}

template <class Transform>
void accumulate_through(const MatrixView &matrix, Index begin, Index end, const double *factors,
                        Index outputs, double *sum) {
  with_rows(matrix, [=](auto rows) {
    double *shifted = rows.by_column(sum, outputs);
    Index i = begin;
    if constexpr (decltype(rows)::kDense) {
      for (; outputs == 1 && i + 4 <= end; i += 4)
        accumulate_four(rows, i, end - begin, factors + (i - begin), sum, Transform{});
    }
    for (; i < end; ++i)
      accumulate_outputs(rows[i], factors + (i - begin) * outputs, outputs, shifted, Transform{});
  });
}

}  // namespace

void multiply(const MatrixView &matrix, Index begin, Index end, const std::uint16_t *order,
              const double *w, Index outputs, double *out) {
  if (outputs > 1 && matrix.offsets == nullptr) {
    multiply_dense(matrix, begin, end, w, outputs, out);
    return;
  }
  with_rows(matrix, [=](auto rows) {
    using Rows = decltype(rows);
    const double *shifted = rows.by_column(w, outputs);
    const Index count = end - begin;
    Index done = 0;
    if constexpr (Rows::kDense) {
      for (; done + 4 <= count; done += 4) multiply_four(rows, begin + done, w, out + done);
    } else if (outputs > 1) {
      for_rows(0, count, order, [&](Index r) {
        multiply_outputs(rows[begin + r], shifted, outputs, out + r * outputs);
      });
      return;
    }
    for_rows(done, count, order,
             [&](Index r) { out[r] = row_dot<Rows>(rows[begin + r], shifted); });
  });
}

void accumulate(const MatrixView &matrix, Index begin, Index end, const std::uint16_t *order,
                const double *factors, Index outputs, double *sum) {
  if (outputs > 1 && matrix.offsets == nullptr) {
    accumulate_dense(matrix, begin, end, factors, outputs, sum);
    return;
  }
  with_rows(matrix, [=](auto rows) {
    using Rows = decltype(rows);
    double *shifted = rows.by_column(sum, outputs);
    const Index count = end - begin;
    Index done = 0;
    if constexpr (Rows::kDense) {
      for (; done + 4 <= count; done += 4)
        accumulate_four(rows, begin + done, count, factors + done, sum, Same{});
    } else if (outputs > 1) {
      for_rows(0, count, order, [&](Index r) {
        accumulate_outputs(rows[begin + r], factors + r * outputs, outputs, shifted, Same{});
      });
      return;
    }
    for_rows(done, count, order,
             [&](Index r) { row_add<Rows>(rows[begin + r], factors[r], shifted); });
  });
}

void accumulate_mapped(const MatrixView &matrix, Index begin, Index end, EntryMap map,
                       const double *factors, Index outputs, double *sum) {
  if (matrix.ones) {
    accumulate(matrix, begin, end, nullptr, factors, outputs, sum);
  } else if (map == EntryMap::kSquare) {
    accumulate_through<Square>(matrix, begin, end, factors, outputs, sum);
  } else {
    accumulate_through<Magnitude>(matrix, begin, end, factors, outputs, sum);
  }
}

void row_squares(const MatrixView &matrix, Index begin, Index end, const double *scales,
                 double *out) {
  with_rows(matrix, [=](auto rows) {
    for (Index i = begin; i < end; ++i) {
      const auto row = rows[i];
      if (scales != nullptr) {
        double sum = 0;
        for (Index k = 0; k < row.size; ++k)
          sum += Square{}(row.value(k)) * rows.by_column(scales)[row.column(k)];
        out[i - begin] = sum;
      } else if constexpr (decltype(rows)::kOnes) {
        out[i - begin] = static_cast<double>(row.size);
      } else {
        Pack packed{};
        Index k = 0;
        for (; k + kLanes <= row.size; k += kLanes) packed += Square{}(load(row.values + k));
        double sum = total(packed);
        for (; k < row.size; ++k) sum += Square{}(row.value(k));
        out[i - begin] = sum;
      }
    }
  });
}

Index select(const MatrixView &matrix, Index begin, Index end, const std::int32_t *slots,
             Entry *out) {
  return with_rows(matrix, [=](auto rows) {
    const std::int32_t *shifted = rows.by_column(slots);
    Index count = 0;
    for (Index i = begin; i < end; ++i) {
      const auto row = rows[i];
      // Finding the few wanted entries first spares the others' values and stores.
      constexpr Index kRun = 256;
      for (Index start = 0; start < row.size; start += kRun) {
        std::int32_t found[kRun + 1];
        Index wanted = 0;
        const Index stop = at_most(start + kRun, row.size);
#pragma GCC unroll 4
        for (Index k = start; k < stop; ++k) {
          found[wanted] = static_cast<std::int32_t>(k);
          wanted += static_cast<Index>(shifted[row.column(k)] >= 0);
        }
        for (Index f = 0; f < wanted; ++f) {
          const double value = row.value(found[f]);
          out[count] = {static_cast<std::int32_t>(i - begin), shifted[row.column(found[f])], value};
          count += static_cast<Index>(value != 0);
        }
      }
    }
    return count;
  });
}

}  // namespace vrs::VRS_ISA
