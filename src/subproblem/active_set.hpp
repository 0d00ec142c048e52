#pragma once

#include "algebra/block_factor.hpp"
#include "penalties/face.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

// The exact minimum of a quadratic plus a penalty's terms, face by face (Osborne, Presnell and
// Turlach, 2000). `hessian` keeps the factor of the last face, so along a path a call costs only
// the coordinates that enter or leave. On a singular face the step runs along the null direction
// until a coordinate leaves, as the simplex method's does.
//
// `slope` is the quadratic's gradient at x, which receives the result.
void minimise_by_faces(Context &context, BlockFactor &hessian, const Penalty &penalty, Vector slope,
                       Vector &x);

// The same over some of a model's coordinates, whose block of the Hessian is given.
void minimise_block(ColumnQuadratic &model, const Penalty &penalty, const Buffer<Index> &places,
                    const Triangle &block);

}  // namespace vrs
