#include "problem/diagonal_metric.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

DiagonalMetric::DiagonalMetric(LinearProblem &problem, const MarginHessian &rows, const Mask &mask)
    : mask_(mask), cols_(problem.cols()), centrings_(problem.outputs()) {
  const Index outputs = problem.outputs();
  problem.context().spend_passes(1);
  Vector scratch;
  const Vector &row_curvature = rows.diagonal(scratch);
  Vector moments;
  problem.passes().weighted_sum(row_curvature.data(), moments);
  problem.passes().weighted_sum(row_curvature.data(), EntryMap::kSquare, inverses_);
  for (Index k = 0; k < outputs; ++k) {
    Centring &centring = centrings_[k];
    centring.set_total(moments[cols_ * outputs + k]);
    centring.means.resize(cols_);
    for (Index j = 0, at = k; j < cols_; ++j, at += outputs) {
      centring.means[j] = moments[at] / centring.total;
      const double diagonal = centring.curvature(j, inverses_[at]) + problem.penalty().l2_at(at);
      inverses_[at] = diagonal > kFlattestColumn ? 1 / diagonal : 0;
    }
  }
}

double DiagonalMetric::mean(Index j) const {
  return centrings_[j % length(centrings_)].means[j / length(centrings_)];
}

double DiagonalMetric::curvature(Index j, bool centred) const {
  const double total = centrings_[j % length(centrings_)].total;
  if (j >= cols_ * length(centrings_)) return total;
  return (inverses_[j] > 0 ? 1 / inverses_[j] : 0) + (centred ? 0 : total * square(mean(j)));
}

void DiagonalMetric::operator()(const Vector &in, Vector &out) const {
  const Index outputs = length(centrings_);
  out.resize(in.size());
  for (Index k = 0; k < outputs; ++k) {
    const Centring &centring = centrings_[k];
    const Vector &means = centring.means;
    const Index last = cols_ * outputs + k;
    const auto over_columns = [&](const auto &term) {
      return sum_over(cols_, [&](Index j) {
        const Index at = j * outputs + k;
        return term(j, at, mask_[at] != 0 ? inverses_[at] : 0);
      });
    };
    const bool intercept = mask_[last] != 0;
    double force = in[last];
    if (!intercept) {  // the force that keeps it still, by Sherman and Morrison's formula
      force = over_columns(
                  [&](Index j, Index at, double inverse) { return means[j] * inverse * in[at]; }) /
              (1 / centring.total + over_columns([&](Index j, Index, double inverse) {
                 return square(means[j]) * inverse;
               }));
    }
    const double shift = over_columns([&](Index j, Index at, double inverse) {
      out[at] = inverse * centring.gradient(j, in[at], force);
      return means[j] * out[at];
    });
    out[last] = intercept ? centring.intercept_move(force, shift) : 0;
  }
}

}  // namespace vrs
