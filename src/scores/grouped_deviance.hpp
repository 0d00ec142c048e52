#pragma once

#include "losses/cox/risk_shares.hpp"

namespace vrs {

// The Cox deviance of some rows, as what they add to that of the others, which is glmnet's
// grouped deviance. Their own risk sets would be too small to judge a model by.
class GroupedDeviance {
 public:
  // `rows` have positive weights. `training` has the weights of the others, or is null for the
  // data's own. `data` must outlive it.
  GroupedDeviance(const Dataset &data, const Buffer<Index> &rows, const double *training, Ties ties,
                  const Kernels &kernels);
  GroupedDeviance(const GroupedDeviance &) = delete;
  GroupedDeviance &operator=(const GroupedDeviance &) = delete;

  // Those given, and then the others that have weight.
  [[nodiscard]] const Buffer<Index> &rows() const { return rows_; }
  // Of the events among those given.
  [[nodiscard]] double event_weight() const { return event_weight_; }

  // `margins` are those of rows().
  double operator()(const Vector &margins);

 private:
  Buffer<Index> rows_;
  double event_weight_ = 0;
  Vector other_weights_, all_weights_;
  RiskSets all_, others_;
  RiskShares all_shares_, other_shares_;
  Vector margins_;  // by row
};

}  // namespace vrs
