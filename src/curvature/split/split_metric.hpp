#pragma once

#include "curvature/split/exact_hessian.hpp"

namespace vrs {

// An approximate inverse Hessian for where the exact one would cost too much. For each output apart
// it factors the levels of the largest factor together with the most frequent of the other columns.
// The rare columns that are left, which seldom meet, add their diagonal.
class SplitMetric {
 public:
  // The split whose factors cost about so many passes, and fit in the memory that is left.
  static ColumnSplit choose_split(LinearProblem &problem, double passes);

  SplitMetric(LinearProblem &problem, ColumnSplit split);

  // Of refresh(), in passes.
  [[nodiscard]] double cost() const { return cost_; }
  void refresh(const MarginHessian &rows, const Mask &mask);
  [[nodiscard]] const Mask &mask() const { return mask_; }
  void operator()(const Vector &in, Vector &out);

 private:
  LinearProblem &problem_;
  SplitSize size_;
  double cost_;
  Reservation memory_;
  std::shared_ptr<const SplitRows> rows_;
  std::vector<HessianFactor> factors_;
  Mask mask_, rare_mask_;
  Operator rare_;
  Vector centred_, scratch_;
};

}  // namespace vrs
