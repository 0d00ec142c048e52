#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// A dual point whose gap, for a lasso, is close to the true error.
//
// The gap at the slopes themselves falls only as fast as the error in x, so a fit would need twice
// the digits to prove the tolerance as to meet it. But let t be the exact minimum of a model whose
// Hessian is sum_i c_i a_i a_i^T, for any curvatures c. Then alpha_i = p_i loss'_i + c_i a_i.t
// meets the lasso's conditions exactly, and costs the rows about t.Ht / 2 if the c are near the
// true ones. So a stale matrix and its factor serve. The certificate checks all of this afresh.
class ModelDuals {
 public:
  // Given that the loss's rows are independent.
  static bool suit(const LinearProblem &problem);

  // Whether a step with this decrement may have come near enough to be worth solving the model
  // again.
  [[nodiscard]] bool hopeful(double decrement, double target) const;
  // `rows` holds the c. Null if the move promises too much.
  const Vector *find(LinearProblem &problem, const Snapshot &at, const MarginHessian &rows,
                     const Vector &move, double target);

 private:
  Vector duals_;
  double inflation_ = 1;  // of the last cost, over half of its decrement
};

}  // namespace vrs
