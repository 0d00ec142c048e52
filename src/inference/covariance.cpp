#include "inference/covariance.hpp"

#include <utility>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// R = F M / 2, where M is the places' block of the meat between L^-1 and L^-T. A level's row also
// has its crossed block, between D^-1 and L^-T.
Dense sandwich_side(const LinearProblem &problem, const HessianBasis &basis, const Dense &left,
                    Meat &meat) {
  constexpr Index kBetweenPolls = 256;
  Context &context = problem.context();
  const Kernels &kernels = problem.kernels();
  whiten_both_sides(context, kernels, basis.factor, meat.places);
  whiten_rows(context, kernels, basis.factor, meat.crossed);
  Dense right(left.rows(), left.cols());
  multiply_transposed(kernels, left, meat.places,
                      [&](Index i, Index first, const double *products, Index count) {
                        kernels.add_scaled(0.5, products, right.row(i) + first, count);
                        if (i % kBetweenPolls == 0) context.poll();
                      });
  const Index first_level = left.rows() - basis.levels();
  for (Index b = 0; b < basis.levels(); ++b) {
    kernels.add_scaled(1 / basis.level_squares[b], meat.crossed.row(b), right.row(first_level + b),
                       left.cols());
  }
  return right;
}

}  // namespace

Covariance::Covariance(const LinearProblem &problem, const Information &information,
                       std::optional<Meat> meat, double scale,
                       const std::function<Index(Index coordinate)> &position_of)
    : kernels_(&problem.kernels()), scale_(scale) {
  const HessianBasis &basis = information.basis();
  const Vector &squares = basis.level_squares;
  Estimates estimates = information.estimates();
  for (const Index j : estimates.coordinates) positions_.push_back(position_of(j));
  first_level_ = length(positions_) - basis.levels();
  left_ = std::move(estimates.weights);
  whiten_rows(problem.context(), *kernels_, basis.factor, left_);
  if (meat) {
    right_ = sandwich_side(problem, basis, left_, *meat);
    levels_ = std::move(meat->levels);
    for (Index e = 0; e < length(levels_.values); ++e)
      levels_.values[e] /= squares[levels_.indices[e]];
  }
  for (Index b = 0; !meat && b < length(squares); ++b) {
    levels_.add(b, 1 / std::sqrt(squares[b]));
    levels_.end_vector();
  }
  find_variances();
}

void Covariance::find_variances() {
  const bool sandwich = right_.rows() > 0;
  variances_.resize(positions_.size());
  for (Index i = 0; i < length(variances_); ++i) {
    variances_[i] = (sandwich ? 2 : 1) *
                    kernels_->dot(left_.row(i), (sandwich ? right_ : left_).row(i), left_.cols());
  }
  for (Index e = 0; e < length(levels_.values); ++e)
    variances_[first_level_ + levels_.indices[e]] += square(levels_.values[e]);
  // The sandwich of a perfect fit is 0, and rounding may leave it below.
  for (double &variance : variances_) variance = scale_ * std::max(variance, 0.0);
}

void Covariance::withhold(Buffer<Index> positions) {
  std::sort(positions.begin(), positions.end());
  for (Index k = 0; k < length(positions_); ++k) {
    if (std::binary_search(positions.begin(), positions.end(), positions_[k])) variances_[k] = kNaN;
  }
}

void Covariance::write(double *out, Index estimates) const {
  Mask present(estimates, 0);
  for (Index k = 0; k < length(positions_); ++k)
    present[positions_[k]] = static_cast<char>(!std::isnan(variances_[k]));
  const auto entry = [&](Index i, Index j) -> double & {
    return out[positions_[i] * estimates + positions_[j]];
  };
  const bool sandwich = right_.rows() > 0;
  if (!positions_.empty()) {
    multiply_transposed(*kernels_, left_, sandwich ? right_ : left_,
                        [&](Index i, Index first, const double *products, Index count) {
                          for (Index j = 0; j < count; ++j)
                            entry(i, first + j) = products[j] / (sandwich ? 1 : 2);
                        });
  }
  for (Index g = 0; g + 1 < length(levels_.starts); ++g) {
    for (Index e = levels_.starts[g]; e < levels_.starts[g + 1]; ++e) {
      for (Index f = levels_.starts[g]; f < e; ++f) {
        entry(first_level_ + levels_.indices[e], first_level_ + levels_.indices[f]) +=
            levels_.values[e] * levels_.values[f];
      }
    }
  }
  for (Index i = 0; i < length(positions_); ++i) {
    for (Index j = 0; j < i; ++j) entry(i, j) = entry(j, i) = scale_ * (entry(i, j) + entry(j, i));
    entry(i, i) = variances_[i];
  }
  for (Index i = 0; i < estimates; ++i) {
    for (Index j = 0; j < estimates; ++j) {
      if (present[i] == 0 || present[j] == 0) out[i * estimates + j] = kNaN;
    }
  }
}

}  // namespace vrs
