#pragma once

#include "base/collective.hpp"
#include "data/dataset.hpp"
#include "kernels/loss_traits.hpp"

namespace vrs {

// A dataset's labels, weights and offsets, checked against a loss and put in the form it reads.
// Rows of weight 0 count as absent. Totals cover all ranks.
struct Responses {
  Responses(const Dataset &data, const double *row_weights, const LossTraits &loss, bool custom,
            Collective &collective);
  Responses(const Responses &) = delete;
  Responses &operator=(const Responses &) = delete;

  const double *targets = nullptr;  // as LossBlock takes them
  const double *weights = nullptr;  // null: all 1
  const double *offsets = nullptr;  // null: all 0
  Index outputs = 1;
  Vector classes;
  double total_weight = 0;
  double smallest_weight = 1;  // of those above 0
  double mean_square = 0;      // of the targets and the offsets: the scale of an exact fit
  bool all_positive = true;
  Vector null_intercepts;  // best, or near it, when every coefficient is 0

 private:
  void find_classes(const Dataset &data, const LossTraits &loss, Collective &collective);
  void summarise(const Dataset &data, const LossTraits &loss, Collective &collective);
  void check_offsets(const Dataset &data);
  [[nodiscard]] double weight(Index row) const { return weights != nullptr ? weights[row] : 1; }

  Vector own_targets_;
};

}  // namespace vrs
