#include "methods/newton_loop/truncated_newton.hpp"

#include <algorithm>
#include <utility>

#include "algebra/vectors.hpp"
#include "curvature/product_quadratic.hpp"
#include "subproblem/group_solver.hpp"

namespace vrs {
namespace {

// Shares of the squared residual. Far from the optimum the model is worth no more than the first.
// The last is for after a step has failed.
constexpr double kRoughest = 0.03;
constexpr double kFine = 1e-4;
constexpr double kFinest = 1e-12;

// In units of the last step's cost. Each gains about two digits, and they get dearer.
double newton_steps_left(const Snapshot &from, const Snapshot &to, double target) {
  constexpr double kMostDigits = 12;
  const double digits = std::log10((from.objective - to.objective) / target);
  return digits > 0 ? 2 + std::min(digits, kMostDigits) : 0;
}

bool any_group_moves(const Penalty &penalty, const Snapshot &at) {
  std::vector<Standing> standings;
  if (penalty.grouped()) penalty.find_standings(at.x, at.gradient, &at.contested, standings);
  return std::any_of(standings.begin(), standings.end(), [&](const Standing &group) {
    return !penalty.free_at(group.coordinate) && (!group.at_kink || group.urge > 1);
  });
}

}  // namespace

void TruncatedNewton::restart(const Snapshot & /*start*/) { request_.accuracy = kRoughest; }

InnerLoop TruncatedNewton::advance(const Snapshot &current, Snapshot &next, Goal goal) {
  const double passes_before = problem_.context().passes();
  request_.target = goal.target;
  request_.cautious = false;
  const double step = take_step(current, next);
  if (step == 0) return {Outcome::kStuck};
  review(iterations_, false);
  // Solve more exactly as Newton's model gets more exact.
  const double fall = std::abs((current.objective - next.objective) / next.objective);
  request_.accuracy = std::max(std::fmin(std::sqrt(fall), kRoughest), kFine);
  const double to_go =
      (problem_.context().passes() - passes_before) * newton_steps_left(current, next, goal.target);
  return {to_go > goal.allowance ? Outcome::kSlow : Outcome::kMoved, iterations_, step, 0};
}

void TruncatedNewton::minimise_model(const Snapshot &at) {
  LinearProblem *linear = problem_.linear();
  const MarginHessian *rows = linear != nullptr ? &damping_.hessian(*linear, at) : nullptr;
  request_.precondition = [this, &at, rows](const Mask &mask, bool again) {
    return precondition(at, rows, mask, again);
  };
  if (rows == nullptr) {
    iterations_ = descend_faces(problem_, at, problem_.hessian(at), request_, direction_);
  } else if (any_group_moves(problem_.penalty(), at)) {
    iterations_ = step_groups(at, *rows, direction_);
  } else {
    iterations_ = descend_faces(problem_, at, linear->hessian(*rows), request_, direction_);
  }
}

Index TruncatedNewton::step_groups(const Snapshot &at, const MarginHessian &rows, Vector &move) {
  constexpr Index kMostSweeps = 1000;  // then a snapshot lets the stop rule have a look
  ProductQuadratic model(*problem_.linear(), at, rows);
  const Index sweeps =
      GroupSolver(model, problem_.penalty(), kMostSweeps).solve(std::sqrt(request_.accuracy));
  combine(model.point, -1, at.x, move);
  model.uncentre(move);
  return sweeps - 1;
}

double TruncatedNewton::search(const Snapshot &from, Snapshot &to) {
  const bool far = request_.accuracy == kRoughest || damping_.active();
  return search_line(problem_, from, direction_, far && problem_.penalty().smooth(), to);
}

// First a finer solve or a better preconditioner, and then one new coordinate at a time.
bool TruncatedNewton::sharpen() {
  const bool improvable = review(iterations_, true);
  problem_.context().check_passes(kPassesToFinishStep);  // or it was they that cut the model short
  if (improvable || (request_.accuracy > kFinest && iterations_ > 0)) {
    request_.accuracy = kFinest;
    return true;
  }
  return !problem_.penalty().smooth() && !std::exchange(request_.cautious, true);
}

}  // namespace vrs
