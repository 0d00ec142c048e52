#pragma once

#include <optional>

#include "base/collective.hpp"
#include "data/dataset.hpp"
#include "losses/cox/risk_sets.hpp"
#include "losses/row_loss.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

// A dataset's labels, weights and offsets, checked against a loss and put in the form it reads.
// Totals cover all ranks.
struct Responses : RowWeights {
  Responses(const Dataset &data, const double *row_weights, const RowLoss &loss,
            Collective &collective);
  Responses(const Responses &) = delete;
  Responses &operator=(const Responses &) = delete;

  // The number of the Hessian's rank-one terms that span rows; see MarginHessian.
  [[nodiscard]] double terms_across_rows() const {
    return risk_sets ? static_cast<double>(risk_sets->times().size()) : 0;
  }
  [[nodiscard]] double bytes() const { return risk_sets ? risk_sets->bytes() : 0; }

  const double *targets = nullptr;  // as LossBlock takes them
  const double *offsets = nullptr;  // null: all 0
  Index outputs = 1;
  Vector classes;
  double total_weight = 0;
  double smallest_weight = 1;         // of those above 0
  double offset_size = 0;             // their root mean square
  Vector null_intercepts;             // best, or near it, when every coefficient is 0
  std::optional<RiskSets> risk_sets;  // for a loss that spans rows

 private:
  void find_classes(const Dataset &data, const LossTraits &loss, Collective &collective);
  void find_risk_sets(const Dataset &data, const RowLoss &loss, const Collective &collective);
  void find_null_intercepts(Index rows, const LossKernels &loss, Collective &collective);
  template <class Term>
  double mean_of(Index rows, Collective &collective, const Term &term) const;
  void check_offsets(const Dataset &data);

  Vector own_targets_;
};

}  // namespace vrs
