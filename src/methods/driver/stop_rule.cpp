#include "methods/driver/stop_rule.hpp"

namespace vrs {

StopRule::StopRule(Problem &problem, Existence &existence, const MethodSettings &settings,
                   const Snapshot &start)
    : problem_(problem),
      certificate_(problem, existence, start.x, settings.strong_convexity.value_or(0)),
      tolerance_(settings.tolerance),
      first_objective_(start.objective) {}

double StopRule::wanted() const { return std::max(target() - doubt_ - rounding(), rounding()); }

void StopRule::take(const Bound &bound) {
  gap_ = std::fmin(gap_, bound.gap);
  exactness_ = std::max(exactness_, bound.exactness);
  settle_for(Exactness::kPlain);
  if (certificate_.proves()) lower_bound_ = std::max(lower_bound_, objective_ - gap_ - doubt_);
}

void StopRule::observe(const Snapshot &at) {
  objective_ = at.objective;
  gradient_norm_ = problem_.subgradient_norm(at);
  gap_ = kInfinity;
  doubt_ = problem_.data_doubt(at);
  exactness_ = Exactness::kNone;
  exact_ = scrutinised_ = false;
  const Bound bound = certificate_.quick(at, wanted());
  progress_.observe(objective_, gradient_norm_, bound.hope, target(), rounding());
  take(bound);
}

void StopRule::follow(const Snapshot &at) {
  gap_ = std::clamp(gap_ + (at.objective - objective_), 0.0, at.objective);
  objective_ = at.objective;
  gradient_norm_ = problem_.subgradient_norm(at);
}

void StopRule::start_over() {
  progress_ = {};
  backoff_ = {};
}

StopRule::Effort StopRule::effort_worth(const Snapshot &at, const Method &method) {
  // The quick bound says that a light one would do.
  if (progress_.hope() <= wanted()) return Effort::kLight;
  // There is no quick bound to wait for, and the objective has all but stopped falling.
  const bool unguided = progress_.hope() == kInfinity && gap_ >= certificate_.ceiling(at);
  const double expected = method.expected_gap();
  if (std::isnan(expected) ? unguided && progress_.forecast() <= wanted() : expected <= wanted())
    return Effort::kThorough;
  // The quick bound has stopped following the objective, as badly scaled columns make it.
  // The more outputs, the more snapshots a thorough bound costs, and so the longer it waits.
  const Index outputs = problem_.linear() != nullptr ? problem_.linear()->outputs() : 1;
  if (progress_.flat() >= std::max<Index>(2, method.patience() * std::min<Index>(outputs, 3) / 8))
    return Effort::kThorough;
  return certificate_.vanishing(at, first_objective_) ? Effort::kThorough : Effort::kNone;
}

void StopRule::tighten(const Snapshot &at, Method &method, Effort effort) {
  take(certificate_.careful(at, wanted(), effort == Effort::kThorough, method.metric()));
  scrutinised_ = true;
}

void StopRule::allow_for_rounding(const Snapshot &at) {
  if (Rounding *audit = certificate_.rounding())
    doubt_ = problem_.data_doubt(at) + audit->check_gap(at, gap_, std::max(target(), rounding()));
}

// The bounds in order of cost, each only if those before it have not reached the target.
void StopRule::scrutinise(const Snapshot &at, Method &method, bool last_chance) {
  if (last_chance) {
    if (!reached()) tighten(at, method, Effort::kThorough);
  } else if (!reached()) {
    if (const Vector *duals = method.duals(at, wanted()))
      take(certificate_.blended(at, *duals, wanted()));
    const Effort effort = reached() ? Effort::kNone : effort_worth(at, method);
    if (effort != Effort::kNone && backoff_.due()) tighten(at, method, effort);
  }
  // Only a bound that would end the fit, or the last, is worth a look at its rounding errors.
  if (reached() || last_chance) allow_for_rounding(at);

  // Steps have stalled once they no longer halve a gap that is more than rounding error.
  progress_.note_gap(gap_);
  if (!progress_.gap_halved() || gap_ <= std::max(target(), rounding()))
    settle_for(Exactness::kIfStepsStall);
}

double StopRule::gap_of(double objective, double gap_then) const {
  return std::fmin(gap_then, objective - lower_bound_ + 4 * kEpsilon * std::abs(first_objective_));
}

std::optional<vrs_status> StopRule::verdict() const {
  if (scrutinised_ && certificate_.existence().refuted()) return VRS_STOPPED_NO_MINIMUM;
  if (exact_ || gap() <= target()) return VRS_OK;
  if (gap_ <= rounding()) return VRS_STOPPED_STALLED;
  return std::nullopt;
}

}  // namespace vrs
