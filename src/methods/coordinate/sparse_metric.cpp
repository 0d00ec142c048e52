#include "methods/coordinate/sparse_metric.hpp"

namespace vrs {

SparseMetric::SparseMetric(Context &context, const Kernels &kernels, const SparseHessian &hessian,
                           const WorkingSet &set, Elimination elimination)
    : hessian_(hessian),
      set_(set),
      memory_(context, SparseFactor::bytes_for(elimination), "the factor of its working set"),
      factor_(context, kernels,
              {hessian.apart(), diagonal_, hessian.centring().means, hessian.centring().total},
              std::move(elimination)),
      lasso_(context, factor_) {}

// A change costs half a solve to find and half to make, and now and then its part of a new factor.
double SparseMetric::upkeep(double changes, bool quadratic) const {
  constexpr double kChangesAFactor = 100;
  constexpr double kSolvesOfSteps = 8;
  const double factors = changes / kChangesAFactor + (quadratic && set_.penalty.l2() == 0 ? 0 : 1);
  return factors * factor_cost() + (changes + kSolvesOfSteps) * factor_.elimination().solve_cost();
}

void SparseMetric::refresh() {
  l2_ = set_.penalty.l2();
  diagonal_ = hessian_.squares();
  for (Index s = 0; s < set_.size(); ++s) {
    diagonal_[s] += set_.penalty.l2_at(s);
    if (!(diagonal_[s] > kLooseCurvature))
      diagonal_[s] = set_.penalty.free_at(s) ? kHeldCurvature : kLooseCurvature;
  }
  factor_.clear();
  lasso_.forget();
}

Vector SparseMetric::step(const Vector &w, const Vector &gradient, double imbalance,
                          bool quadratic) {
  const Centring &centring = hessian_.centring();
  Vector slope(w.size());
  for (Index s = 0; s < length(w); ++s) slope[s] = centring.gradient(s, gradient[s], imbalance);
  if (!quadratic) lasso_.learn_from(w, slope);
  Vector move = lasso_.step(set_.penalty, w, std::move(slope));
  move.push_back(centring.intercept_move(-imbalance, dot(centring.means, move)));
  return move;
}

}  // namespace vrs
