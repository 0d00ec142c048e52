// The special functions of inference. None calls lgamma(), which writes a global variable.
#pragma once

namespace vrs {

inline constexpr double kTwoPi = 6.283185307179586477;

// log Gamma(x) less Stirling's (x - 1/2) log x - x + log(2 pi) / 2, for x > 0. Differences of
// log Gamma that are written with it do not cancel.
double stirling_remainder(double x);

// The chance that Student's t is further from 0 than `statistic`. Infinite `df` gives the normal.
double two_sided_p_value(double statistic, double df);

}  // namespace vrs
