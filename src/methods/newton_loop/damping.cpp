#include "methods/newton_loop/damping.hpp"

#include <array>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Damping starts where the rows have less than this share of their envelope's curvature.
constexpr double kNearlyLinear = 0.01;
// A row that slopes keeps this much, so that no column has a gradient but no curvature. Each Newton
// step then leaves about this share of the error.
constexpr double kSlopingFloor = 1e-4;
// A step shorter than the first raises the strength, and one of at least the second lowers it.
constexpr double kShortStep = 0.01;
constexpr double kFullStep = 0.5;
constexpr double kRaise = 10;
constexpr double kLower = 8;
constexpr double kWeakestRaised = 1e-3;
constexpr double kStrongest = 1e3;

// Along the rows' own slopes: the curvature of a Hessian, and that of its bound. The bound stays
// large where one probability of a term is near 1.
std::array<double, 2> curvatures_along_slopes(const LinearProblem &problem, const Snapshot &at,
                                              const MarginHessian &hessian) {
  Vector slopes(problem.rows());
  for (Index i = 0; i < problem.rows(); ++i)
    slopes[i] = problem.weight(i) > 0 ? at.first[i] / problem.weight(i) : 0;
  Vector image = slopes;
  hessian.multiply_centred(image);
  return {dot(slopes, image), MarginHessian(at.second, 1).along(slopes)};
}

}  // namespace

// Where the loss declares none: the parabola that has the mean loss and slope and comes down to 0.
void Damping::find_envelope(LinearProblem &problem, const Snapshot &at) {
  const Index rows = problem.rows();
  raised_.resize(rows);
  const LossKernels *loss = problem.loss().kernels();
  if (loss != nullptr && loss->envelope != nullptr) {
    const double *targets = problem.responses().targets;
    for (Index i = 0; i < rows; ++i) {
      raised_[i] =
          problem.weight(i) * loss->envelope(at.margins[i], targets[i], problem.loss().parameter());
    }
    return;
  }
  double natural =
      problem.context().collective().sum(problem.slope_squares(at)) / (2 * std::abs(at.loss));
  if (!(natural < kInfinity)) natural = 1;
  for (Index i = 0; i < rows; ++i) raised_[i] = natural * problem.weight(i);
}

const MarginHessian &Damping::hessian(LinearProblem &problem, const Snapshot &at) {
  hessian_ = problem.curvature(at);
  if (raise(problem, at)) hessian_ = std::make_unique<MarginHessian>(raised_, 1);
  return *hessian_;
}

// False if the loss's own Hessian will do.
bool Damping::raise(LinearProblem &problem, const Snapshot &at) {
  // A loss without flats curves wherever it slopes, so it needs only one look, at the start.
  const bool has_flats = problem.loss().has_flats();
  if (hessian_->flat_across_outputs() || problem.loss().quadratic() ||
      (checked_ && strength_ == 0 && !has_flats))
    return false;
  const Index rows = problem.rows();
  find_envelope(problem, at);
  if (!std::exchange(checked_, true) || at.room == 0) {
    std::array<double, 2> sums = {sum_of(at.second), sum_over(rows, [&](Index i) {
                                    return at.first[i] != 0 ? raised_[i] : 0;
                                  })};
    problem.context().collective().sum(sums.data(), sums.size());
    if (!hessian_->is_diagonal()) sums = curvatures_along_slopes(problem, at, *hessian_);
    if (sums[0] < kNearlyLinear * sums[1] && strength_ == 0) strength_ = 1;
  }
  if (strength_ == 0 && !has_flats) return false;
  for (Index i = 0; i < rows; ++i) {
    const bool sloping_flat = at.second[i] == 0 && at.first[i] != 0;
    raised_[i] = std::max(
        at.second[i], raised_[i] * (sloping_flat ? std::max(strength_, kSlopingFloor) : strength_));
  }
  return true;
}

void Damping::observe(double step) {
  if (step < kShortStep) {
    strength_ = std::clamp(kRaise * strength_, kWeakestRaised, kStrongest);
  } else if (step >= kFullStep) {
    strength_ = strength_ > kSlopingFloor ? strength_ / kLower : 0;
  }
}

}  // namespace vrs
