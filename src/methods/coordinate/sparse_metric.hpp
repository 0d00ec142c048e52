#pragma once

#include "algebra/sparse_factor.hpp"
#include "methods/coordinate/sparse_hessian.hpp"
#include "methods/shared/kept_lasso.hpp"

namespace vrs {

// A SparseHessian that is factored and kept along a path, for a set that no longer changes. It is
// for tables whose support is nearly singular, where iterations crawl.
class SparseMetric {
 public:
  SparseMetric(Context &context, const Kernels &kernels, const SparseHessian &hessian,
               const WorkingSet &set, Elimination elimination);

  // Of a fit in which so many coordinates enter or leave, in the units of Costs.
  [[nodiscard]] double upkeep(double changes, bool quadratic) const;
  [[nodiscard]] double factor_cost() const { return factor_.elimination().factor_cost(); }

  // After the Hessian has been made again on the same pattern, or the ridge has changed.
  void refresh();
  [[nodiscard]] bool suits_penalty() const { return l2_ == set_.penalty.l2(); }
  // Newton's step from `w`, with the intercept's change last. `imbalance` is the intercept's slope.
  Vector step(const Vector &w, const Vector &gradient, double imbalance, bool quadratic);

 private:
  const SparseHessian &hessian_;
  const WorkingSet &set_;
  Reservation memory_;
  Vector diagonal_;
  SparseFactor factor_;
  KeptLasso lasso_;
  double l2_ = kNaN;
};

}  // namespace vrs
