#include "certificate/certificate.hpp"

#include "algebra/vectors.hpp"
#include "certificate/estimate.hpp"
#include "certificate/newton_bound.hpp"

namespace vrs {

Certificate::Certificate(Problem &problem, Existence &existence, const Vector &start,
                         double strong_convexity)
    : problem_(problem),
      linear_(problem.linear()),
      built_in_(linear_ != nullptr && !linear_->loss().custom()),
      strong_convexity_(linear_ == nullptr ? strong_convexity : 0),
      start_size_(built_in_ ? 0 : largest_magnitude(start)),
      existence_(existence),
      slopes_(problem) {
  if (linear_ == nullptr) return;
  rounding_.emplace(*linear_);
  existence.prepare(*linear_);
  if (problem.penalty().limited())
    least_penalty_ = problem.penalty().value(problem.penalty().smallest_point(problem.dimension()));
}

bool Certificate::slopes_suffice() const {
  return problem_.penalty().free_count() == 0 && existence_.assured();
}

Bound Certificate::with_ceiling(const Snapshot &at, Bound bound) {
  if (!built_in_) return bound;
  bound.gap = std::fmin(bound.gap, ceiling(at));
  if (!existence_.assured()) return bound;
  bound.exactness = rounding_->exactness(at, bound.gap);
  return bound;
}

Bound Certificate::quick(const Snapshot &at, double target) {
  const Penalty &penalty = problem_.penalty();
  if (strong_convexity_ > 0) {
    const double gap = square(problem_.subgradient_norm(at)) / (2 * strong_convexity_);
    return {gap, gap};
  }
  if (!built_in_ && at.objective != 0 && !std::isnormal(square(at.objective))) underflowed_ = true;
  if (penalty.free_count() == penalty.count() && penalty.count() > 0) return with_ceiling(at, {});
  Bound bound = slopes_.quick(at, target);
  if (!slopes_suffice() || std::isnan(bound.gap)) bound.gap = kInfinity;
  return with_ceiling(at, bound);
}

Bound Certificate::blended(const Snapshot &at, const Vector &duals, double target) {
  if (!built_in_ || !slopes_suffice()) return {};
  return with_ceiling(at, {slopes_.blended(at, duals, target)});
}

Bound Certificate::careful(const Snapshot &at, double target, bool thorough,
                           const Operator &metric) {
  if (underflowed_) return {};
  if (!built_in_) {
    return estimate_gap(problem_, at, target, thorough, metric,
                        std::max(largest_magnitude(at.x), start_size_));
  }
  existence_.decide(*linear_, at);
  if (!existence_.assured()) return with_ceiling(at, {});
  if (!thorough && slopes_suffice() && slopes_.balances_cheaply(at))
    return with_ceiling(at, {slopes_.summed(at, target)});
  return with_ceiling(at, {newton_bound(*linear_, at, target, thorough, metric)});
}

bool Certificate::vanishing(const Snapshot &at, double first_objective) {
  // A callback's minimum is taken for 0 once the residuals have lost 11 digits.
  constexpr double kVanishedCallback = 1e-22;
  if (!built_in_) return std::abs(at.objective) <= kVanishedCallback * std::abs(first_objective);
  // While the question is open: a loss below the smallest weight has every row on its own side.
  const Responses &responses = linear_->responses();
  if (!existence_.assured())
    return at.loss < responses.smallest_weight / responses.total_weight / 2;
  return at.precise && at.objective <= kEpsilon * rounding_->null_loss();
}

}  // namespace vrs
