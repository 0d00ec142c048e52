#include "problem/problem.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

void Snapshot::copy_rows_from(const Snapshot &other) {
  margins = other.margins;
  first = other.first;
  second = other.second;
  room = other.room;
  loss = other.loss;
  objective = other.objective;
}

double secant_quotient(const Snapshot &from, const Snapshot &to) {
  const auto move = [&](Index j) { return to.x[j] - from.x[j]; };
  const Index size = length(from.x);
  return sum_over(size, [&](Index j) { return square(move(j)); }) /
         sum_over(size, [&](Index j) { return move(j) * (to.gradient[j] - from.gradient[j]); });
}

bool gains_enough(double objective, double rise, double step, double slope, double new_slope) {
  constexpr double kObjectiveNoise = 1e-10;  // ten times what Rounding allows
  constexpr double kArmijo = 1e-4;
  constexpr double kOvershoot = 0.9;  // of the first slope; at 1 a parabola has gained nothing
  const double noise = kObjectiveNoise * std::abs(objective);
  if (-step * slope > noise) return rise <= kArmijo * step * slope;
  return rise <= noise && new_slope <= -kOvershoot * slope;
}

Face Problem::face_at(const Vector &x, const Vector *gradient) const {
  Face face(penalty_, x, gradient);
  for (Index j = 0; j < dimension_; ++j) {
    if (!movable(j)) face.hold(j, x[j]);
  }
  return face;
}

void Problem::evaluate(Snapshot &at) {
  context_.check_passes();
  if (!all_finite(at.x)) {
    at.objective = kInfinity;
    return;
  }
  penalty_.confine(at.x);
  evaluate_terms(at);
  context_.count_passes(1);
  add_penalty(at);
}

void Problem::add_penalty(Snapshot &at) const {
  penalty_.add_l2_gradient(at.x, at.gradient);
  bool finite = true;
  if (penalty_.smooth()) {
    finite = all_finite(at.gradient);
    at.objective = at.loss + penalty_.value(at.x);
  } else {
    // A gradient that is not finite is contested, so only those need a look.
    penalty_.list_contested(at.x, at.gradient, at.contested);
    finite = std::isfinite(subgradient_norm(at));
    at.objective = at.loss + penalty_.value(at.x, at.contested);
  }
  if (!finite || !std::isfinite(at.objective)) at.objective = kInfinity;
}

void Problem::change_penalty(Snapshot &at, Strengths strengths) {
  penalty_.add_l2_gradient(at.x, at.gradient, -1);
  penalty_.set_strengths(strengths);
  add_penalty(at);
}

double Problem::subgradient_norm(const Snapshot &at) const {
  if (penalty_.smooth()) return std::sqrt(dot(at.gradient, at.gradient));
  const Index count = penalty_.count();
  const double intercepts =
      sum_over(dimension_ - count, [&](Index k) { return square(at.gradient[count + k]); });
  return std::sqrt(intercepts + penalty_.subgradient_squares(at.x, at.gradient, at.contested));
}

}  // namespace vrs
