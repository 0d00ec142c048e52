#include "problem/problem.hpp"

#include "problem/vectors.hpp"

namespace vrs {

double secant_quotient(const Snapshot &from, const Snapshot &to) {
  const auto move = [&](Index j) { return to.x[j] - from.x[j]; };
  const Index size = length(from.x);
  return sum_over(size, [&](Index j) { return square(move(j)); }) /
         sum_over(size, [&](Index j) { return move(j) * (to.gradient[j] - from.gradient[j]); });
}

void Problem::evaluate(Snapshot &at) {
  context_.check_passes();
  if (!all_finite(at.x)) {
    at.objective = kInfinity;
    return;
  }
  evaluate_terms(at);
  context_.count_passes(1);
  add_penalty(at);
}

void Problem::add_penalty(Snapshot &at) const {
  penalty_.add_l2_gradient(at.x, at.gradient);
  at.objective = at.loss + penalty_.value(at.x);
  if (!std::isfinite(at.objective) || !all_finite(at.gradient)) at.objective = kInfinity;
}

void Problem::change_penalty(Snapshot &at, double l1, double l2) {
  penalty_.add_l2_gradient(at.x, at.gradient, -1);
  penalty_.l1 = l1;
  penalty_.l2 = l2;
  add_penalty(at);
}

double Problem::subgradient_norm(const Snapshot &at) const {
  if (penalty_.l1 == 0) return std::sqrt(dot(at.gradient, at.gradient));
  return std::sqrt(sum_over(dimension_, [&](Index j) {
    return square(penalty_.subgradient(j, at.x[j], at.gradient[j]));
  }));
}

}  // namespace vrs
