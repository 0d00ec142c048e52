#pragma once

#include <optional>

#include "certificate/existence.hpp"
#include "certificate/rounding.hpp"
#include "certificate/slope_bound.hpp"

namespace vrs {

// Chooses among the bounds, for one problem under one penalty. Any of its functions may turn on the
// problem's precise passes; a snapshot that was evaluated without them must then be evaluated
// again.
class Certificate {
 public:
  // `strong_convexity` is what the caller vouches for in a finite sum; 0 if nothing.
  Certificate(Problem &problem, Existence &existence, const Vector &start, double strong_convexity);

  // False where the bounds are called estimates: with no penalty, or with a callback.
  [[nodiscard]] bool proves() const { return built_in_ && !problem_.penalty().absent(); }
  [[nodiscard]] const Existence &existence() const { return existence_; }
  // Null for a finite sum.
  Rounding *rounding() { return rounding_ ? &*rounding_ : nullptr; }

  // Reads no row of the matrix.
  Bound quick(const Snapshot &at, double target);
  // From an engine's dual numbers; see SlopeBound::blended.
  Bound blended(const Snapshot &at, const Vector &duals, double target);
  // Costs passes; see newton_bound().
  Bound careful(const Snapshot &at, double target, bool thorough, const Operator &metric);

  // No built-in loss is negative, so this much of F bounds the excess before any work is done.
  // While it is open whether there is a minimum, it must not be small enough to end the fit.
  [[nodiscard]] double ceiling(const Snapshot &at) const {
    return std::abs(at.objective - (existence_.assured() ? least_penalty_ : 0));
  }
  // Whether F has fallen so far that its infimum may be 0, which no relative gap would show.
  bool vanishing(const Snapshot &at, double first_objective);

 private:
  // Whether the bounds that shift only the intercepts are true bounds.
  [[nodiscard]] bool slopes_suffice() const;
  Bound with_ceiling(const Snapshot &at, Bound bound);

  Problem &problem_;
  LinearProblem *linear_;
  bool built_in_;
  // A callback's loss has fallen so far that squares vanish, and with them any estimate. One that
  // has a minimum of 0 is found exact long before.
  bool underflowed_ = false;
  double strong_convexity_;
  double start_size_;
  double least_penalty_ = 0;  // above 0 where limits keep a coefficient from 0
  Existence &existence_;
  SlopeBound slopes_;
  std::optional<Rounding> rounding_;
};

}  // namespace vrs
