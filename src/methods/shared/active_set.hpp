#pragma once

#include "algebra/growing_factor.hpp"
#include "penalties/face.hpp"

namespace vrs {

// The exact minimum of a dense quadratic plus a penalty's terms, face by face (Osborne, Presnell
// and Turlach, 2000). It keeps the factor of its last face, so along a path a call costs only the
// coordinates that enter or leave. On a singular face the step runs along the null direction until
// a coordinate leaves, as the simplex method's does.
class ActiveSet {
 public:
  ActiveSet(Context &context, const Kernels &kernels)
      : context_(context), kernels_(kernels), factor_(context, kernels) {}

  // To be told when the matrix changes.
  GrowingFactor &factor() { return factor_; }

  // `hessian` is mirrored, and `slope` the quadratic's gradient at x, which receives the result.
  void minimise(const Triangle &hessian, const Penalty &penalty, Vector slope, Vector &x);

 private:
  void factor_face(const Triangle &hessian, const Face &face, const Vector &x);
  void descend(const Face &face, const Vector &gradient, Vector &x);

  Context &context_;
  const Kernels &kernels_;
  GrowingFactor factor_;
};

}  // namespace vrs
