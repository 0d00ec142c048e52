#pragma once

#include "losses/margin_hessian.hpp"

namespace vrs {

// The multinomial loss's Hessian in a row's margins is p (diag(P) - P P^T), and the bound is p P.
class SoftmaxHessian : public MarginHessian {
 public:
  SoftmaxHessian(const LossKernels &loss, const Vector &bound, Index classes)
      : MarginHessian(bound, classes), loss_(loss) {}

  [[nodiscard]] std::unique_ptr<MarginHessian> copy() const override {
    return detached(std::make_unique<SoftmaxHessian>(loss_, bound(), outputs()));
  }
  [[nodiscard]] bool is_diagonal() const override { return false; }
  [[nodiscard]] bool flat_across_outputs() const override { return true; }
  void stretch(Range rows, double *moves) const override {
    loss_.couple(bound().data() + rows.begin * outputs(), rows.end - rows.begin, outputs(), moves);
  }
  const Vector &diagonal(Vector &scratch) const override;
  void form_between_outputs(RowPasses &passes, const MatrixView &matrix,
                            const Buffer<Index> &unknowns, Triangle &out) const override;
  [[nodiscard]] Balance balance(RowPasses &passes, Vector gradient, double total) const override;
  [[nodiscard]] bool balances_cheaply(const Shape &shape) const override;

 private:
  // 1 / p of each row, or 0.
  [[nodiscard]] Vector inverse_weights() const;
  void form_all_pairs(RowPasses &passes, const MatrixView &matrix, const Buffer<Index> &unknowns,
                      Triangle &out) const;

  const LossKernels &loss_;
};

}  // namespace vrs
