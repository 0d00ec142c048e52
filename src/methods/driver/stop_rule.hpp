#pragma once

#include <optional>

#include "certificate/certificate.hpp"
#include "methods/driver/method.hpp"
#include "methods/driver/progress.hpp"

namespace vrs {

// Decides at each snapshot whether the fit has converged, has no minimum, or has stalled. It asks
// for a careful bound, which costs passes, only when the quick one cannot settle that.
class StopRule {
 public:
  StopRule(Problem &problem, Existence &existence, const MethodSettings &settings,
           const Snapshot &start);

  // Takes in a new snapshot and its quick bound.
  void observe(const Snapshot &at);
  // Tightens the bound if that looks worthwhile, or in any case if `last_chance`.
  void scrutinise(const Snapshot &at, Method &method, bool last_chance);
  // Takes in a snapshot that improves on one that has converged, and carries the bound over.
  void follow(const Snapshot &at);
  // For when steps or all engines have stalled. True if the fit then counts as exact.
  bool settle_for(Exactness least) { return exact_ = exact_ || exactness_ >= least; }
  // Forgets how earlier snapshots went, as when the engine or the precision has changed.
  void start_over();

  Certificate &certificate() { return certificate_; }
  [[nodiscard]] double target() const { return tolerance_ * std::abs(objective_); }
  // Bounds on the excess of the latest snapshot, and of an earlier one.
  [[nodiscard]] double gap() const { return gap_ + doubt_ + rounding(); }
  [[nodiscard]] double gap_of(double objective, double gap_then) const;
  [[nodiscard]] bool exact() const { return exact_; }
  [[nodiscard]] double gradient_norm() const { return gradient_norm_; }
  // The status that ends the fit here, if any.
  [[nodiscard]] std::optional<vrs_status> verdict() const;
  [[nodiscard]] bool idle_for(int snapshots) const { return progress_.idle() >= snapshots; }

 private:
  enum class Effort { kNone, kLight, kThorough };

  // Of a sum of rounded losses, none negative.
  [[nodiscard]] double rounding() const { return 2 * kEpsilon * std::abs(objective_); }
  // What a bound must reach, once the rounding and the doubt are added.
  [[nodiscard]] double wanted() const;
  [[nodiscard]] bool reached() const { return exact_ || gap_ <= wanted(); }
  Effort effort_worth(const Snapshot &at, const Method &method);
  void tighten(const Snapshot &at, Method &method, Effort effort);
  void allow_for_rounding(const Snapshot &at);
  void take(const Bound &bound);

  Problem &problem_;
  Certificate certificate_;
  Progress progress_;
  Backoff backoff_;
  double tolerance_;
  double first_objective_;
  double objective_ = kNaN;
  double gap_ = kInfinity;
  double doubt_ = 0;  // what rounding in the data and the gradient can add to the gap
  double gradient_norm_ = kNaN;
  double lower_bound_ = -kInfinity;
  Exactness exactness_ = Exactness::kNone;
  bool exact_ = false;
  bool scrutinised_ = false;  // the latest snapshot has had a careful look
};

}  // namespace vrs
