#include "certificate/slope_bound.hpp"

#include "algebra/outer_products.hpp"
#include "algebra/vectors.hpp"
#include "certificate/row_duals.hpp"

namespace vrs {
namespace {

constexpr double kSmallestNormal = std::numeric_limits<double>::min();

// The softmax's Hessian in its intercepts is the Laplacian of the graph whose edge (k, l) weighs
// sum_i p_i P_ik P_il. Fixing the last class's move at 0 leaves a definite system.
bool solve_for_classes(LinearProblem &problem, const Vector &second, Vector &values) {
  const Index classes = problem.outputs();
  Vector inverse_weights(problem.rows());
  for (Index i = 0; i < problem.rows(); ++i)
    inverse_weights[i] = problem.weight(i) > 0 ? 1 / problem.weight(i) : 0;
  GramSum sum(problem.context(), problem.kernels(), classes + 1, 0);
  sum.add({problem.rows(), classes, nullptr, nullptr, second.data(), classes},
          inverse_weights.data(), 1);
  const Triangle edges = sum.take();
  Triangle laplacian(classes - 1);
  for (Index k = 0; k + 1 < classes; ++k) {
    for (Index l = k + 1; l + 1 < classes; ++l) laplacian.row(k)[l] = -edges.at(k, l);
    laplacian.row(k)[k] = sum_over(classes, [&](Index l) { return l != k ? edges.at(k, l) : 0; });
  }
  if (!factor_cholesky(problem.context(), problem.kernels(), laplacian)) return false;
  solve_cholesky(problem.kernels(), laplacian, values.data());
  values.back() = 0;
  return true;
}

}  // namespace

bool SlopeBound::balances_cheaply() const {
  if (linear_ == nullptr || !linear_->has_intercept() || !linear_->loss().coupled()) return true;
  // With few classes the fixed costs of a row dominate, and a pass has them too.
  constexpr double kFewClasses = 64;
  const Shape &shape = linear_->shape();
  const double cost = 2 * shape.rows * Costs::tiled(shape.outputs) + Costs::cholesky(shape.outputs);
  return shape.outputs <= kFewClasses || 2 * cost <= Costs(shape).pass;
}

// The moves of the intercepts that cancel an imbalance in their gradient; infinite if none does.
Vector SlopeBound::intercept_moves(const Snapshot &at, Vector imbalance) {
  scale(imbalance, -1);
  if (largest_magnitude(imbalance) == 0) return imbalance;
  // Risk sets have no imbalance but rounding error, which this takes out of the columns too.
  if (!linear_->loss().coupled()) return Vector(1, imbalance[0] / at.room);
  if (!solve_for_classes(*linear_, at.second, imbalance)) imbalance[0] = kInfinity;
  return imbalance;
}

SlopeBound::Shift SlopeBound::balance(const Snapshot &at) {
  if (linear_ == nullptr || !linear_->has_intercept()) return {};
  const Vector imbalance(at.gradient.end() - linear_->outputs(), at.gradient.end());
  const Vector moves = intercept_moves(at, imbalance);
  const double cost = std::abs(dot(moves, imbalance));
  const auto [low, high] = std::minmax_element(moves.begin(), moves.end());
  // A class's stretch is its move less a mean of the moves. By Cauchy and Schwarz, the change of
  // the dual point is at most the root of sum p u, which is 1 for classes, times that of the cost.
  const Shift shift = linear_->loss().coupled()
                          ? Shift{cost, std::sqrt(cost), *high - *low}
                          : Shift{cost, std::abs(imbalance[0]), std::abs(*low)};
  if (shift.longest <= linear_->loss().reach() && cost < kInfinity) return shift;
  return {kInfinity};
}

// The scaling by s is one more shift, whose stretch is -(1 - s) loss' / u. If that too is within
// reach it costs only its square, and by (a + b)^2 <= 2 a^2 + 2 b^2 the two shifts together cost at
// most twice their sum. `shift.cost` may be as little as half of sum p u s^2, hence the 4. This
// takes a look at each row, so it is done only where the target needs it.
double SlopeBound::total(const Snapshot &at, PenaltyGap penalty, Shift shift, double target) const {
  const double plain = total_gap(at, penalty, shift.cost);
  if (!(penalty.value <= target && target < plain) || penalty.scaling == 1 || linear_ == nullptr ||
      linear_->loss().has_flats())
    return plain;
  if (linear_->loss().spans_rows()) {
    const double cost = square(1 - penalty.scaling) * linear_->shares_at(at.margins).scaling_cost();
    return std::fmin(plain, std::max(penalty.value, 0.0) + 4 * shift.cost + 2 * cost);
  }
  double steepest = 0;
  const double squares = sum_over(length(at.first), [&](Index i) {
    const double ratio = std::abs(at.first[i]) / (at.second[i] + kSmallestNormal);
    steepest = std::max(steepest, ratio);
    return ratio * std::abs(at.first[i]);
  });
  Collective &collective = problem_.context().collective();
  const double shrink = 1 - penalty.scaling;
  if (!(shift.longest + shrink * collective.max(steepest) <= linear_->loss().reach())) return plain;
  return std::fmin(plain, std::max(penalty.value, 0.0) + 4 * shift.cost +
                              2 * square(shrink) * collective.sum(squares));
}

Bound SlopeBound::quick(const Snapshot &at, double target) {
  const Penalty &penalty = problem_.penalty();
  PenaltyGap gap = penalty.gap(at.x, at.gradient, 0, &at.contested);
  if (!balances_cheaply()) return {kInfinity, total_gap(at, gap, 0)};
  const Shift shift = balance(at);
  const double hope = total(at, gap, shift, target);
  if (shift.change == 0) return {hope, hope};
  if (penalty.first_order_gap()) {
    gap = penalty.gap(at.x, at.gradient, shift.change * linear_->shape().largest, &at.contested);
  } else {
    // With a ridge the root of the gap has the Lipschitz constant 1 / sqrt(2 l2) in g.
    const double moved = shift.change * linear_->passes().row_norm_bound();
    gap.value =
        square(std::sqrt(std::max(gap.value, 0.0)) + moved / std::sqrt(2 * penalty.smallest_l2()));
  }
  return {total(at, gap, shift, target), hope};
}

double SlopeBound::summed(const Snapshot &at, double target) {
  const RowDuals rows(*linear_, at);
  return summed_from(at, rows.room(), Vector(at.first.size(), 0), target);
}

// At the slopes only the penalty has a gap, and at the duals only the rows do. Both are quadratic
// in between, which gives the best share of each; but a lasso's is linear, so the duals get all.
double SlopeBound::blended(const Snapshot &at, const Vector &duals, double target) {
  const RowDuals rows(*linear_, at);
  const Vector &room = rows.room();
  const double limit = linear_->loss().reach() / 2;  // the other half is for the intercepts
  Vector moves(room.size());
  for (Index i = 0; i < length(room); ++i) {
    const double move = (duals[i] - at.first[i]) / std::max(room[i], kSmallestNormal);
    moves[i] = std::min(std::max(room[i] > 0 ? move : 0, -limit), limit);
  }
  const double at_duals =
      sum_over(length(room), [&](Index i) { return room[i] * square(moves[i]); }) / 2;
  const double at_slopes = problem_.penalty().gap(at.x, at.gradient, 0, &at.contested).value;
  const double share =
      problem_.penalty().first_order_gap() ? 1 : at_slopes / (at_slopes + at_duals);
  if (!(share * at_duals <= target) || !balances_cheaply()) return kInfinity;
  scale(moves, share);
  return summed_from(at, room, std::move(moves), target);
}

// The bound for these moves of the margins, plus those of the intercepts that balance them.
double SlopeBound::summed_from(const Snapshot &at, const Vector &room, Vector moves,
                               double target) {
  Context &context = problem_.context();
  const Index rows = linear_->rows();
  const Index outputs = linear_->outputs();
  const double reach = linear_->loss().reach();
  linear_->find_stretches(room, 0, rows, moves.data());
  if (linear_->has_intercept()) {
    Vector imbalance(outputs, 0);
    if (outputs == 1) imbalance[0] = dot(room, moves);
    for (Index i = 0; outputs > 1 && i < length(moves); i += outputs) {
      for (Index k = 0; k < outputs; ++k) imbalance[k] += room[i + k] * moves[i + k];
    }
    context.collective().sum(imbalance.data(), outputs);
    for (Index k = 0; k < outputs; ++k) imbalance[k] += at.gradient[problem_.penalty().count() + k];
    const Vector common = intercept_moves(at, std::move(imbalance));
    if (!all_finite(common)) return kInfinity;
    if (outputs == 1) {
      for (double &move : moves) move += common[0];
    }
    for (Index i = 0; outputs > 1 && i < length(moves); i += outputs) {
      for (Index k = 0; k < outputs; ++k) moves[i + k] += common[k];
    }
    linear_->find_stretches(room, 0, rows, moves.data());
  }
  Shift shift{0, 0, context.collective().max(largest_magnitude(moves))};
  if (!(shift.longest <= reach)) return kInfinity;
  // A row costs u s^2 / (2 - t) at the share t of the reach, which is at most u s^2 (1 + t) / 2.
  const auto twice_row_cost = [&, per_reach = 1 / reach](Index i) {
    return room[i] * square(moves[i]) * (1 + std::abs(moves[i]) * per_reach);
  };
  shift.cost = context.collective().sum(sum_over(length(moves), twice_row_cost) / 2);
  for (Index i = 0; i < length(moves); ++i) moves[i] *= room[i];
  context.spend_passes(0.5);
  Vector gradient;
  linear_->passes().weighted_sum(moves.data(), gradient);
  add_scaled(1, at.gradient, gradient);
  linear_->keep_still(gradient);
  return total(at, problem_.penalty().gap(at.x, gradient, 0, nullptr), shift, target);
}

}  // namespace vrs
