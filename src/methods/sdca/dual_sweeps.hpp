#pragma once

#include "methods/sdca/class_visits.hpp"
#include "methods/sdca/sweep_order.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// The state of stochastic dual coordinate ascent.
//
// A table holds one dual number for each margin, and w is their weighted sum of the rows, over each
// column's ridge. Each visit also shows the row's share of the gap, so between sweeps the rows with
// large shares are visited again. The intercept and any other unpenalised column have no ridge to
// divide by. Each gets a proximal term (x - c)^2 instead, whose centre c is moved to the
// coefficient after each sweep, as in the proximal point method.
class DualSweeps {
 public:
  DualSweeps(LinearProblem &problem, Index seed);

  // At most, once the outputs have been padded for the kernel.
  static double widest(double outputs);

  void start(const Snapshot &at);
  // From now on each row's loss is its parabola at the snapshot, with these curvatures.
  void use_parabolas(const Snapshot &at, const Vector &second);
  void sweep();
  void revisit_hot_rows();
  // Goes on along the move since the last call, by at most this share of it. The whole state is
  // linear in the dual numbers, and the steps accept any, so nothing needs a check.
  void extrapolate(double share);

  // The coefficients and the intercepts.
  void write_point(Vector &x) const;
  // p_i alpha_i, until the next sweep.
  const Vector &duals();
  // The ridge penalty of the point.
  [[nodiscard]] double ridge() const;

  // Estimates from the last sweep: the sum of the shares, and what SlopeBound::blended will find.
  [[nodiscard]] double gap() const { return gap_; }
  [[nodiscard]] double provable_gap() const { return provable_; }
  [[nodiscard]] Index visits() const { return visits_; }

 private:
  // An entry of w_ that has no ridge of its own.
  struct Proximal {
    Index place;
    double centre;
    double earlier = 0;  // the centre at the last extrapolation
  };

  void choose_scales();
  void start_table(const Snapshot &at, bool warm);
  void start_point(const Snapshot &at, bool warm);
  void visit(const Buffer<Index> &chosen);
  [[nodiscard]] double scale_of(Index column) const;

  LinearProblem &problem_;
  Index outputs_;
  Index width_;  // of a column in w_, and of a row in chances_: the outputs, padded for the kernel
  Random random_;
  RowTerms terms_;
  Buffer<DualRow> table_;
  Buffer<Index> rows_, hot_;  // all that have weight; those to revisit
  SweepOrder order_;
  Vector scales_;   // of each column: l2 over its own ridge; empty if all are 1
  Vector squares_;  // of each row, under the scales
  Vector w_;        // ends with the intercepts
  Vector chances_;  // with several outputs, the dual numbers as probabilities
  Vector shares_, vertices_;
  std::optional<ClassVisits> classes_;
  Vector earlier_w_, earlier_duals_, dual_moves_;  // at the last extrapolation
  std::vector<Proximal> proximal_;
  DualIterate iterate_{};
  double gap_ = kInfinity;
  double provable_ = kInfinity;
  Index visits_ = 0;
};

}  // namespace vrs
