#include "curvature/set/sparse_metric.hpp"

namespace vrs {

void SparseMetric::forget() {
  lasso_.reset();
  factor_.reset();
  memory_.reset();
  pattern_ = kNaN;
}

bool SparseMetric::seek_order(double budget) {
  Context &context = set_.problem().context();
  const double most_bytes =
      std::min(context.memory_left(), 4 * Triangle::bytes_for(kLargestDenseSide));
  if (pattern_ == hessian_.entries() || Elimination::search_bytes(set_.size()) > most_bytes ||
      Elimination::search_cost(hessian_.apart(), set_.size()) >= budget)
    return false;
  forget();
  Elimination order(context, hessian_.apart(), set_.size());
  pattern_ = hessian_.entries();
  const double bytes = SparseFactor::bytes_for(order);
  if (static_cast<double>(order.tail()) > kLargestDenseSide || bytes > context.memory_left())
    return true;
  memory_.emplace(context, bytes, "the factor of its working set");
  const Centring &centring = hessian_.centring();
  factor_.emplace(context, set_.problem().kernels(),
                  SparseFactor::Matrix{hessian_.apart(), diagonal_, centring.means, centring.total},
                  std::move(order));
  lasso_.emplace(context, *factor_);
  return true;
}

// A change costs half a solve to find and half to make, and now and then its part of a new factor.
double SparseMetric::upkeep(double changes) const {
  constexpr double kChangesAFactor = 100;
  constexpr double kSolvesOfSteps = 8;
  const double factors =
      changes / kChangesAFactor + (quadratic() && set_.penalty.l2() == 0 ? 0 : 1);
  const Elimination &order = factor_->elimination();
  return factors * order.factor_cost() + (changes + kSolvesOfSteps) * order.solve_cost();
}

bool SparseMetric::refresh(const MarginHessian &rows) {
  l2_ = kNaN;
  return (quadratic() || hessian_.prepare(rows.bound(), kInfinity)) && ordered();
}

void SparseMetric::take_diagonal() {
  l2_ = set_.penalty.l2();
  diagonal_ = hessian_.squares();
  for (Index s = 0; s < set_.size(); ++s)
    diagonal_[s] = usable_curvature(diagonal_[s] + set_.penalty.l2_at(s), set_.penalty.free_at(s));
  factor_->clear();
  lasso_->forget();
}

Vector SparseMetric::step(const Vector &w, const Vector &gradient, double imbalance,
                          double /*accuracy*/) {
  if (l2_ != set_.penalty.l2()) take_diagonal();
  const Centring &centring = hessian_.centring();
  Vector slope(w.size());
  for (Index s = 0; s < length(w); ++s) slope[s] = centring.gradient(s, gradient[s], imbalance);
  if (!quadratic()) lasso_->learn_from(w, slope);
  Vector move = lasso_->step(set_.penalty, w, std::move(slope));
  move.push_back(centring.intercept_move(-imbalance, dot(centring.means, move)));
  return move;
}

}  // namespace vrs
