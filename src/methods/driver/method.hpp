#pragma once

#include "methods/driver/report.hpp"
#include "methods/driver/settings.hpp"
#include "problem/problem.hpp"

namespace vrs {

struct Goal {
  double target;                 // the gap that would end the fit
  double allowance = kInfinity;  // in passes: what another engine would need from here
  double deadline = kInfinity;   // the count of passes at which this engine's turn ends
};

enum class Outcome {
  kMoved,
  kSlow,   // moved, but at a rate that would overrun the allowance
  kStuck,  // found no better point; `next` holds nothing
};

struct InnerLoop {
  Outcome outcome = Outcome::kMoved;
  Index steps = 0;
  double step_size = 0;
  double length = 0;
};

// What happens between two snapshots. The snapshot loop does everything else.
class Method {
 public:
  Method() = default;
  Method(const Method &) = delete;
  Method &operator=(const Method &) = delete;
  virtual ~Method() = default;

  [[nodiscard]] virtual const char *name() const = 0;
  // Called before each solve; the penalty may have changed since the last.
  virtual void restart(const Snapshot & /*start*/) {}
  // Runs an inner loop from `current` and evaluates `next` where it ends.
  virtual InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) = 0;
  // Hands over to another engine, if there is one, when the snapshot loop sees no progress.
  virtual bool try_another() { return false; }
  // Whether the snapshot loop may add exact Newton steps of its own; see Refinement.
  [[nodiscard]] virtual bool allows_refinement() const { return false; }

  // Snapshots without progress that make a stall.
  [[nodiscard]] virtual int patience() const { return 5; }
  // An approximate inverse Hessian, if the method has a good one.
  virtual Operator metric() { return nullptr; }
  // What the method expects a thorough bound at the latest snapshot to be; NaN if it cannot say.
  [[nodiscard]] virtual double expected_gap() const { return kNaN; }
  // p_i alpha_i of a dual point that may certify the latest snapshot better than its own slopes;
  // null if it has none that could reach `target`.
  virtual const Vector *duals(const Snapshot & /*at*/, double /*target*/) { return nullptr; }
  virtual void describe(Report & /*report*/) const {}
};

}  // namespace vrs
