#pragma once

#include "algebra/block_factor.hpp"
#include "base/context.hpp"
#include "penalties/face.hpp"

namespace vrs {

// The curvatures of a coordinate that is held still, and of one that only its term can move.
inline constexpr double kHeldCurvature = 1e100;
inline constexpr double kLooseCurvature = 1e-100;

// The exact minimum of a quadratic plus a penalty's terms, face by face (Osborne, Presnell and
// Turlach, 2000). `hessian` keeps the factor of the last face, so along a path a call costs only
// the coordinates that enter or leave. On a singular face the step runs along the null direction
// until a coordinate leaves, as the simplex method's does.
//
// `slope` is the quadratic's gradient at x, which receives the result.
void minimise_by_faces(Context &context, BlockFactor &hessian, const Penalty &penalty, Vector slope,
                       Vector &x);

}  // namespace vrs
