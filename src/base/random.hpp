#pragma once

#include <cstdint>
#include <utility>

#include "base/types.hpp"

namespace vrs {

// SplitMix64. The standard distributions are avoided because their output differs by platform.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  std::uint64_t next() { return mix(state_ += kStride); }
  void skip(Index count) { state_ += static_cast<std::uint64_t>(count) * kStride; }

  // Uniform on [0, 1).
  double uniform() { return static_cast<double>(static_cast<Index>(next() >> 11U)) * 0x1p-53; }

  // Uniform on 0 .. count - 1. Rounding cannot reach count while that is below 2^53.
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }

  template <class T>
  void shuffle(T *items, Index count) {
    for (Index i = count - 1; i > 0; --i) std::swap(items[i], items[below(i + 1)]);
  }

 private:
  static constexpr std::uint64_t kStride = 0x9E3779B97F4A7C15U;

  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace vrs
