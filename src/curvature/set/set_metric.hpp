#pragma once

#include "curvature/dense/hessian_table.hpp"
#include "curvature/set/column_set.hpp"
#include "subproblem/dense_lasso.hpp"

namespace vrs {

// The dense Hessian of a working set, for one output. A sweep then costs the square of the set's
// size instead of its entries, which repays the build where many sweeps are needed. Along a path it
// is `kept`: it follows the set, with its factor, at the cost of the newcomers.
class SetMetric : public SetFactor {
 public:
  // Given one output.
  static bool fits(const ColumnSet &set);
  // In the units of Costs: of building it, and of one fit once it is kept.
  static double build_cost(const ColumnSet &set);
  static double upkeep(const ColumnSet &set);

  SetMetric(const ColumnSet &set, bool kept);

  [[nodiscard]] bool kept() const { return kept_; }
  bool refresh(const MarginHessian &rows) override;
  // One that is not kept lasts too few steps for their waste to count.
  [[nodiscard]] double refresh_cost() const override {
    return kept_ ? build_cost(set_) + Costs::cholesky(static_cast<double>(set_.size())) : kInfinity;
  }
  [[nodiscard]] double step_cost() const override {
    return 2 * square(static_cast<double>(set_.size()));
  }
  // Carries it over to the present set and penalty. False if there is not the memory.
  bool follow();
  Vector step(const Vector &w, const Vector &gradient, double imbalance, double accuracy) override;

 private:
  // What builds the matrix of one set.
  struct Table {
    explicit Table(const ColumnSet &set, LinearProblem &whole);
    SetRows rows;
    LinearProblem problem;
    HessianTable table;
  };

  void sum_columns(const MarginHessian &rows);
  void sum_rows(const MarginHessian &rows);
  Centring &centring() { return hessian_.centrings[0]; }
  bool make_room();
  void add_rows(const Buffer<Index> &newcomers);

  LinearProblem &problem_;
  const ColumnSet &set_;
  bool kept_;
  std::optional<Reservation> memory_;
  std::optional<Table> table_;
  DenseBlock hessian_;
  DenseLasso lasso_;
  // A coordinate keeps its slot in the matrix for as long as it stays in the set.
  Buffer<Index> slots_;        // by place in the set
  Buffer<Index> coordinates_;  // by slot; the problem's dimension where it is vacant
  Index capacity_ = 0;
  Penalty penalty_;                      // by slot
  std::unique_ptr<MarginHessian> rows_;  // that a kept matrix was formed from
  double l2_ = 0;
};

}  // namespace vrs
