#pragma once

#include "sums/sampled_hessian.hpp"

namespace vrs {

// A definite matrix M that stands in for the Hessian of a sum's smooth part: the mean of a sample
// of its terms, and the ridge. Unless it is whole, it is a block on the coordinates that most terms
// use, and diagonal on the others.
class SampledMetric {
 public:
  SampledMetric(SumProblem &problem, bool whole) : problem_(problem), whole_(whole) {}
  static double bytes_for(Index dimension, bool whole);

  // Samples afresh at `at`, for about so many term gradients. If those cannot fill a whole
  // metric, it is whole no longer.
  void refresh(const Snapshot &at, SampledHessian::Request request, double gradients);

  // vector = M^-1 vector
  void solve(Vector &vector) const;
  // out += factor * (column j of M)
  void add_column(Index j, double factor, Vector &out) const;
  void multiply(const Vector &v, Vector &out) const;
  [[nodiscard]] const Vector &diagonal() const { return diagonal_; }

  [[nodiscard]] bool whole() const { return whole_; }
  [[nodiscard]] bool empty() const { return diagonal_.empty(); }
  // Of the last sample; see SampledHessian.
  [[nodiscard]] double terms() const { return terms_; }
  [[nodiscard]] double gradients() const { return gradients_; }
  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] double dispersion() const { return dispersion_; }

 private:
  void sample_diagonal(const Snapshot &at, const SampledHessian::Request &request,
                       double gradients);
  [[nodiscard]] bool fills_block(const SampledHessian &sample) const;
  void describe(const SampledHessian &sample);
  [[nodiscard]] Vector mean_diagonal(const Snapshot &at, const SampledHessian &sample) const;
  void shrink_diagonal();
  void choose_block(const SampledHessian &sample);
  void take_block(SampledHessian &sample, const Vector &diagonal);

  SumProblem &problem_;
  bool whole_;
  Buffer<Index> block_;
  Triangle matrix_, factor_;  // of the block
  Vector diagonal_;
  Vector inverse_;  // of the diagonal; empty if the block is whole
  mutable Vector part_;
  double terms_ = 0;
  double gradients_ = 0;
  double width_ = 1;
  double dispersion_ = kInfinity;
};

}  // namespace vrs
