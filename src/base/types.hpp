#pragma once

#include <cstdint>
#include <limits>

namespace vrs {

using Index = std::int64_t;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

inline constexpr Index round_up(Index count, Index unit) {
  return (count + unit - 1) / unit * unit;
}

// The kernels' exp takes lower arguments for this, which keeps products of its results normal.
inline constexpr double kLowestExponent = -500;

}  // namespace vrs
