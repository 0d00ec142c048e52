#pragma once

#include "methods/coordinate/set_rows.hpp"
#include "methods/shared/dense_metric.hpp"

namespace vrs {

// The dense Hessian of a working set, for one output. A sweep then costs the square of the set's
// size instead of its entries, which repays the build where many sweeps are needed. Along a path it
// is `kept`: it follows the set, with its factor, at the cost of the newcomers.
class SetMetric {
 public:
  static bool fits(const LinearProblem &problem, const WorkingSet &set);
  // In the units of Costs: of building it, and of one fit once it is kept.
  static double build_cost(const LinearProblem &problem, const WorkingSet &set);
  static double upkeep(const LinearProblem &problem, const WorkingSet &set);

  SetMetric(LinearProblem &problem, const WorkingSet &set, bool kept);

  [[nodiscard]] bool kept() const { return kept_; }
  // `margins` is as for LinearProblem::hessian.
  void refresh(const Vector &second, const Vector *margins);
  // Carries it over to the present set and penalty. False if there is not the memory.
  bool follow();
  // Newton's step from `w`, with the intercept's change last. `imbalance` is the intercept's slope.
  Vector step(const Vector &w, const Vector &gradient, double imbalance, double accuracy);

 private:
  // What builds the matrix of one set.
  struct Table {
    Table(LinearProblem &whole, const WorkingSet &set);
    SetRows rows;
    LinearProblem problem;
    HessianTable table;
  };

  void sum_columns(const Vector &second);
  void sum_rows(const Vector &second);
  bool make_room();
  void add_rows(const Buffer<Index> &newcomers);

  LinearProblem &problem_;
  const WorkingSet &set_;
  bool kept_;
  std::optional<Reservation> memory_;
  std::optional<Table> table_;
  SplitHessian hessian_;
  DenseLasso lasso_;
  // A coordinate keeps its slot in the matrix for as long as it stays in the set.
  Buffer<Index> slots_;        // by place in the set
  Buffer<Index> coordinates_;  // by slot; the problem's dimension where it is vacant
  Index capacity_ = 0;
  Penalty penalty_;                   // by slot
  Vector curvatures_;                 // of the rows in the matrix
  std::optional<RiskShares> shares_;  // that it was formed from, if the loss spans rows
  double l2_ = 0;
};

}  // namespace vrs
