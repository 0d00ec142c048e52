#pragma once

#include <functional>

#include "base/buffer.hpp"

namespace vrs {

using Operator = std::function<void(const Vector &in, Vector &out)>;
using Mask = Buffer<char>;  // the coordinates that may move

// Minimises the model g.d + d.Hd / 2 over the coordinates that a preconditioner moves (Hestenes and
// Stiefel, 1952).
class ConjugateGradient {
 public:
  // Both operators must outlive the object. A direction counts as flat if H curves less along it
  // than `flattest` times what the preconditioner expects.
  ConjugateGradient(const Operator &hessian, const Operator &preconditioner, Vector gradient,
                    double flattest);

  // One iteration. False, with nothing changed, if the model is solved or flat along the search.
  bool advance();
  [[nodiscard]] Index iterations() const { return iterations_; }
  [[nodiscard]] const Vector &step() const { return step_; }
  [[nodiscard]] const Vector &search() const { return search_; }
  // The model's gradient at the step, in every coordinate.
  [[nodiscard]] const Vector &residual() const { return residual_; }
  // Its squared size under the preconditioner, and that as a share of the size at the start.
  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] double remaining() const { return first_size_ > 0 ? size_ / first_size_ : 0; }
  [[nodiscard]] double decrease() const { return decrease_; }
  [[nodiscard]] double last_decrease() const { return last_decrease_; }

 private:
  const Operator &hessian_;
  const Operator &preconditioner_;
  Vector step_, residual_, search_, scratch_;
  double flattest_;
  double size_ = 0;
  double search_size_ = 0;  // squared, in the norm that the preconditioner inverts
  double first_size_ = 0;
  double decrease_ = 0;
  double last_decrease_ = 0;
  Index iterations_ = 0;
};

// The search directions of non-linear conjugate gradients (Polak and Ribiere, 1969), which start
// afresh whenever they would descend less than half as steeply as the preconditioned step.
class PolakRibiere {
 public:
  explicit PolakRibiere(Index size) : search(size, 0), earlier_(size, 0) {}

  // Turns `search` into the next direction, and returns the slope along that.
  double turn(const Vector &gradient, const Vector &step);

  Vector search;  // a caller may clear the entries that should start afresh

 private:
  Vector earlier_;  // gradient
  double earlier_slope_ = 0;
};

}  // namespace vrs
