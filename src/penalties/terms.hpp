// The non-smooth part of a penalty is a sum of terms h_j(x_j), each convex and piecewise linear.
// A term is a small inline type with the members of AbsoluteTerm, which describes them. Everywhere
// `gradient` is that of the smooth part of the objective, ridge included.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/types.hpp"

namespace vrs {

// An interval on which a term is linear, and its slope there.
struct Piece {
  double slope = 0;
  double lower = -kInfinity;
  double upper = kInfinity;

  [[nodiscard]] bool held() const { return lower == upper; }
};

// A penalty at a step along a line: its change, and its first two derivatives.
struct PenaltyOnLine {
  double change = 0;
  double slope = 0;
  double curvature = 0;
};

// weight * |x|, the term of the lasso. The weight may be 0.
struct AbsoluteTerm {
  double weight;

  [[nodiscard]] double value(double x) const { return weight * std::abs(x); }

  // value(to) - value(from), without the rounding error of either.
  [[nodiscard]] double change(double from, double to) const {
    return weight * (std::abs(to) - std::abs(from));
  }

  // The u that minimises value(u) + (u - x)^2 / (2 step).
  [[nodiscard]] double prox(double x, double step) const {
    return x - std::clamp(x, -step * weight, step * weight);
  }

  [[nodiscard]] bool at_kink(double x) const { return x == 0 && weight > 0; }

  // Whether a move starts on the kink, ends on it or passes it.
  [[nodiscard]] bool meets_kink(double from, double to) const {
    return from * to <= 0 && weight > 0;
  }

  // The linear piece that a descent step from x enters; the kink alone if x is optimal there.
  [[nodiscard]] Piece piece(double x, double gradient) const {
    if (weight == 0) return {};
    if (x == 0 && std::abs(gradient) <= weight) return {0, 0, 0};
    return (x != 0 ? x : -gradient) > 0 ? Piece{weight, 0, kInfinity}
                                        : Piece{-weight, -kInfinity, 0};
  }

  // The slope at x, for a path that arrives there from `from`.
  [[nodiscard]] double slope(double x, double from) const {
    return std::copysign(weight, x != 0 ? x : from);
  }

  // The smallest subgradient of the objective.
  [[nodiscard]] double subgradient(double x, double gradient) const {
    return x != 0 ? gradient + std::copysign(weight, x) : prox(gradient, 1);
  }

  // |gradient| / weight, the dual norm. Without a ridge, dual feasibility needs it to be at most 1,
  // so a dual point with a larger "pull" is divided by it.
  [[nodiscard]] double pull(double gradient) const { return std::abs(gradient) / weight; }

  // The pull on the sides where no limit is active, if the gradient may be off by `uncertainty`.
  [[nodiscard]] double strain(double /*x*/, double gradient, double uncertainty) const {
    return pull(std::abs(gradient) + uncertainty);
  }

  // On a kink: above 1 exactly if the optimality condition fails. It ranks working-set candidates.
  [[nodiscard]] double urge(double /*x*/, double gradient) const { return pull(gradient); }

  // Whether x is off the kink or has a pull of at least `share`. Free of branches; true for NaN.
  [[nodiscard]] Index contested(double x, double gradient, double share) const {
    return Index{std::abs(x) > 0} | Index{!(std::abs(gradient) < share * weight)};
  }

  // R(x) + R*(-g) + g x, for R = l2 x^2 / 2 + value(x) with l2 > 0, and g = gradient - l2 x.
  [[nodiscard]] double fenchel_gap(double x, double gradient, double l2) const {
    const double absorbed = std::clamp(l2 * x - gradient, -weight, weight);
    const double rest = gradient + absorbed;
    return rest * rest / (2 * l2) + (value(x) - absorbed * x);
  }

  // The same with no ridge, for a gradient whose pull is at most 1.
  [[nodiscard]] double fenchel_gap(double x, double gradient) const {
    return value(x) + gradient * x;
  }
};

// The same with bounds on x, each of which is one more kink. No x is ever outside them.
struct LimitedTerm : AbsoluteTerm {
  double lower;
  double upper;

  [[nodiscard]] double prox(double x, double step) const {
    return std::clamp(AbsoluteTerm::prox(x, step), lower, upper);
  }

  [[nodiscard]] bool at_kink(double x) const { return at_limit(x) || AbsoluteTerm::at_kink(x); }

  [[nodiscard]] bool meets_kink(double from, double to) const {
    return at_limit(from) || at_limit(to) || AbsoluteTerm::meets_kink(from, to);
  }

  [[nodiscard]] Piece piece(double x, double gradient) const {
    if (at_kink(x) && !(push(x, gradient) > 0)) return {0, x, x};
    const Piece free = AbsoluteTerm::piece(x, gradient);
    return {free.slope, std::max(free.lower, lower), std::min(free.upper, upper)};
  }

  [[nodiscard]] double subgradient(double x, double gradient) const {
    return push(x, gradient) <= 0 ? 0 : AbsoluteTerm::subgradient(x, gradient);
  }

  // At an active limit, a gradient of the multiplier's sign is dual feasible at any size.
  [[nodiscard]] double strain(double x, double gradient, double uncertainty) const {
    return pull(std::max(
        {x > lower ? gradient + uncertainty : 0, x < upper ? uncertainty - gradient : 0, 0.0}));
  }

  [[nodiscard]] double urge(double x, double gradient) const {
    const double excess = push(x, gradient) / (weight > 0 ? weight : 1);
    return 1 + (excess > 0 ? std::max(excess, kEpsilon) : excess);
  }

  [[nodiscard]] Index contested(double x, double gradient, double share) const {
    return Index{x != 0 || !at_kink(x) || !(urge(x, gradient) < share)};
  }

  [[nodiscard]] double fenchel_gap(double x, double gradient, double l2) const {
    const double best = prox(x - gradient / l2, 1 / l2);
    return (gradient - l2 * (x - best) / 2) * (x - best) + change(best, x);
  }

  // For a gradient whose strain is at most 1.
  [[nodiscard]] double fenchel_gap(double x, double gradient) const {
    const double best = std::clamp(0.0, lower, upper);
    return std::max(change(best, x) + gradient * (x - best), 0.0);
  }

 private:
  [[nodiscard]] bool at_limit(double x) const { return x <= lower || x >= upper; }

  // The steepest rate of descent in a feasible direction. It propagates a NaN.
  [[nodiscard]] double push(double x, double gradient) const {
    const double up = x < upper ? -gradient - (x >= 0 ? weight : -weight) : -kInfinity;
    const double down = x > lower ? gradient + (x > 0 ? weight : -weight) : -kInfinity;
    return std::max(up, down) + 0 * gradient;
  }
};

// The terms of a penalty, by coordinate. Those from `count` on are the intercepts', and vanish.
struct LassoTerms {
  double strength;
  const double *factors;  // null: all 1
  Index count;

  AbsoluteTerm operator[](Index j) const {
    return {j >= count ? 0 : factors != nullptr ? strength * factors[j] : strength};
  }
};

struct LimitedTerms {
  LassoTerms lasso;
  const double *lower;
  const double *upper;

  LimitedTerm operator[](Index j) const {
    if (j >= lasso.count) return {{0}, -kInfinity, kInfinity};
    return {lasso[j], lower[j], upper[j]};
  }
};

}  // namespace vrs
