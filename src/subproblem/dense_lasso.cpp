#include "subproblem/dense_lasso.hpp"

#include "algebra/vectors.hpp"
#include "subproblem/lasso_solver.hpp"

namespace vrs {

DenseQuadratic::DenseQuadratic(Context &context, const Kernels &kernels, const Triangle &hessian,
                               Vector start, Vector slope)
    : ColumnQuadratic(context, kernels, std::move(start)),
      hessian_(hessian),
      slope_(std::move(slope)) {
  for (Index j = 0; j < size(); ++j)
    diagonal[j] = hessian.at(j, j) < kHeldCurvature / 2 ? hessian.at(j, j) : 0;
}

double DenseQuadratic::bend(const Vector &direction) {
  image_.assign(size(), 0);
  for (Index j = 0; j < size(); ++j) {
    if (direction[j] != 0)
      kernels().add_scaled(direction[j], hessian_.row(j), image_.data(), size());
  }
  return dot(direction, image_);
}

void DenseQuadratic::find_block(const Buffer<Index> &places, Triangle &out) {
  for (Index p = 0; p < out.size(); ++p) {
    const double *row = hessian_.row(places[p]);
    for (Index q = p + 1; q < out.size(); ++q) out.row(p)[q] = row[places[q]];
  }
}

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
  if (kept_) return path_.step(penalty, own_part(x), own_part(std::move(slope)));
  DenseQuadratic model(context_, kernels_, hessian_, own_part(x), std::move(slope));
  minimise(model, penalty, accuracy, kMostSweeps);
  add_scaled(-1, x, model.point);
  return std::move(model.point);
}

void DenseLasso::learn(SecantPairs::Pair pair) {
  const Index size = hessian_.size();
  pair.move.resize(size);
  pair.change.resize(size);
  pair.bend = dot(pair.move, pair.change);
  if (kept_) return path_.learn(std::move(pair));
  auto &[move, change, measured, expected] = pair;
  expected.assign(size, 0);
  factor_.add_product(move, expected);
  const double modelled = dot(expected, move);
  if (!is_plausible(measured, modelled)) return;
  for (Index i = 0; i < size; ++i) {
    kernels_.add_scaled(change[i] / measured, change.data(), hessian_.row(i), size);
    kernels_.add_scaled(-expected[i] / modelled, expected.data(), hessian_.row(i), size);
  }
}

}  // namespace vrs
