// Inference for the Cox loss, whose terms span rows.
#pragma once

#include "inference/meat.hpp"
#include "losses/cox/risk_shares.hpp"

namespace vrs {

// The strata as levels, from coordinate `first` on. The loss ignores a constant within each, so a
// column that they cancel is aliased, and one that they nearly cancel is centred.
RowLevels strata_as_levels(const RiskSets &sets, Index first);

// `bounds` are those of RiskShares::find_slopes().
Triangle risk_information(const Machine &machine, const WorkingColumns &columns,
                          const RiskShares &shares, const Vector &bounds);

// Of the score residuals, summed within `clusters` unless that is null.
Meat risk_meat(const Machine &machine, const WorkingColumns &columns, const RiskShares &shares,
               const RowClusters *clusters);

// The supremum of the log partial likelihood, from which the loss is measured.
double saturated_partial_likelihood(const RiskSets &sets);

}  // namespace vrs
