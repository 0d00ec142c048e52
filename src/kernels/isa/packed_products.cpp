// Products of a PackedBlock with vectors.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/simd.hpp"

namespace vrs::VRS_ISA {
namespace {

template <class Value>
void add_multiples(const WholeColumns<Value> &whole, Index rows, const double *w, double *out) {
  constexpr Index kAtOnce = 4;  // they share each load and store of `out`
  for (Index next = 0; next < whole.count;) {
    const Value *a[kAtOnce] = {whole.values, whole.values, whole.values, whole.values};
    double f[kAtOnce] = {};
    Index found = 0;
    for (; found < kAtOnce && next < whole.count; ++next) {
      a[found] = whole.values + next * rows;
      f[found] = w[whole.columns[next]];
      found += static_cast<Index>(f[found] != 0);
    }
    if (found == 0) return;
    Index i = 0;
    for (; i + kLanes <= rows; i += kLanes) {
      store(out + i, load(out + i) + f[0] * load(a[0] + i) + f[1] * load(a[1] + i) +
                         f[2] * load(a[2] + i) + f[3] * load(a[3] + i));
    }
    for (; i < rows; ++i)
      out[i] += f[0] * a[0][i] + f[1] * a[1][i] + f[2] * a[2][i] + f[3] * a[3][i];
  }
}

// Two accumulators a column hide the latency of the multiply-add.
template <int Count, class Value>
void add_dots(const Value *values, const std::int32_t *columns, Index rows, const double *factors,
              double *sum) {
  Pack even[Count] = {};
  Pack odd[Count] = {};
  Index i = 0;
  for (; i + 2 * kLanes <= rows; i += 2 * kLanes) {
    const Pack first = load(factors + i);
    const Pack second = load(factors + i + kLanes);
#pragma GCC unroll 4
    for (int c = 0; c < Count; ++c) {
      even[c] += first * load(values + c * rows + i);
      odd[c] += second * load(values + c * rows + i + kLanes);
    }
  }
#pragma GCC unroll 4
  for (int c = 0; c < Count; ++c) {
    double dot = total(even[c] + odd[c]);
    for (Index rest = i; rest < rows; ++rest) dot += factors[rest] * values[c * rows + rest];
    sum[columns[c]] += dot;
  }
}

template <class Value>
void add_dots(const WholeColumns<Value> &whole, Index rows, const double *factors, double *sum) {
  Index c = 0;
  for (; c + 4 <= whole.count; c += 4)
    add_dots<4>(whole.values + c * rows, whole.columns + c, rows, factors, sum);
  for (; c < whole.count; ++c)
    add_dots<1>(whole.values + c * rows, whole.columns + c, rows, factors, sum);
}

template <bool Ones>
void add_lines(const Slices &slices, const double *x, double *out) {
  static_assert(Slices::kLines == 4 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
  using Pair = double __attribute__((vector_size(16)));
  const std::uint16_t *lines = slices.lines;
  const std::uint16_t *places = slices.places;
  const double *values = slices.values;
  for (const Slices::Run *run = slices.runs; run != slices.runs + slices.run_count; ++run) {
    const Index length = run->length;
    for (Index left = run->lines; left > 0; left -= Slices::kLines, lines += Slices::kLines) {
      Pair low{};
      Pair high{};
      for (Index k = 0; k < length; ++k, places += Slices::kLines) {
        // Loads are the bottleneck, so one load fetches all four indices.
        const auto four = read_as<std::uint64_t>(places);
        const Pair first = {x[four & 0xFFFFU], x[(four & 0xFFFFFFFFU) >> 16U]};
        const Pair second = {x[(four >> 32U) & 0xFFFFU], x[four >> 48U]};
        if constexpr (Ones) {
          low += first;
          high += second;
        } else {
          low += first * read_as<Pair>(values);
          high += second * read_as<Pair>(values + 2);
          values += Slices::kLines;
        }
      }
      out[lines[0]] += low[0];
      if (left > 1) out[lines[1]] += low[1];
      if (left > 2) out[lines[2]] += high[0];
      if (left > 3) out[lines[3]] += high[1];
    }
  }
}

}  // namespace

void add_sliced(const Slices &slices, const double *x, double *out) {
  if (slices.values == nullptr) {
    add_lines<true>(slices, x, out);
  } else {
    add_lines<false>(slices, x, out);
  }
}

void multiply_packed(const PackedBlock &block, const double *w, double *out) {
  add_multiples(block.bytes, block.rows, w, out);
  add_multiples(block.floats, block.rows, w, out);
  add_multiples(block.doubles, block.rows, w, out);
  add_sliced(block.ones_by_row, w, out);
  add_sliced(block.others_by_row, w, out);
}

void accumulate_packed(const PackedBlock &block, const double *factors, double *sum) {
  add_dots(block.bytes, block.rows, factors, sum);
  add_dots(block.floats, block.rows, factors, sum);
  add_dots(block.doubles, block.rows, factors, sum);
  add_sliced(block.ones_by_column, factors, sum);
  add_sliced(block.others_by_column, factors, sum);
}

}  // namespace vrs::VRS_ISA
