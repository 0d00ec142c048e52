// Stochastic steps that cost O(non-zeros of the row). kernels.hpp gives the form of each iterate.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/rows.hpp"

namespace vrs::VRS_ISA {
namespace {

using Pair = double __attribute__((vector_size(16)));

// Both vectors are interleaved, so one load and one cache line serve two dot products.
template <class Row>
[[gnu::always_inline]] inline Pair paired_dot(const Row &row, const double *pairs) {
  const auto term = [&](Index k) {
    return row.value(k) * read_as<Pair>(pairs + 2 * row.column(k));
  };
  Pair a{};
  Pair b{};
  Pair c{};
  Pair d{};
  Index k = 0;
  for (; k + 4 <= row.size; k += 4) {
    a += term(k);
    b += term(k + 1);
    c += term(k + 2);
    d += term(k + 3);
  }
  for (; k < row.size; ++k) d += term(k);
  return (a + b) + (c + d);
}

template <class Row>
[[gnu::always_inline]] inline void paired_add(const Row &row, Pair factors, double *pairs) {
#pragma GCC unroll 2
  for (Index k = 0; k < row.size; ++k) {
    double *place = pairs + 2 * row.column(k);
    store(place, read_as<Pair>(place) + row.value(k) * factors);
  }
}

}  // namespace

Index svrg_steps(const RowTerms &terms, const Index *list, Index count, LazyIterate &iterate,
                 StepStatistics *statistics) {
  return with_rows(terms.matrix, [&](auto rows) {
    LazyIterate x = iterate;
    double *pairs = rows.by_column(x.pairs, 2);
    const double intercept_step = x.has_intercept ? x.step : 0;
    Index at = 0;
    for (; at < count && abs(x.scale * x.decay) >= kSmallestScale; ++at) {
      prefetch_ahead(rows, list, at, count, x.start_margins, x.start_slopes, terms.targets);
      const Index i = list[at];
      const auto row = rows[i];
      const Pair dots = paired_dot(row, pairs);
      const double move = x.scale * dots[0] + x.drift * dots[1] + x.intercept_move;
      x.scale *= x.decay;
      x.drift = x.drift * x.decay - x.step;
      const double gain = -x.step / x.scale;
      const double weight = terms.term_weights != nullptr ? terms.term_weights[i] : 1;
      const Slope slope = terms.slope(x.start_margins[i] + move, terms.targets[i], terms.parameter);
      const double change = weight > 0 ? weight * slope.first - x.start_slopes[i] : 0;
      paired_add(row, Pair{gain * change, 0}, pairs);
      x.intercept_move -= intercept_step * (change + x.intercept_direction);
      if (statistics == nullptr) continue;
      statistics->alignment += change * move;
      statistics->variation += change * change * (statistics->row_squares[i] + x.has_intercept);
      if (statistics->tail_weights == nullptr) continue;
      row_add<decltype(rows)>(row, -x.step * change * statistics->tail_weights[at],
                              rows.by_column(statistics->tail));
      statistics->intercept_sum += x.intercept_move;
    }
    iterate = x;
    return at;
  });
}

Index sarah_steps(const RowTerms &terms, const Index *list, Index count, LazyIterate &iterate) {
  return with_rows(terms.matrix, [&](auto rows) {
    LazyIterate x = iterate;
    double *pairs = rows.by_column(x.pairs, 2);
    Index at = 0;
    for (; at < count && abs(x.scale * x.decay) >= kSmallestScale; ++at) {
      prefetch_ahead(rows, list, at, count, x.start_margins, terms.targets);
      const Index i = list[at];
      const auto row = rows[i];
      const Pair dots = paired_dot(row, pairs);
      const double margin = x.start_margins[i] + x.intercept_move + dots[0] + x.drift * dots[1];
      const double earlier = margin + x.step * (x.scale * dots[1] + x.intercept_direction);
      x.scale *= x.decay;
      const double gain = 1 / x.scale;
      const double weight = terms.term_weights != nullptr ? terms.term_weights[i] : 1;
      const double difference = terms.slope(margin, terms.targets[i], terms.parameter).first -
                                terms.slope(earlier, terms.targets[i], terms.parameter).first;
      const double change = weight > 0 ? weight * difference : 0;
      paired_add(row, Pair{-x.drift * gain, gain} * change, pairs);
      x.drift = x.drift_per_scale != 0 ? x.drift_per_scale * x.scale : x.drift - x.step * x.scale;
      if (x.has_intercept) x.intercept_direction += change;
      x.intercept_move -= x.step * x.intercept_direction;
    }
    iterate = x;
    return at;
  });
}

}  // namespace vrs::VRS_ISA
