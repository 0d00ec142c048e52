// Newton's method with conjugate gradients, stopped early while the model is rough (Dembo and
// Steihaug, 1983). An engine supplies the preconditioner.
//
// Model: the objective's parabola at the snapshot, plus the penalty's terms.
// Step:  its minimum, by conjugate gradients on one face of the penalty after another, each ending
//        in a projected search (More and Toraldo, 1991); then a line search on the objective.
//        Groups have curved faces, and take the step of step_groups().
#pragma once

#include "methods/driver/method.hpp"
#include "methods/shared/damping.hpp"
#include "penalties/face.hpp"
#include "problem/pivot_resolver.hpp"

namespace vrs {

class TruncatedNewton : public Method {
 public:
  [[nodiscard]] int patience() const override { return 10; }
  void restart(const Snapshot &start) override;
  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override;

 protected:
  struct Preconditioner {
    Operator inverse;
    bool exact = false;  // it is the inverse of this very Hessian, so nothing is left to iterate on
    const std::vector<NullDirection> *nulls = nullptr;
  };

  explicit TruncatedNewton(Problem &problem) : problem_(problem) {}

  // For the coordinates of `mask`, which outlives it. `second` is empty for a finite sum. Within
  // one step it is asked for again, with `same_model`, whenever the mask changes.
  virtual Preconditioner precondition(const Snapshot &at, const Vector &second, const Mask &mask,
                                      bool same_model) = 0;
  // The move to the model's minimum under a group lasso. Returns its iterations.
  virtual Index step_groups(const Snapshot &at, const Vector &second, Vector &move);
  // Told the iterations of each step. After a step that `failed`, true if it has something better.
  virtual bool review(Index /*iterations*/, bool /*failed*/) { return false; }

 private:
  struct Model;

  void minimise_model(const Snapshot &at, const Vector &second, Goal goal, bool cautious);
  void solve_face(Model &model, const Face &face, const Preconditioner &preconditioner, Goal goal);
  bool follow_null(Model &model, const Face &face, const std::vector<NullDirection> &nulls) const;
  bool move_within(Model &model, const Face &face, bool exact);
  bool take_whole_step(Model &model);
  [[nodiscard]] bool may_iterate(Index iterations) const;

  Problem &problem_;
  Damping damping_;
  Mask mask_;
  Vector direction_;
  Index iterations_ = 0;
  double accuracy_ = 1;  // the share of the squared residual that a step may leave
};

}  // namespace vrs
