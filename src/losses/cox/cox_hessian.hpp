#pragma once

#include <optional>

#include "algebra/vectors.hpp"
#include "losses/cox/risk_shares.hpp"
#include "losses/margin_hessian.hpp"

namespace vrs {

// The Hessian of RiskShares, with its common shift pinned so that it is definite in an intercept.
class CoxHessian : public MarginHessian {
 public:
  // The arguments must outlive it.
  CoxHessian(const RiskSets &sets, const Kernels &kernels, const Vector &bound,
             const Vector &margins)
      : MarginHessian(bound, 1), sets_(sets), kernels_(kernels), margins_(&margins) {}

  [[nodiscard]] std::unique_ptr<MarginHessian> copy() const override {
    auto other = std::make_unique<CoxHessian>(sets_, kernels_, bound(), *margins_);
    other->margins_ = &(other->own_margins_ = *margins_);
    return detached(std::move(other));
  }
  // No probability has changed by a larger share than the range of the moves in its set.
  [[nodiscard]] bool is_near(const MarginHessian &earlier, double slack) const override {
    if (earlier.by_rows()) return false;
    Vector moves;
    combine(*margins_, -1, *static_cast<const CoxHessian &>(earlier).margins_, moves);
    return sets_.widest_range(moves) <= slack;
  }
  [[nodiscard]] bool is_diagonal() const override { return false; }
  [[nodiscard]] bool by_rows() const override { return false; }

  void find_worst_stretches(Vector &moves) const override { shares().find_lowest_stretches(moves); }
  void multiply(Vector &moves) const override {
    shares().multiply(moves, RiskShares::CommonShift::kPinned);
  }
  void multiply_centred(Vector &moves) const override { shares().multiply(moves); }
  [[nodiscard]] double along(const Vector &moves) const override {
    return shares().curvature(moves, RiskShares::CommonShift::kPinned);
  }
  void subtract_across_rows(Context &context, const MatrixView &matrix,
                            GramSum &sum) const override {
    shares().subtract_means(context, matrix, sum);
  }
  [[nodiscard]] Scaling scaling(const Vector & /*slopes*/) const override {
    return {shares().scaling_cost(), 0};
  }

 private:
  // Many callers need only the bound.
  [[nodiscard]] const RiskShares &shares() const {
    return shares_ ? *shares_ : shares_.emplace(sets_, kernels_, *margins_);
  }

  const RiskSets &sets_;
  const Kernels &kernels_;
  const Vector *margins_;
  Vector own_margins_;
  mutable std::optional<RiskShares> shares_;
};

}  // namespace vrs
