#pragma once

#include "base/buffer.hpp"
#include "kernels/kernels.hpp"
#include "vrsolver.h"

namespace vrs {

// The loss of a linear problem: built in, or the caller's.
class RowLoss {
 public:
  RowLoss(const LossKernels &built_in, double parameter)
      : built_in_(&built_in), parameter_(parameter) {}
  RowLoss(vrs_loss_fn function, void *user, bool has_second)
      : function_(function), user_(user), has_second_(has_second) {}

  [[nodiscard]] bool custom() const { return built_in_ == nullptr; }
  [[nodiscard]] const LossTraits &traits() const;
  [[nodiscard]] double parameter() const { return parameter_; }
  [[nodiscard]] SlopeFunction slope() const { return custom() ? nullptr : built_in_->slope; }
  [[nodiscard]] bool quadratic() const { return traits().curvature == Curvature::kConstant; }
  [[nodiscard]] bool has_flats() const { return traits().curvature == Curvature::kVanishing; }
  // Whether a row's own margins interact, and whether those of different rows do.
  [[nodiscard]] bool coupled() const { return traits().coupling == Coupling::kSoftmax; }
  [[nodiscard]] bool spans_rows() const { return traits().coupling == Coupling::kRiskSets; }
  [[nodiscard]] bool can_separate() const { return traits().infimum == Infimum::kApproached; }
  [[nodiscard]] double reach() const { return custom() ? kInfinity : built_in_->reach(parameter_); }
  // Null for a callback.
  [[nodiscard]] const LossKernels *kernels() const { return built_in_; }

  // `block` starts at row `first_row`. The caller's loss must be run on the calling thread.
  LossSums evaluate(const LossBlock &block, Index first_row);

 private:
  LossSums evaluate_custom(const LossBlock &block, Index first_row);
  void call(Vector &values, Vector &first, double *second);

  const LossKernels *built_in_ = nullptr;
  double parameter_ = 0;
  vrs_loss_fn function_ = nullptr;
  void *user_ = nullptr;
  bool has_second_ = false;
  Buffer<Index> rows_;
  Vector labels_, margins_, values_, first_, second_, spare_;
};

}  // namespace vrs
