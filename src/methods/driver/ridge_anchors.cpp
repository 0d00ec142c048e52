#include "methods/driver/ridge_anchors.hpp"

#include "algebra/subspace_step.hpp"
#include "algebra/vectors.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {
namespace {

// More would be linearly dependent, to within rounding.
constexpr Index kMostAnchors = 7;
// An anchor is solved to this share of the target. The extra digits cost little, and each lets the
// prediction hold further along the path.
constexpr double kAnchorAim = 1e-5;

}  // namespace

void RidgeAnchors::add(Problem &problem, const Snapshot &at) {
  const Kernels &kernels = problem.linear()->kernels();
  const Penalty &penalty = problem.penalty();
  Difference next{at.x, at.gradient};
  penalty.add_l2_gradient(at.x, next.slopes, -1);
  // Free coordinates are left out of the norm: their gradient is 0 at every anchor.
  for (Index j = 0; j < penalty.count(); ++j)
    next.slopes[j] = penalty.free_at(j) ? 0 : next.slopes[j];
  if (!latest_.x.empty()) {
    if (length(earlier_) + 1 == kMostAnchors) earlier_.pop_back();
    add_scaled(-1, next.x, latest_.x);
    add_scaled(-1, next.slopes, latest_.slopes);
    earlier_.insert(earlier_.begin(), std::move(latest_));
  }
  latest_ = std::move(next);

  const Index side = 2 * (length(earlier_) + 1);
  const auto vector = [&](Index k) -> const Vector & {
    const Difference &anchor = k < 2 ? latest_ : earlier_[k / 2 - 1];
    return k % 2 == 0 ? anchor.x : anchor.slopes;
  };
  // Only the first four vectors are new; the others have moved up by an anchor.
  const Vector old = std::exchange(products_, Vector(side * side));
  const auto old_side = static_cast<Index>(std::lround(std::sqrt(old.size())));
  Vector weighted(penalty.count());  // for the product with a vector of its own kind
  for (Index p = 0; p < side; ++p) {
    for (Index j = 0; p < 4 && j < penalty.count(); ++j) {
      const double factor = penalty.l2_factor(j);
      weighted[j] = p % 2 == 0 ? vector(p)[j] * factor : factor > 0 ? vector(p)[j] / factor : 0;
    }
    for (Index q = p; q < side; ++q) {
      const double *own = p % 2 == q % 2 ? weighted.data() : vector(p).data();
      products_[p * side + q] = products_[q * side + p] =
          p < 4 ? kernels.dot(own, vector(q).data(), penalty.count())
                : old[(p - 2) * old_side + q - 2];
    }
  }
}

// The coefficients of earlier_ that minimise the gradient under the present ridge. `left` is the
// share of its squared norm at latest_ that remains.
Vector RidgeAnchors::find_shares(Problem &problem, double &left) const {
  constexpr double kProductNoise = 1e-14;
  const double l2 = problem.penalty().l2();
  const Index count = length(earlier_);
  const Index side = 2 * (count + 1);
  const auto product = [&](Index a, Index b) {
    const double *upper = &products_[2 * a * side + 2 * b];
    return l2 * (l2 * upper[0] + upper[1] + upper[side]) + upper[side + 1];
  };
  const auto slope = [&](Index a) { return product(0, a + 1); };
  const auto curvature = [&](Index a, Index b) { return product(a + 1, b + 1); };
  Vector shares = subspace_step(problem.context(), count, slope, curvature, kProductNoise);
  left = 1 + sum_over(count, [&](Index a) { return shares[a] * slope(a); }) / product(0, 0);
  return shares;
}

double RidgeAnchors::begin_fit(Problem &problem, Snapshot &start, Snapshot &spare) {
  constexpr double kWorthAPass = 1e-3;  // of the squared gradient
  const Penalty &penalty = problem.penalty();
  Context &context = problem.context();
  const bool solved = std::exchange(solved_, false);
  if (!penalty.smooth() || penalty.absent() || (!solved && latest_.x.empty())) return 1;
  const double bytes = 8.0 * (2 * kMostAnchors + 1) * static_cast<double>(problem.dimension());
  if (!memory_ && 4 * bytes > context.memory_left()) return 1;
  if (!memory_) memory_.emplace(context, bytes, "the anchors of its path");
  if (solved) add(problem, start);
  misses_ = solved ? misses_ + 1 : 0;

  double left = 1;
  const Vector shares = find_shares(problem, left);
  if (left < kWorthAPass && context.passes_left() >= 2) {
    spare.x = latest_.x;
    for (Index a = 0; a < length(shares); ++a) add_scaled(shares[a], earlier_[a].x, spare.x);
    problem.evaluate(spare);
    if (spare.objective < start.objective) std::swap(start, spare);
  }
  return misses_ <= kMostAnchors ? kAnchorAim : 1;
}

}  // namespace vrs
