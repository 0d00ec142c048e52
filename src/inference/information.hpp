// The information of a fit, which is the expected Hessian of its mean loss, in factored form.
#pragma once

#include "curvature/split/exact_hessian.hpp"
#include "inference/fitted_rows.hpp"

namespace vrs {

// Some estimates, each as a combination of the unknowns of a HessianBasis's places.
struct Estimates {
  Buffer<Index> coordinates;  // the levels are last
  Dense weights;
};

class Information {
 public:
  // Reserves the memory for a covariance as well, which is twice as much for a `sandwich`.
  Information(FittedRows &fitted, bool sandwich);

  // A column that depends on the others although it has a coefficient, or -1. If there is one, the
  // rest must not be used.
  [[nodiscard]] Index singular_column() const { return singular_column_; }
  [[nodiscard]] const HessianBasis &basis() const { return basis_; }
  // The unknowns of one column: 1, or one less than the classes of a softmax.
  [[nodiscard]] Index contrasts() const { return contrasts_; }
  [[nodiscard]] Index rank() const { return rank_; }
  // g.H^-1 g for the gradient g: twice what the mean loss could still fall.
  [[nodiscard]] double newton_decrement() const { return newton_decrement_; }
  // All that are not aliased. A softmax's are taken less their mean over the classes.
  [[nodiscard]] Estimates estimates() const;

 private:
  [[nodiscard]] bool is_estimate(Index row) const;  // of the basis
  void reserve_memory(const ColumnSplit &split, bool sandwich);
  void check_dependent(const std::vector<NullDirection> &nulls, const Mask &zeros);

  LinearProblem &problem_;
  Index contrasts_;
  bool has_intercept_;  // Cox's Hessian has a constant to make it definite, which is no estimate
  std::optional<Reservation> memory_;
  HessianBasis basis_;
  Index singular_column_ = -1;
  Index rank_ = 0;
  double newton_decrement_ = 0;
};

}  // namespace vrs
