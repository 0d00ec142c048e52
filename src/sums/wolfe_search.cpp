#include "sums/wolfe_search.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// A point of the line. The slopes include that of the chord of the penalty's kinked part.
struct Trial {
  double step;
  double rise;
  double first_slope;  // at step 0
  double slope;
};

// A shorter step: the minimum of first_slope * t + c * t^power, fitted to the trial. A high power
// stands for an exponential, on which a parabola would retreat too far.
double retreat(const Trial &trial) {
  constexpr double kBlind = 0.02;  // from a point that was not finite
  constexpr double kShortest = 1e-3;
  constexpr double kLongest = 0.6;
  const double excess = trial.rise / trial.step - trial.first_slope;
  const double turn = trial.slope - trial.first_slope;
  if (!(excess > 0 && turn > 0 && turn < kInfinity)) return kBlind * trial.step;
  const double power = std::max(turn / excess, 2.0);
  const double share = std::pow(-trial.first_slope / (power * excess), 1 / (power - 1));
  return trial.step * std::clamp(share, kShortest, kLongest);
}

// Whether a longer step is worth a pass. Newton's step on an exponential leaves 1 / e of the slope,
// however far the minimum is.
bool falls_short(const Trial &trial, double objective) {
  constexpr double kSteep = 0.8;
  constexpr double kSteepForExponential = 0.33;
  constexpr double kLargeFall = 0.55;  // of the objective
  const double left = trial.slope / trial.first_slope;
  return left > kSteep || (left > std::pow(kSteepForExponential, trial.step) &&
                           -trial.rise > kLargeFall * std::abs(objective));
}

}  // namespace

double search_wolfe(SumProblem &problem, Index population, const Snapshot &current,
                    const Vector &direction, Snapshot &next) {
  constexpr int kMostRetreats = 30;
  constexpr int kMostLeaps = 10;
  constexpr double kLeap = 4;
  Vector move;  // as rounded, so that a move too small to make shows as no descent
  const auto attempt = [&](double step, Snapshot &at) {
    combine(current.x, step, direction, at.x);
    combine(at.x, -1, current.x, move);
    const double kinks = problem.penalty().terms_change(current.x, move);
    Trial trial{step, kInfinity, (dot(current.gradient, move) + kinks) / step, kInfinity};
    if (!(trial.first_slope < 0)) return trial;
    problem.evaluate_among(population, at);
    if (!std::isfinite(at.objective)) return trial;
    trial.rise = at.objective - current.objective;
    trial.slope = (dot(at.gradient, move) + kinks) / step;
    return trial;
  };

  Trial best = attempt(1, next);
  for (int retreats = 0;
       !gains_enough(current.objective, best.rise, best.step, best.first_slope, best.slope);
       ++retreats) {
    if (retreats == kMostRetreats || !(best.first_slope < 0)) return 0;
    best = attempt(retreat(best), next);
  }
  Snapshot further;
  for (int leaps = 0; leaps < kMostLeaps && best.step >= 1 &&
                      falls_short(best, current.objective) && problem.context().passes_left() >= 1;
       ++leaps) {
    const bool straight = best.slope < best.first_slope / 2;
    const Trial trial = attempt(straight ? kLeap * best.step : best.step + kLeap - 1, further);
    if (!(trial.rise < best.rise)) break;
    best = trial;
    std::swap(next, further);
  }
  return best.step;
}

double guess_step(SumProblem &problem, Run run, const Snapshot &current, const Vector &direction) {
  constexpr double kLevelSlope = 0.1;  // of the first; a sample's slope is no more accurate
  constexpr int kMostGuesses = 8;
  constexpr double kLongest = 4;  // only the search on all terms may go further
  Vector point;
  Vector gradient;
  const auto sampled_slope = [&](double step) {
    combine(current.x, step, direction, point);
    gradient.assign(point.size(), 0);
    problem.add_run(point, run, gradient);
    scale(gradient, 1 / static_cast<double>(run.count));
    problem.penalty().add_l2_gradient(point, gradient);
    return dot(gradient, direction);
  };
  const double first_slope = dot(current.gradient, direction);
  if (!(first_slope < 0 && first_slope > -kInfinity)) return 1;
  const double correction = first_slope - sampled_slope(0);
  double low = 0;
  double high = kInfinity;
  double step = 1;
  for (int guess = 0; guess < kMostGuesses; ++guess) {
    const double left = (sampled_slope(step) + correction) / first_slope;
    if (std::abs(left) <= kLevelSlope) return step;
    (left > 0 ? low : high) = step;
    const double secant = std::isfinite(left) ? step / (1 - left) : 0;
    if (high == kInfinity) {
      if (step == kLongest) break;
      step = std::min(std::max(secant, 1.5 * step), kLongest);
    } else {
      step = low > 0 ? std::sqrt(low * high) : std::max(secant, step / 16);
    }
  }
  return step;
}

}  // namespace vrs
