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
  factor_.clear();
  path_.forget();
}

void DenseLasso::vacate(Index index) {
  const Buffer<Index> &members = factor_.members();
  const auto found = std::find(members.begin(), members.end(), index);
  if (found != members.end()) factor_.leave(found - members.begin());
  path_.forget();
}

Vector DenseLasso::step(const Penalty &penalty, const Vector &x, Vector slope, double accuracy) {
  constexpr Index kMostSweeps = 2000;  // then the caller's line search has a look
  Vector point = own_part(x);
  if (kept_) return path_.step(penalty, point, own_part(std::move(slope)));
  Vector diagonal(point.size());
  for (Index j = 0; j < length(point); ++j)
    diagonal[j] = hessian_.at(j, j) < kHeldCurvature / 2 ? hessian_.at(j, j) : 0;
  DenseModel model{hessian_, context_, kernels_, slope, {}};
  if (penalty.grouped()) {
    GroupSolver(model, diagonal, penalty, point).solve(accuracy, kMostSweeps);
  } else {
    LassoSolver(model, diagonal, penalty, point).solve(accuracy, kMostSweeps);
  }
  add_scaled(-1, x, point);
  return point;
}

void DenseLasso::learn(const Vector &move, const Vector &change) {
  if (kept_) return path_.learn(own_part(move), own_part(change));
  const Index size = hessian_.size();
  Vector expected(size, 0);
  factor_.add_product(move, expected);
  const double modelled = dot(expected, move);
  const double measured = kernels_.dot(change.data(), move.data(), size);
  if (!is_plausible(measured, modelled)) return;
  for (Index i = 0; i < size; ++i) {
    kernels_.add_scaled(change[i] / measured, change.data(), hessian_.row(i), size);
    kernels_.add_scaled(-expected[i] / modelled, expected.data(), hessian_.row(i), size);
  }
}

}  // namespace vrs
