#include "curvature/dense/dense_block.hpp"

#include "algebra/vectors.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

// The first steps of a Cholesky factorisation, from the last coordinate back.
void DenseBlock::eliminate(const Triangle &whole, Index intercepts, double precision) {
  Index last = whole.size() - 1;
  if (scatter.size() != last || scatter.stride() == 0) scatter = Triangle(last);
  centrings.resize(intercepts);
  const Triangle *source = &whole;
  for (Centring &centring : centrings) {
    const double pivot_noise = source == &whole ? 0 : precision * whole.at(last, last);
    centring.set_total(source->at(last, last) + pivot_noise);
    centring.means.resize(last);
    for (Index j = 0; j < last; ++j) centring.means[j] = source->row(j)[last] / centring.total;
    for (Index i = 0; i < last; ++i) {
      const double *from = source->row(i);
      double *to = scatter.row(i);
      const double moment = from[last];
      for (Index j = i; j < last; ++j) to[j] = from[j] - moment * centring.means[j];
    }
    scatter.set_size(last--);
    source = &scatter;
  }
  noise.resize(scatter.size());
  for (Index i = 0; i < length(noise); ++i) noise[i] = precision * std::abs(whole.at(i, i));
}

void DenseBlock::add_penalty(LinearProblem &problem, Index first, double noise_factor,
                             bool hold_unseen) {
  const Penalty &penalty = problem.penalty();
  const Index size = scatter.size();
  const Index stride = problem.outputs() / length(centrings);
  for (Index i = 0; i < size; ++i) {
    const Index coordinate = i * stride + first;
    double *row = scatter.row(i);
    double error = noise[i];
    if (!problem.has_intercept()) {
      for (const auto &[means, total] : centrings)
        problem.kernels().add_scaled(total * means[i], &means[i], row + i, size - i);
      error += kDoubleNoise / 10 * row[i];
    }
    row[i] =
        usable_curvature(std::max(row[i], 0.0) + noise_factor * error + penalty.l2_at(coordinate),
                         penalty.free_at(coordinate));
    // A column whose rows have all reached a flat keeps only the rounding errors of their removal.
    // Dividing by those would send it far along that flat as soon as a row came back.
    if (problem.loss().has_flats() && penalty.free_at(coordinate)) {
      const auto &[means, total] = centrings[0];
      const double whole = total * square(problem.columns().sizes()[i]);
      if (row[i] + total * square(means[i]) < kFloatNoise * whole) row[i] = whole;
    }
    if ((hold_unseen && error == 0) || !problem.movable(coordinate)) row[i] = kHeldCurvature;
  }
}

void DenseBlock::reduce(Vector &forces) const {
  for (const Centring &centring : centrings) {
    const Index last = length(centring.means);
    for (Index j = 0; j < last; ++j) forces[j] = centring.gradient(j, forces[j], forces[last]);
  }
}

void DenseBlock::expand(Vector &values) const {
  for (auto centring = centrings.rbegin(); centring != centrings.rend(); ++centring) {
    double &own = values[centring->means.size()];
    own = centring->intercept_move(own, dot(centring->means, values));
  }
}

}  // namespace vrs
