#include "certificate/dual_shift.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Unlike Face::find_gradient this keeps the held coordinates, whose gradient the gap needs.
Vector with_slopes(Vector gradient, const Face &face) {
  for (Index j = 0; j < length(gradient); ++j) gradient[j] += face.slope(j);
  return gradient;
}

}  // namespace

DualShift::DualShift(Problem &problem, const Snapshot &at, const Vector &gradient, const Face &face,
                     const Operator &hessian, const Operator &preconditioner,
                     const GroupCurvature *groups)
    : problem_(problem),
      at_(at),
      face_(face),
      groups_(groups),
      solver_(hessian, preconditioner, with_slopes(gradient, face), problem.flattest()),
      gradient_(gradient.size()) {}

// The model falls by t.(H + l2)t / 2 at each iterate of conjugate gradients.
double DualShift::cost() const {
  const Vector &move = solver_.step();
  const Penalty &penalty = problem_.penalty();
  const double ridge =
      sum_over(penalty.count(), [&](Index j) { return penalty.l2_at(j) * square(move[j]); });
  return std::max(2 * solver_.decrease() - ridge, 0.0);
}

double DualShift::gap(const Vector &allowances, double farthest) {
  const Penalty &penalty = problem_.penalty();
  bool balanced = true;
  for (Index j = 0; j < length(gradient_); ++j) {
    double residual = solver_.residual()[j];
    if (!face_.held(j) && std::abs(residual) <= allowances[j]) residual = 0;
    balanced = balanced && (residual == 0 || face_.held(j) || !penalty.free_at(j));
    gradient_[j] = residual - face_.slope(j) - penalty.l2_at(j) * solver_.step()[j];
  }
  if (groups_ != nullptr) groups_->add_product(solver_.step(), gradient_, -1);
  if (!balanced) return kInfinity;
  return total_gap(at_, penalty.gap(at_.x, gradient_, 0, nullptr), cost()) +
         penalty.limits_gap(at_.x, gradient_, farthest);
}

Face pinned_face(const Problem &problem, const Vector &x, const Vector &gradient, bool thorough) {
  Face face(problem.penalty(), x, &gradient);
  for (Index j = 0; j < problem.dimension(); ++j) {
    if (!problem.movable(j) || !(thorough || problem.penalty().free_at(j))) face.hold(j, x[j]);
  }
  return face;
}

}  // namespace vrs
