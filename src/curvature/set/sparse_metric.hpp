#pragma once

#include "algebra/sparse_factor.hpp"
#include "curvature/set/sparse_hessian.hpp"
#include "subproblem/kept_lasso.hpp"

namespace vrs {

// A SparseHessian that is factored and kept along a path, for a set that no longer changes. It is
// for tables whose support is nearly singular, where iterations crawl.
class SparseMetric : public SetFactor {
 public:
  SparseMetric(SparseHessian &hessian, const ColumnSet &set) : hessian_(hessian), set_(set) {}

  // Seeks an order of elimination for the Hessian's pattern. False if it has sought one already, or
  // that would cost more than `budget`.
  bool seek_order(double budget);
  // Whether it has one for the present pattern. All below needs that.
  [[nodiscard]] bool ordered() const { return lasso_ && pattern_ == hessian_.entries(); }
  void forget();
  // Of a fit in which so many coordinates enter or leave, in the units of Costs.
  [[nodiscard]] double upkeep(double changes) const;

  // False if the Hessian no longer has the pattern, as where curvatures vanish.
  bool refresh(const MarginHessian &rows) override;
  [[nodiscard]] double refresh_cost() const override {
    return set_.rows()->pairs + factor_->elimination().factor_cost();
  }
  Vector step(const Vector &w, const Vector &gradient, double imbalance, double accuracy) override;

 private:
  [[nodiscard]] bool quadratic() const { return set_.problem().loss().quadratic(); }
  void take_diagonal();

  SparseHessian &hessian_;
  const ColumnSet &set_;
  double pattern_ = kNaN;  // the number of its entries, when an order was last sought
  Vector diagonal_;
  double l2_ = kNaN;  // that the diagonal has
  std::optional<Reservation> memory_;
  std::optional<SparseFactor> factor_;
  std::optional<KeptLasso> lasso_;
};

}  // namespace vrs
