// F(w, b) = sum_i p_i loss(y_i, x_i.w + b + o_i) + penalty(w), where the weights p sum to 1.
// As a finite sum, its term f_i is n p_i loss_i. RowPasses gives the layout of a point.
//
// A loss that spans rows is not such a sum, and ignores the intercept. The problem has one all the
// same, since that centres the columns, which brings Snapshot::second close to the Hessian.
#pragma once

#include <array>
#include <memory>

#include "losses/cox/risk_shares.hpp"
#include "losses/margin_hessian.hpp"
#include "losses/responses.hpp"
#include "losses/row_loss.hpp"
#include "problem/problem.hpp"
#include "rows/column_facts.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

class ExactHessian;

class LinearProblem : public Problem {
 public:
  LinearProblem(Context &context, const Kernels &kernels, const MatrixView &matrix, double largest,
                const Responses &responses, RowLoss loss, bool intercept);

  LinearProblem *linear() override { return this; }
  [[nodiscard]] bool movable(Index coordinate) const override {
    if (coordinate >= penalty().count()) return intercept_;
    return held_mask_.empty() || held_mask_[coordinate] == 0;
  }
  void add_term_gradients(const Vector &x, const Index *terms, Index count,
                          Vector &gradient) override;
  Operator hessian(const Snapshot &at) override;
  Operator preconditioner(const Snapshot &at, const Mask &mask) override {
    return preconditioner(*curvature(at), mask);
  }
  [[nodiscard]] double flattest() const override;
  // The same under any Hessian in the margins. For hessian(), it must outlive the operator.
  Operator hessian(const MarginHessian &rows);
  Operator preconditioner(const MarginHessian &rows, const Mask &mask);

  // The loss's Hessian in the margins of `at`, which must outlive it. `bound` may replace
  // at.second.
  [[nodiscard]] std::unique_ptr<MarginHessian> curvature(const Snapshot &at,
                                                         const Vector *bound = nullptr) const;
  // One with a single output, which depends only on the rows' weights. It is singular along exactly
  // those moves of the margins that the data cannot determine.
  [[nodiscard]] std::unique_ptr<MarginHessian> design_curvature() const;

  [[nodiscard]] const Kernels &kernels() const { return kernels_; }
  [[nodiscard]] const Responses &responses() const { return responses_; }
  [[nodiscard]] const RowLoss &loss() const { return loss_; }
  [[nodiscard]] const Shape &shape() const { return passes_.shape(); }
  RowPasses &passes() { return passes_; }
  [[nodiscard]] Index rows() const { return passes_.rows(); }
  [[nodiscard]] Index cols() const { return passes_.cols(); }
  [[nodiscard]] Index outputs() const { return responses_.outputs; }
  [[nodiscard]] bool has_intercept() const { return intercept_; }
  [[nodiscard]] double weight(Index row) const { return responses_.share(row); }
  ColumnFacts &columns() { return columns_; }
  // Where exact_hessian() keeps its factor from one call to the next.
  std::shared_ptr<ExactHessian> &factor_cache() { return factor_cache_; }

  // Keeps a column's coefficients at 0 from now on. The other columns must be able to stand in.
  void hold(Index column);
  [[nodiscard]] const Buffer<Index> &held_columns() const { return held_; }
  // Zeroes the entries that are not movable.
  void keep_still(Vector &values) const;
  // The softmax is flat along a number added to all outputs, which would drift if it were left
  // free. These fix it, and do nothing under other losses. The first takes that part out of a
  // gradient or a step. The others take a point, or the end of a move, to where the penalty is
  // least.
  void remove_flat_part(double *values, Index count) const;
  void fix_flat_part(Vector &x) const;
  void fix_flat_part(const Vector &x, Vector &move) const;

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

  // Whether the O(non-zeros) steps of the kernels apply, and what they read.
  [[nodiscard]] bool has_lazy_steps() const;
  RowTerms row_terms();

 private:
  void evaluate_terms(Snapshot &at) override;
  void evaluate_precisely(Snapshot &at);
  void multiply_hessian(const MarginHessian &rows, const Vector &v, Vector &changes, Vector &out);
  template <class Work>
  void for_loss_blocks(int parts, const Work &work);
  [[nodiscard]] int loss_parts() const;
  void fill_margins(const Vector &x, bool zero, Index begin, Index end, double *out) const;
  LossSums evaluate_rows(Snapshot &at, Index begin, Index end, double *row_room = nullptr);

  const Kernels &kernels_;
  const Responses &responses_;
  RowLoss loss_;
  bool intercept_;
  bool precise_ = false;
  RowPasses passes_;
  ColumnFacts columns_;
  std::shared_ptr<ExactHessian> factor_cache_;
  Buffer<Index> held_;
  Mask held_mask_;  // by coordinate; empty while none is held
  Vector term_weights_;
  Vector row_scratch_;
  std::optional<RiskShares> shares_;  // at the margins last evaluated
};

}  // namespace vrs
