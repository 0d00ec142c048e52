// F(w, b) = sum_i p_i loss(y_i, x_i.w + b + o_i) + penalty(w), where the weights p sum to 1.
// As a finite sum, its term f_i is n p_i loss_i. RowPasses gives the layout of a point.
//
// A loss that spans rows is not such a sum, and Snapshot::second is then a diagonal bound on its
// Hessian. It ignores the intercept. The problem has one all the same, since that centres the
// columns, which brings the bound close to the Hessian.
#pragma once

#include <array>
#include <memory>

#include "losses/cox/risk_shares.hpp"
#include "losses/responses.hpp"
#include "losses/row_loss.hpp"
#include "problem/column_facts.hpp"
#include "problem/problem.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

class ExactHessian;

class LinearProblem : public Problem {
 public:
  LinearProblem(Context &context, const Kernels &kernels, const MatrixView &matrix, double largest,
                const Responses &responses, RowLoss loss, bool intercept);
  ~LinearProblem() override;

  LinearProblem *linear() override { return this; }
  [[nodiscard]] bool movable(Index coordinate) const override {
    if (coordinate >= penalty().count()) return intercept_;
    return held_mask_.empty() || held_mask_[coordinate] == 0;
  }
  void add_term_gradients(const Vector &x, const Index *terms, Index count,
                          Vector &gradient) override;
  Operator hessian(const Snapshot &at) override { return hessian(at.second, &at.margins); }
  Operator preconditioner(const Snapshot &at, const Mask &mask) override {
    return preconditioner(at.second, mask);
  }
  [[nodiscard]] double flattest() const override;
  // The same for other row curvatures than a snapshot's, in the form of Snapshot::second. A loss
  // that spans rows needs the margins too; without them, this is the bound.
  Operator hessian(const Vector &second, const Vector *margins = nullptr);
  Operator preconditioner(const Vector &second, const Mask &mask);

  [[nodiscard]] const Kernels &kernels() const { return kernels_; }
  [[nodiscard]] const MatrixView &matrix() const { return matrix_; }
  [[nodiscard]] const Responses &responses() const { return responses_; }
  [[nodiscard]] const RowLoss &loss() const { return loss_; }
  [[nodiscard]] const Shape &shape() const { return passes_.shape(); }
  RowPasses &passes() { return passes_; }
  [[nodiscard]] Index rows() const { return matrix_.rows; }
  [[nodiscard]] Index cols() const { return matrix_.cols; }
  [[nodiscard]] Index outputs() const { return responses_.outputs; }
  [[nodiscard]] bool has_intercept() const { return intercept_; }
  [[nodiscard]] double weight(Index row) const { return responses_.share(row); }
  ColumnFacts &columns() { return columns_; }
  ExactHessian &exact_hessian();
  // Null unless the loss spans rows, which shares_at() needs.
  [[nodiscard]] const RiskSets *risk_sets() const {
    return responses_.risk_sets ? &*responses_.risk_sets : nullptr;
  }
  [[nodiscard]] RiskShares shares_at(const Vector &margins) const {
    return {*risk_sets(), kernels_, margins};
  }

  // Keeps a column's coefficients at 0 from now on. The other columns must be able to stand in.
  void hold(Index column);
  [[nodiscard]] const Buffer<Index> &held_columns() const { return held_; }
  // Zeroes the entries that are not movable.
  void keep_still(Vector &values) const;
  // Among the points that have the same objective, or a lower one, because the loss ignores a
  // number added to all outputs, moves to a fixed one. Left free, that number would drift.
  void fix_common_shift(Vector &x) const;

  // From now on margins and sums are computed in twice the precision, at about thrice the cost.
  void use_precise_passes(bool precise = true) { precise_ = precise; }
  [[nodiscard]] bool precise() const { return precise_; }

  // A pass in two parts, so that a line search can work on the margins in between.
  void find_margin_change(const Vector &move, Vector &change);
  void find_gradient(Snapshot &at);
  // The gradient that these slopes make, in the form of Snapshot::first, without the penalty.
  void sum_slopes(const Vector &slopes, Vector &out);
  // As evaluate(), on one rank, where at.margins already holds X w.
  void evaluate_from_products(Snapshot &at);
  // Fills in at.first, at.second and at.room from at.margins, and returns the loss. Like
  // at.room, that is over this rank's rows only.
  double evaluate_margins(Snapshot &at, double *row_room = nullptr);
  // As evaluate_margins() at the margins start + step * change. Returns the loss, the room, and the
  // loss's first two derivatives in the step, over all ranks.
  std::array<double, 4> evaluate_on_line(const Vector &start, const Vector &change, double step,
                                         Snapshot &at);
  // sum_i p_i |loss'_i|^2 over this rank's rows.
  [[nodiscard]] double slope_squares(const Snapshot &at) const;
  // The diagonal of the Hessian in the margins, as [i * outputs + k].
  const Vector &diagonal_curvature(const Vector &second, Vector &scratch) const;
  // Turn moves of the margins of rows begin .. end - 1 into their stretches (see LossKernels), and
  // into changes of Snapshot::first.
  void find_stretches(const Vector &second, Index begin, Index end, double *changes) const;
  void apply_row_curvature(const Vector &second, Index begin, Index end, double *changes) const;

  // Whether the O(non-zeros) steps of the kernels apply, and what they read.
  [[nodiscard]] bool has_lazy_steps() const;
  RowTerms row_terms();

 private:
  void evaluate_terms(Snapshot &at) override;
  void evaluate_precisely(Snapshot &at);
  template <class Work>
  void for_loss_blocks(int parts, const Work &work);
  [[nodiscard]] int loss_parts() const;
  double curvature_along(const Vector &second, const Vector &change, Index begin, Index end,
                         Vector &scratch) const;
  void fill_margins(const Vector &x, bool zero, Index begin, Index end, double *out) const;
  LossSums evaluate_rows(Snapshot &at, Index begin, Index end, double *row_room = nullptr);

  const Kernels &kernels_;
  const MatrixView &matrix_;
  const Responses &responses_;
  RowLoss loss_;
  bool intercept_;
  bool precise_ = false;
  RowPasses passes_;
  ColumnFacts columns_;
  std::unique_ptr<ExactHessian> exact_hessian_;
  Buffer<Index> held_;
  Mask held_mask_;  // by coordinate; empty while none is held
  Vector term_weights_;
  Vector row_scratch_;
  std::optional<RiskShares> shares_;  // at the margins last evaluated
};

}  // namespace vrs
