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

// The kernels' exp clamps its argument to this, so products of its results are not subnormal.
inline constexpr double kLowestExponent = -500;

}  // namespace vrs
