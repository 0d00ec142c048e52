#include "methods/line_search.hpp"

#include <array>

#include "problem/vectors.hpp"

namespace vrs {

double shorter_step(double step, double slope, double rise) {
  const double parabola = -slope * step / (2 * (rise - slope * step));
  return step * (parabola > 1e-3 ? std::clamp(parabola, 0.1, 0.5) : 0.02);
}

bool sufficient(double objective, double new_objective, double step, double slope,
                double new_slope) {
  constexpr double kNoise = 1e-10;  // of an objective whose margins cancel badly
  const double noise = kNoise * std::abs(objective);
  if (-step * slope > noise) return new_objective <= objective + 1e-4 * step * slope;
  return new_objective <= objective + noise && new_slope <= -0.9 * slope;
}

double search_line(Problem &problem, const Snapshot &current, const Vector &direction, double step,
                   Snapshot &next) {
  constexpr int kMostTrials = 50;
  const Penalty &penalty = problem.penalty();
  const Vector &x = current.x;
  const Index size = length(x);
  for (int trial = 0; trial < kMostTrials; ++trial) {
    combine(x, step, direction, next.x);
    // Measured on the move as rounded, so that a move too small to make shows as no descent.
    const auto move = [&](Index j) { return next.x[j] - x[j]; };
    double slope = sum_over(size, [&](Index j) { return current.gradient[j] * move(j); });
    if (penalty.l1 > 0) {
      slope += sum_over(penalty.count, [&](Index j) {
        return penalty.l1_at(j) * (std::abs(next.x[j]) - std::abs(x[j]));
      });
    }
    if (!(slope < 0)) return 0;
    problem.evaluate(next);
    if (std::isfinite(next.objective)) {
      const double bend = sum_over(
          size, [&](Index j) { return (next.gradient[j] - current.gradient[j]) * move(j); });
      if (sufficient(current.objective, next.objective, 1, slope, slope + bend)) return step;
    }
    step *= shorter_step(1, slope, next.objective - current.objective);
  }
  return 0;
}

const Vector &Damping::curvatures(LinearProblem &problem, const Snapshot &at) {
  // Only a snapshot with little room can lack curvature; sparing the rest saves them this sweep.
  if (problem.outputs() > 1 || (checked_ && strength_ == 0 && at.room > 0)) return at.second;
  checked_ = true;
  const Index rows = problem.rows();
  std::array<double, 2> sums = {
      sum_over(rows, [&](Index i) { return at.second[i]; }),
      problem.responses().weights == nullptr
          ? dot(at.first, at.first) * problem.responses().total_weight
          : sum_over(rows, [&](Index i) {
              return at.first[i] != 0 ? square(at.first[i]) / problem.weight(i) : 0;
            })};
  problem.context().collective().sum(sums.data(), sums.size());
  // The curvature of a parabola that has this loss and this slope and comes down to 0.
  double natural = sums[1] / (2 * std::abs(at.loss));
  if (!(natural < kInfinity)) natural = 1;
  if (sums[0] < 0.01 * natural && strength_ == 0) strength_ = 1;
  if (strength_ == 0) return at.second;
  raised_.resize(rows);
  for (Index i = 0; i < rows; ++i)
    raised_[i] = at.second[i] + strength_ * natural * problem.weight(i);
  return raised_;
}

void Damping::observe(double step) {
  if (step < 0.05) {
    strength_ = std::clamp(10 * strength_, 1e-3, 1e3);
  } else if (step >= 1) {
    strength_ = strength_ > 1e-6 ? strength_ / 8 : 0;
  }
}

}  // namespace vrs
