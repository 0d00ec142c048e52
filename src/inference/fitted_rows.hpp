// A model on the data that it was fitted to: each row's slope and information, and their totals.
#pragma once

#include "fit/class_weights.hpp"
#include "fit/design.hpp"
#include "inference/families.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

class FittedRows {
 public:
  // Fails unless the model, data and options go together, on every rank. All must outlive it.
  // `weights`, unless null, replace the data's own.
  FittedRows(Context &context, const Model &model, const Dataset &data, const double *weights,
             const Options &options, const Family &family);

  [[nodiscard]] const Design &design() const { return design_; }
  [[nodiscard]] const Responses &responses() const { return responses_; }
  // It has no penalty.
  LinearProblem &problem() { return problem_; }
  [[nodiscard]] bool has_intercept() const;
  // At the model. Its `second` is the expected curvature, where that is not the loss's own.
  [[nodiscard]] const Snapshot &snapshot() const { return at_; }

  // These cover all ranks.
  [[nodiscard]] double rows() const { return rows_; }  // with weight
  [[nodiscard]] double deviance() const { return deviance_; }
  [[nodiscard]] double null_deviance() const { return null_deviance_; }
  [[nodiscard]] double pearson_statistic() const;
  [[nodiscard]] double log_likelihood() const;
  // The margins' mean square under the information.
  [[nodiscard]] double margin_squares() const;

 private:
  MatrixView agreed_matrix(const Model &model);
  [[nodiscard]] Vector point_of(const Model &model) const;
  double deviance_at(Vector point);
  double fit_intercepts();
  template <class Term>
  double total(const Term &term) const;

  Context &context_;
  const Kernels &kernels_;
  const Options &options_;
  const Family &family_;
  Design design_;
  MatrixView matrix_;
  RowLoss loss_;
  ClassWeighted weights_;
  Responses responses_;
  Reservation memory_;
  LinearProblem problem_;
  Snapshot at_;
  double rows_ = 0;
  double deviance_ = kNaN;
  double null_deviance_ = kNaN;
};

}  // namespace vrs
