// A covariance as F R^T + R F^T + sum_g t_g t_g^T, where F and R have a column for each place of a
// HessianBasis, and the t_g have entries only for its levels. So a large factor costs memory and
// time in proportion to its levels, until the whole square is asked for.
#pragma once

#include "inference/information.hpp"
#include "inference/meat.hpp"

namespace vrs {

class Covariance {
 public:
  Covariance() = default;

  // `scale` times the inverse of the information, or with `meat` the sandwich. `position_of` gives
  // a coordinate its position among all estimates.
  Covariance(const LinearProblem &problem, const Information &information, std::optional<Meat> meat,
             double scale, const std::function<Index(Index coordinate)> &position_of);

  // Of the estimates that have a variance, in the order of variances().
  [[nodiscard]] const Buffer<Index> &positions() const { return positions_; }
  [[nodiscard]] const Vector &variances() const { return variances_; }

  // Makes the variances of these estimates NaN, and their covariances too.
  void withhold(Buffer<Index> positions);
  // The whole square, with NaN for the other estimates.
  void write(double *out, Index estimates) const;

 private:
  void find_variances();

  const Kernels *kernels_ = nullptr;
  Buffer<Index> positions_;  // by row of F; the levels are last
  Index first_level_ = 0;
  Dense left_;
  Dense right_;  // empty for F / 2
  SparseVectors levels_;
  double scale_ = 1;
  Vector variances_;
};

}  // namespace vrs
