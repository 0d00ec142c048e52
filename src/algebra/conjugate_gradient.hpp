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

  // One iteration, which goes no further than `longest` times search(). False, with nothing
  // changed, if the model is solved, or flat along a search that is unlimited or not to be
  // followed.
  bool advance(double longest = kInfinity, bool follow_flat = true);

  // Whether the last iteration ended at its limit, after which no more can follow.
  [[nodiscard]] bool cut_short() const { return cut_short_; }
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
  bool cut_short_ = false;
};

}  // namespace vrs
