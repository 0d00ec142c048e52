#include "methods/shared/dense_lasso.hpp"

#include "methods/shared/group_solver.hpp"
#include "methods/shared/lasso_solver.hpp"

namespace vrs {
namespace {

// The model of a LassoSolver, on a mirrored Triangle.
struct DenseModel {
  static constexpr bool kHoldsHessian = true;

  const Triangle &hessian;
  Context &own_context;
  const Kernels &own_kernels;
  Vector &slope;
  Vector spread;

  static bool exhausted() { return false; }
  [[nodiscard]] Context &context() const { return own_context; }
  [[nodiscard]] const Kernels &kernels() const { return own_kernels; }
  [[nodiscard]] const double *row(Index j) const { return hessian.row(j); }
  [[nodiscard]] double gradient(Index j) const { return slope[j]; }
  void move(Index j, double change) {
    kernels().add_scaled(change, hessian.row(j), slope.data(), hessian.size());
  }
  double bend(const Vector &direction) {
    spread.assign(hessian.size(), 0);
    for (Index j = 0; j < hessian.size(); ++j) {
      if (direction[j] != 0)
        kernels().add_scaled(direction[j], hessian.row(j), spread.data(), hessian.size());
    }
    return dot(direction, spread);
  }
  void advance(double step) {
    kernels().add_scaled(step, spread.data(), slope.data(), hessian.size());
  }
  void multiply(const Buffer<Index> &support, const Vector &v, Vector &out) {
    spread.assign(hessian.size(), 0);
    for (Index s = 0; s < length(support); ++s) spread[support[s]] = v[s];
    for (Index s = 0; s < length(support); ++s) {
      out[s] = kernels().dot(hessian.row(support[s]), spread.data(), hessian.size());
    }
  }
};

}  // namespace

void DenseLasso::reset(bool kept) {
  kept_ = kept;
  active_.factor().clear();
  secants_.clear();
}

void DenseLasso::vacate(Index index) {
  const Buffer<Index> &members = active_.factor().members();
  const auto found = std::find(members.begin(), members.end(), index);
  if (found != members.end()) active_.factor().leave(found - members.begin());
  secants_.clear();
}

Vector DenseLasso::step(const Triangle &hessian, const Penalty &penalty, const Vector &x,
                        Vector slope, double accuracy) {
  constexpr Index kMostSweeps = 2000;  // then the caller's line search has a look
  const Index size = hessian.size();
  Vector point(x.begin(), x.begin() + size);
  if (kept_ && !secants_.empty()) {
    Vector move = corrected_step(hessian, penalty, point, slope);
    if (dot(move, slope) + penalty.terms_change(point, move) < 0) return move;
    secants_.clear();
  }
  if (kept_) return plain_step(hessian, penalty, x, std::move(slope));
  Vector diagonal(size);
  for (Index j = 0; j < size; ++j)
    diagonal[j] = hessian.at(j, j) < kHeldCurvature / 2 ? hessian.at(j, j) : 0;
  DenseModel model{hessian, context_, kernels_, slope, {}};
  if (penalty.grouped()) {
    GroupSolver(model, diagonal, penalty, point).solve(accuracy, kMostSweeps);
  } else {
    LassoSolver(model, diagonal, penalty, point).solve(accuracy, kMostSweeps);
  }
  add_scaled(-1, x, point);
  return point;
}

Vector DenseLasso::plain_step(const Triangle &hessian, const Penalty &penalty, const Vector &x,
                              Vector slope) {
  Vector point(x.begin(), x.begin() + hessian.size());
  active_.minimise(hessian, penalty, std::move(slope), point);
  add_scaled(-1, x, point);
  return point;
}

// The two loops of L-BFGS. The first gives a point, along the secants' moves, whose gradient is
// known without a pass. The model is taken about that point, so that it sees the right edges.
Vector DenseLasso::corrected_step(const Triangle &hessian, const Penalty &penalty, const Vector &x,
                                  Vector slope) {
  const Index size = length(x);
  const Face start(penalty, x, nullptr);
  Vector foreseen = slope;
  Vector shares(secants_.size());
  Vector move(size, 0);
  for (Index k = length(secants_) - 1; k >= 0; --k) {
    const Secant &secant = secants_[k];
    shares[k] = -sum_over(size, [&](Index j) {
      return start.held(j) ? 0 : secant.move[j] * (foreseen[j] + start.slope(j));
    }) / secant.bend;
    add_scaled(shares[k], secant.change, foreseen);
    add_scaled(shares[k], secant.change, slope);
    add_scaled(-shares[k], secant.expected, slope);
    add_scaled(-shares[k], secant.move, move);
  }
  Vector point = x;
  active_.minimise(hessian, penalty, std::move(slope), point);
  for (Index j = 0; j < size; ++j) move[j] += point[j] - x[j];
  for (Index k = 0; k < length(secants_); ++k)
    add_scaled(shares[k] - dot(secants_[k].change, move) / secants_[k].bend, secants_[k].move,
               move);
  const Face end(penalty, point, nullptr);
  for (Index j = 0; j < size; ++j) move[j] = end.project(j, x[j] + move[j]) - x[j];
  return move;
}

void DenseLasso::learn(const Vector &move, const Vector &change, Triangle &hessian) {
  // A secant that disagrees by more spans a change of the Hessian, and would only distort it.
  constexpr double kMostSurprise = 10;
  constexpr Index kMostSecants = 12;  // older ones are of other penalties' Hessians
  const Index size = hessian.size();
  Vector expected(size, 0);
  for (Index i = 0; i < size; ++i) {
    if (move[i] != 0) kernels_.add_scaled(move[i], hessian.row(i), expected.data(), size);
  }
  const double modelled = kernels_.dot(expected.data(), move.data(), size);
  const double measured = kernels_.dot(change.data(), move.data(), size);
  if (!(kMostSurprise * measured > modelled && measured < kMostSurprise * modelled)) return;
  if (kept_) {
    if (length(secants_) == kMostSecants) secants_.erase(secants_.begin());
    secants_.push_back({Vector(move.begin(), move.begin() + size),
                        Vector(change.begin(), change.begin() + size), std::move(expected),
                        measured});
    return;
  }
  for (Index i = 0; i < size; ++i) {
    kernels_.add_scaled(change[i] / measured, change.data(), hessian.row(i), size);
    kernels_.add_scaled(-expected[i] / modelled, expected.data(), hessian.row(i), size);
  }
}

}  // namespace vrs
