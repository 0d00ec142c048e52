#include "certificate/slope_bound.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

bool SlopeBound::balances_cheaply(const Snapshot &at) const {
  return linear_ == nullptr || !linear_->has_intercept() ||
         linear_->curvature(at)->balances_cheaply(linear_->shape());
}

// The shift that takes the intercepts' gradient to 0.
SlopeBound::Shift SlopeBound::balance(const Snapshot &at) {
  if (linear_ == nullptr || !linear_->has_intercept()) return {};
  const Vector gradient(at.gradient.end() - linear_->outputs(), at.gradient.end());
  if (largest_magnitude(gradient) == 0) return {};
  const auto [moves, change, longest] =
      linear_->curvature(at)->balance(linear_->passes(), gradient, at.room);
  const double cost = std::abs(dot(moves, gradient));
  if (longest <= linear_->loss().reach() && cost < kInfinity) return {cost, change, longest};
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
  const auto [squares, steepest] = linear_->curvature(at)->scaling(at.first);
  Collective &collective = problem_.context().collective();
  const double shrink = 1 - penalty.scaling;
  if (!(shift.longest + shrink * collective.max(steepest) <= linear_->loss().reach())) return plain;
  return std::fmin(plain, std::max(penalty.value, 0.0) + 4 * shift.cost +
                              2 * square(shrink) * collective.sum(squares));
}

Bound SlopeBound::quick(const Snapshot &at, double target) {
  const Penalty &penalty = problem_.penalty();
  PenaltyGap gap = penalty.gap(at.x, at.gradient, 0, &at.contested);
  if (!balances_cheaply(at)) return {kInfinity, total_gap(at, gap, 0)};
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
  return summed_from(at, RowDuals(*linear_, at), Vector(at.first.size(), 0), target);
}

// At the slopes only the penalty has a gap, and at the duals only the rows do. Both are quadratic
// in between, which gives the best share of each; but a lasso's is linear, so the duals get all.
double SlopeBound::blended(const Snapshot &at, const Vector &duals, double target) {
  const RowDuals rows(*linear_, at);
  if (!rows.hessian().by_rows()) return kInfinity;  // a row's dual number cannot then move alone
  const Vector &room = rows.room();
  const double limit = linear_->loss().reach() / 2;  // the other half is for the intercepts
  Vector moves(room.size());
  for (Index i = 0; i < length(room); ++i) {
    const double move =
        (duals[i] - at.first[i]) / std::max(room[i], std::numeric_limits<double>::min());
    moves[i] = std::min(std::max(room[i] > 0 ? move : 0, -limit), limit);
  }
  const double at_duals =
      sum_over(length(room), [&](Index i) { return room[i] * square(moves[i]); }) / 2;
  const double at_slopes = problem_.penalty().gap(at.x, at.gradient, 0, &at.contested).value;
  const double share =
      problem_.penalty().first_order_gap() ? 1 : at_slopes / (at_slopes + at_duals);
  if (!(share * at_duals <= target) || !balances_cheaply(at)) return kInfinity;
  scale(moves, share);
  return summed_from(at, rows, std::move(moves), target);
}

// The bound for these moves of the margins, plus those of the intercepts that balance them.
double SlopeBound::summed_from(const Snapshot &at, const RowDuals &rows, Vector moves,
                               double target) {
  Context &context = problem_.context();
  RowPasses &passes = linear_->passes();
  const MarginHessian &hessian = rows.hessian();
  const Vector &room = rows.room();
  const double reach = linear_->loss().reach();
  hessian.stretch(hessian.all_rows(), moves.data());
  if (linear_->has_intercept()) {
    const Index outputs = linear_->outputs();
    Vector gradient(outputs);
    for (Index k = 0; k < outputs; ++k) {
      gradient[k] = sum_over(
          linear_->rows(), [&](Index i) { return room[i * outputs + k] * moves[i * outputs + k]; });
    }
    context.collective().sum(gradient.data(), outputs);
    for (Index k = 0; k < outputs; ++k) gradient[k] += at.gradient[problem_.penalty().count() + k];
    if (largest_magnitude(gradient) != 0) {
      const Vector common = hessian.balance(passes, std::move(gradient), at.room).moves;
      if (!all_finite(common)) return kInfinity;
      passes.add_to_rows(linear_->rows(), common.data(), moves.data());
      hessian.stretch(hessian.all_rows(), moves.data());
    }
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
  passes.weighted_sum(moves.data(), gradient);
  add_scaled(1, at.gradient, gradient);
  linear_->keep_still(gradient);
  return total(at, problem_.penalty().gap(at.x, gradient, 0, nullptr), shift, target);
}

}  // namespace vrs
