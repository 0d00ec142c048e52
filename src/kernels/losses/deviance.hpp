// The pieces that half deviances are made of. None is negative, and none cancels near a perfect
// fit.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

// log(y), also for a subnormal y. Finite at 0.
[[gnu::always_inline]] inline Pack log_of_label(Pack y) {
  const auto tiny = y < 0x1p-900;
  return log(tiny ? y * 0x1p100 : y) - (tiny ? splat(100 * (kLn2High + kLn2Low)) : Pack{});
}

// base (exp(u) - 1 - u), given grown = base exp(u). A base of 0 gives `grown`.
[[gnu::always_inline]] inline Pack above_tangent(Pack base, Pack grown, Pack u) {
  const auto close = (abs(u) < 0.35) & (base > 0);
  return close ? base * exp_remainder(u) : grown - base * (1.0 + u);
}

// excess - count log(ratio), for a mean that is both count + excess and count * ratio. The first
// form has the digits where the two are close, and the second elsewhere.
[[gnu::always_inline]] inline Pack count_deviance(Pack count, Pack excess, Pack ratio) {
  const Pack s = excess / (2.0 * count + excess);
  const Pack normal = at_most(at_least(ratio, splat(1e-300)), splat(1e300));
  return abs(s) < 0.17 ? excess * s - count * (twice_atanh(s) - 2.0 * s)
                       : excess - count * log(normal);
}

// The linear extension of a loss to margins outside [low, high], where it has the slopes -falling
// and rising.
[[gnu::always_inline]] inline Pack straight_tails(Pack z, double low, Pack falling, double high,
                                                  Pack rising) {
  return falling * at_least(low - z, Pack{}) + rising * at_least(z - high, Pack{});
}

}  // namespace vrs::VRS_ISA
