// Newton's method with conjugate gradients, stopped early while the model is rough (Dembo and
// Steihaug, 1983). H is a product, and an engine supplies the preconditioner.
#pragma once

#include "methods/newton_loop/newton_loop.hpp"
#include "subproblem/face_newton.hpp"

namespace vrs {

class TruncatedNewton : public NewtonLoop {
 public:
  [[nodiscard]] int patience() const override { return 10; }
  void restart(const Snapshot &start) override;
  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override;

 protected:
  explicit TruncatedNewton(Problem &problem) : problem_(problem) {}

  // As FaceRequest::precondition. `rows` is null for a finite sum.
  virtual Preconditioner precondition(const Snapshot &at, const MarginHessian *rows,
                                      const Mask &mask, bool again) = 0;
  // The move to the model's minimum under a group lasso. Returns its iterations.
  virtual Index step_groups(const Snapshot &at, const MarginHessian &rows, Vector &move);
  // Told the iterations of each step. After a step that `failed`, true if it has something better.
  virtual bool review(Index /*iterations*/, bool /*failed*/) { return false; }

 private:
  void minimise_model(const Snapshot &at) override;
  double search(const Snapshot &from, Snapshot &to) override;
  bool sharpen() override;

  Problem &problem_;
  FaceRequest request_{};
  Vector direction_;
  Index iterations_ = 0;
};

}  // namespace vrs
