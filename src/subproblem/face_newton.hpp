// The subproblem for a Hessian that is known only through its products, and through an inverse on
// each face that may be exact or approximate. Both solvers take Newton's step on one face of the
// penalty after another, and leave in `move` the way from the snapshot to the model's minimum.
#pragma once

#include "penalties/group_curvature.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

struct Preconditioner {
  Operator inverse;    // empty if there is none
  bool exact = false;  // it is the inverse of this very Hessian, so nothing is left to iterate on
  const std::vector<NullDirection> *nulls = nullptr;
};

// An iteration, a projection and a line search.
inline constexpr double kPassesToFinishStep = 3;

struct FaceRequest {
  // For the coordinates of a mask that outlives the result. `again` is false on the first face.
  std::function<Preconditioner(const Mask &, bool again)> precondition;
  double accuracy;  // the share of the squared residual that may be left
  double target;    // the gap that would end the fit
  bool cautious;    // only one coordinate may leave its kink
};

// For piecewise linear terms: conjugate gradients on each face, ending in a projected search (More
// and Toraldo, 1991). Returns their iterations.
Index descend_faces(Problem &problem, const Snapshot &at, const Operator &hessian,
                    const FaceRequest &request, Vector &move);

// For a group lasso, with an exact inverse of the Hessian plus the groups' own curvature, so that
// no scaling or correlation of the columns slows it. False if it found no step.
//
// On the groups that are not 0 the penalty is smooth, and Newton's method applies. A group leaves
// when a step takes it back along its own ray to 0. After a step on which none left, the groups
// that the gradient pulls off 0 enter, unless the next step would turn them back.
using InvertWithGroups = std::function<Preconditioner(const Mask &, const GroupCurvature &)>;
bool descend_group_faces(LinearProblem &problem, const Snapshot &at, const MarginHessian &rows,
                         const InvertWithGroups &invert, Vector &move);

}  // namespace vrs
