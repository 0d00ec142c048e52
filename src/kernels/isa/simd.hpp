// Vectors of the instruction set being built, and the elementary functions on them.
#pragma once

#include <cstdint>

#include "base/types.hpp"

namespace vrs::VRS_ISA {

// VRS_VECTOR_BYTES lets a test run the widest code's logic on a narrower machine.
#if defined(VRS_VECTOR_BYTES)
inline constexpr int kVectorBytes = VRS_VECTOR_BYTES;
#elif defined(__AVX512F__)
inline constexpr int kVectorBytes = 64;
#elif defined(__AVX2__)
inline constexpr int kVectorBytes = 32;
#else
inline constexpr int kVectorBytes = 16;
#endif
inline constexpr Index kLanes = kVectorBytes / 8;

using Pack = double __attribute__((vector_size(kVectorBytes)));
using Bits = std::uint64_t __attribute__((vector_size(kVectorBytes)));
using FloatPack = float __attribute__((vector_size(kVectorBytes)));
using HalfFloatPack = float __attribute__((vector_size(kVectorBytes / 2)));

template <class To, class From>
[[gnu::always_inline]] inline To read_as(const From *from) {
  To value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}
template <class Value, class To>
[[gnu::always_inline]] inline void store(To *to, Value value) {
  __builtin_memcpy(to, &value, sizeof value);
}
inline Pack load(const double *from) { return read_as<Pack>(from); }
inline Pack load(const float *from) {
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(__clang__) && !defined(VRS_VECTOR_BYTES)
  return __builtin_ia32_cvtps2pd256(read_as<HalfFloatPack>(from));  // GCC splits the generic form
#else
  return __builtin_convertvector(read_as<HalfFloatPack>(from), Pack);
#endif
}

inline Pack load(const std::uint8_t *from) {
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(__clang__) && !defined(VRS_VECTOR_BYTES)
  using Words = int __attribute__((vector_size(16)));
  using Bytes = char __attribute__((vector_size(16)));
  const Words four = {read_as<int>(from)};  // GCC converts the generic form one by one
  return __builtin_ia32_cvtdq2pd256(__builtin_ia32_pmovzxbd128(read_as<Bytes>(&four)));
#else
  using Bytes = std::uint8_t __attribute__((vector_size(kLanes)));
  using Words = std::int32_t __attribute__((vector_size(4 * kLanes)));
  return __builtin_convertvector(__builtin_convertvector(read_as<Bytes>(from), Words), Pack);
#endif
}

inline Pack splat(double value) { return value - Pack{}; }
inline Bits bits_of(Pack value) { return read_as<Bits>(&value); }
inline Pack from_bits(Bits value) { return read_as<Pack>(&value); }
inline Pack abs(Pack x) { return from_bits(bits_of(x) & 0x7FFFFFFFFFFFFFFFU); }
inline double abs(double x) { return __builtin_fabs(x); }

// Both pass on a NaN in `x`, so that a bad margin never looks like a good one.
template <class T>
T at_least(T x, T floor) {
  return x < floor ? floor : x;
}
template <class T>
T at_most(T x, T ceiling) {
  return x > ceiling ? ceiling : x;
}

inline double total(Pack x) {
  double sum = x[0] + x[1];
  for (int lane = 2; lane < kLanes; lane += 2) sum += x[lane] + x[lane + 1];
  return sum;
}

// Calls work(zero, k) for runs of outputs from k, each as wide as the type of `zero`.
template <class Work>
[[gnu::always_inline]] inline void for_output_runs(Index outputs, const Work &work) {
  Index k = 0;
  for (; k + kLanes <= outputs; k += kLanes) work(Pack{}, k);
  if constexpr (kLanes > 4) {
    using Four = double __attribute__((vector_size(32)));
    for (; k + 4 <= outputs; k += 4) work(Four{}, k);
  }
  if constexpr (kLanes > 2) {
    using Two = double __attribute__((vector_size(16)));
    for (; k + 2 <= outputs; k += 2) work(Two{}, k);
  }
  if (k < outputs) work(0.0, k);
}

inline double sum_of(const double *values, Index count) {
  Pack packed{};
  double sum = 0;
  Index k = 0;
  for (; k + kLanes <= count; k += kLanes) packed += load(values + k);
  for (; k < count; ++k) sum += values[k];
  return sum + total(packed);
}

inline constexpr double kLn2High = 0x1.62e42fee00000p-1;
inline constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
inline constexpr double kRounder =
    0x1.8p52;  // adding it leaves the nearest integer in the low bits

// exp(r) - 1 - r for |r| <= 0.35, from the Taylor series to degree 13.
template <class T>
[[gnu::always_inline]] inline T exp_remainder(T r) {
  const T r2 = r * r;
  const T r4 = r2 * r2;
  const T low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const T middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const T high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  return r2 * (low + r4 * (middle + r4 * high));
}

template <class T, class Integer>
[[gnu::always_inline]] inline T exp_as(T x) {
  const T clamped = at_most(at_least(x, T{} + kLowestExponent), T{} + 710);
  const T shifted = clamped * 0x1.71547652b82fep0 + kRounder;
  const T k = shifted - kRounder;
  const T r = (clamped - k * kLn2High) - k * kLn2Low;
  const Integer power = (read_as<Integer>(&shifted) + 1023U) << 52U;
  return ((1.0 + r) + exp_remainder(r)) * read_as<T>(&power);
}
[[gnu::always_inline]] inline Pack exp(Pack x) { return exp_as<Pack, Bits>(x); }
[[gnu::always_inline]] inline double exp(double x) { return exp_as<double, std::uint64_t>(x); }

inline void exponentiate(double *values, Index count) {
  Index k = 0;
  for (; k + kLanes <= count; k += kLanes) store(values + k, exp(load(values + k)));
  for (; k < count; ++k) values[k] = exp(values[k]);
}

// log((1 + s) / (1 - s)) for |s| <= 0.172.
[[gnu::always_inline]] inline Pack twice_atanh(Pack s) {
  const Pack q = s * s;
  const Pack q2 = q * q;
  const Pack q4 = q2 * q2;
  const Pack low = (2.0 + q * (2.0 / 3)) + q2 * (2.0 / 5 + q * (2.0 / 7));
  const Pack high = (2.0 / 9 + q * (2.0 / 11)) + q2 * (2.0 / 13 + q * (2.0 / 15));
  return s * (low + q4 * (high + q4 * (2.0 / 17 + q * (2.0 / 19))));
}

// log(1 + e) for e in [0, 1].
[[gnu::always_inline]] inline Pack log1p_unit(Pack e) {
  const Pack halved = e > 0.4142 ? splat(1) : Pack{};
  return twice_atanh((e - halved) / (e + 2.0 + halved)) + halved * (kLn2High + kLn2Low);
}

// log(x) for positive normal x.
inline Pack log(Pack x) {
  const Bits exponent = (bits_of(x) + (0x3FF0000000000000U - 0x3FE6A09E667F3BCDU)) >> 52U;
  const Pack mantissa = from_bits(bits_of(x) - ((exponent - 1023U) << 52U));
  const Pack k = from_bits(exponent + bits_of(splat(kRounder))) - (kRounder + 1023);
  return k * kLn2High + (twice_atanh((mantissa - 1.0) / (mantissa + 1.0)) + k * kLn2Low);
}

// log(1 + x) for x >= 0.
inline Pack log1p(Pack x) { return x < 1 ? log1p_unit(x) : log(1.0 + x); }

// The sum is compensated (Kahan), since a loss is compared to its last digits.
inline double sum_log1p(const double *values, const double *weights, Index count) {
  Pack sum{};
  Pack excess{};
  const auto add = [&](Pack weight, Pack value) {
    const Pack term = weight * log1p(value) - excess;
    const Pack next = sum + term;
    excess = (next - sum) - term;
    sum = next;
  };
  Index k = 0;
  for (; k + kLanes <= count; k += kLanes) add(load(weights + k), load(values + k));
  Pack weight{};
  Pack value{};
  for (Index lane = 0; k + lane < count; ++lane) {
    weight[lane] = weights[k + lane];
    value[lane] = values[k + lane];
  }
  add(weight, value);
  return total(sum - excess);
}

}  // namespace vrs::VRS_ISA
