#pragma once

#include "problem/problem.hpp"

namespace vrs {

// Minimises the model g.d + d.(H + l2)d / 2 over the coordinates that a preconditioner moves.
class ConjugateGradient {
 public:
  // `curvature` applies H. Both operators and the problem must outlive the object.
  ConjugateGradient(Problem &problem, const Operator &curvature, const Operator &preconditioner,
                    Vector gradient);

  // One iteration. False, with nothing changed, if the model is solved or flat along the search.
  bool advance();

  [[nodiscard]] Index iterations() const { return iterations_; }
  [[nodiscard]] const Vector &step() const { return step_; }
  [[nodiscard]] const Vector &search() const { return search_; }
  // The model's gradient at the step, in every coordinate.
  [[nodiscard]] const Vector &residual() const { return residual_; }
  // Its squared size under the preconditioner, as a share of that at the start.
  [[nodiscard]] double remaining() const { return first_size_ > 0 ? size_ / first_size_ : 0; }
  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] double decrease() const { return decrease_; }
  [[nodiscard]] double last_decrease() const { return last_decrease_; }

 private:
  const Operator &curvature_;
  const Operator &preconditioner_;
  const Penalty &penalty_;
  Vector step_, residual_, search_, scratch_;
  double flattest_;
  double size_ = 0;
  double search_size_ = 0;  // squared, in the norm that the preconditioner inverts
  double first_size_ = 0;
  double decrease_ = 0;
  double last_decrease_ = 0;
  Index iterations_ = 0;
};

}  // namespace vrs
