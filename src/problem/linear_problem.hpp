// F(w, b) = sum_i p_i loss(y_i, x_i.w + b + o_i) + penalty(w), where the weights p sum to 1.
// As a finite sum, its term f_i is n p_i loss_i. RowPasses gives the layout of a point.
#pragma once

#include <array>

#include "problem/problem.hpp"
#include "problem/responses.hpp"
#include "problem/row_loss.hpp"
#include "problem/row_passes.hpp"

namespace vrs {

class LinearProblem : public Problem {
 public:
  LinearProblem(Context &context, const Kernels &kernels, const MatrixView &matrix, double largest,
                const Responses &responses, RowLoss loss, bool intercept);

  LinearProblem *linear() override { return this; }
  [[nodiscard]] bool movable(Index coordinate) const override {
    return intercept_ || coordinate < penalty().count;
  }
  void add_term_gradients(const Vector &x, const Index *terms, Index count,
                          Vector &gradient) override;
  Operator curvature(const Snapshot &at) override { return curvature(at.second); }
  Operator preconditioner(const Snapshot &at, const Mask &mask) override {
    return preconditioner(at.second, mask);
  }
  // The same for other row curvatures than a snapshot's, in the form of Snapshot::second.
  Operator curvature(const Vector &second);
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
  [[nodiscard]] double weight(Index row) const {
    return (responses_.weights != nullptr ? responses_.weights[row] : 1) * weight_scale_;
  }

  // A pass in three parts, so that a line search can work on the margins in between.
  void find_margin_change(const Vector &move, Vector &change);
  void find_gradient(Snapshot &at);
  // As evaluate(), on one rank, where at.margins already holds X w.
  void evaluate_from_products(Snapshot &at);
  // Fills in at.first, at.second and at.room from at.margins, and returns the loss. Like
  // at.room, that is over this rank's rows only.
  double evaluate_margins(Snapshot &at, double *row_room = nullptr);
  // As evaluate_margins() at the margins start + step * change. Returns the loss, the room, and the
  // loss's first two derivatives in the step, over all ranks.
  std::array<double, 4> evaluate_on_line(const Vector &start, const Vector &change, double step,
                                         Snapshot &at);
  // p_i times the second derivative in each output, as [i * outputs + k].
  const Vector &diagonal_curvature(const Vector &second, Vector &scratch) const;
  // Turns changes of the margins of rows begin .. end - 1 into changes of Snapshot::first.
  void apply_row_curvature(const Vector &second, Index begin, Index end, double *changes) const;

  // Whether the O(non-zeros) steps of the kernels apply, and what they read.
  [[nodiscard]] bool has_lazy_steps() const;
  RowTerms row_terms();

 private:
  void evaluate_terms(Snapshot &at) override;
  template <class Work>
  void for_loss_blocks(int parts, const Work &work);
  [[nodiscard]] int loss_parts() const;
  [[nodiscard]] double curvature_along(const Vector &second, const Vector &change, Index begin,
                                       Index end) const;
  void fill_margins(const Vector &x, bool zero, Index begin, Index end, double *out) const;
  LossSums evaluate_rows(Snapshot &at, Index begin, Index end, double *row_room = nullptr);

  const Kernels &kernels_;
  const MatrixView &matrix_;
  const Responses &responses_;
  RowLoss loss_;
  bool intercept_;
  double weight_scale_;
  RowPasses passes_;
  Vector term_weights_;
  Vector row_scratch_;
};

}  // namespace vrs
