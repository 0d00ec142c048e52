// A model on the data that it was fitted to: each row's slope and information, and their totals.
#pragma once

#include <optional>

#include "fit/class_weights.hpp"
#include "fit/design.hpp"
#include "inference/dense.hpp"
#include "inference/families.hpp"
#include "losses/cox/risk_shares.hpp"
#include "losses/responses.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

class FittedRows {
 public:
  // Fails unless the model, data and options go together, on every rank. All must outlive it.
  // `weights`, unless null, replace the data's own.
  FittedRows(const Machine &machine, const Model &model, const Dataset &data, const double *weights,
             const Options &options, const Family &family);

  [[nodiscard]] const Design &design() const { return design_; }
  [[nodiscard]] const Responses &responses() const { return responses_; }
  RowPasses &passes() { return passes_; }
  [[nodiscard]] bool has_intercept() const { return options_.intercept && !loss_.spans_rows(); }
  // The model in the layout of RowPasses.
  [[nodiscard]] const Vector &point() const { return point_; }

  // Each has a row's share of the weight in it, as in LossBlock.
  [[nodiscard]] const Vector &slopes() const { return slopes_; }
  [[nodiscard]] const Vector &information() const { return information_; }
  // Null unless the loss spans rows.
  [[nodiscard]] const RiskShares *risk_shares() const { return shares_ ? &*shares_ : nullptr; }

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
  void read_point(const Model &model);
  double evaluate(const Vector &point);
  double fit_intercepts();
  template <class Term>
  double total(const Term &term) const;

  Machine machine_;
  const Options &options_;
  const Family &family_;
  Design design_;
  MatrixView matrix_;
  RowLoss loss_;
  ClassWeighted weights_;
  Responses responses_;
  Reservation memory_;
  RowPasses passes_;
  std::optional<RiskShares> shares_;
  Vector point_, margins_, slopes_, information_;
  double rows_ = 0;
  double deviance_ = kNaN;
  double null_deviance_ = kNaN;
};

}  // namespace vrs
