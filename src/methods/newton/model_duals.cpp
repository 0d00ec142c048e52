#include "methods/newton/model_duals.hpp"

namespace vrs {

// Least squares is solved by one step, and flats have no room for a dual point.
bool ModelDuals::suit(const LinearProblem &problem) {
  const Penalty &penalty = problem.penalty();
  return penalty.first_order_gap() && penalty.free_count() == 0 && !problem.loss().quadratic() &&
         !problem.loss().has_flats();
}

bool ModelDuals::hopeful(double decrement, double target) const {
  constexpr double kBestRate = 1e-5;  // of a step in a metric that is not fresh
  return kBestRate * inflation_ * decrement <= target;
}

const Vector *ModelDuals::find(LinearProblem &problem, const Snapshot &at,
                               const MarginHessian &rows, const Vector &move, double target) {
  constexpr double kForgetting = 0.8;  // so that one bad attempt does not bar the next
  const double decrement = -dot(at.gradient, move) - problem.penalty().terms_change(at.x, move);
  inflation_ = std::max(kForgetting * inflation_, 1.0);
  if (!(inflation_ * decrement / 2 <= target / 2)) return nullptr;
  problem.context().spend_passes(0.5);
  problem.find_margin_change(move, duals_);
  rows.multiply(duals_);
  const double cost = problem.context().collective().sum(sum_over(length(duals_), [&](Index i) {
    const double change = std::exchange(duals_[i], at.first[i] + duals_[i]);
    return square(change) /
           std::max(at.second[i], std::abs(change) + std::numeric_limits<double>::min());
  }));
  if (decrement > 0) inflation_ = cost / decrement;
  return &duals_;
}

}  // namespace vrs
