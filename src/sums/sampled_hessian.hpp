// The sum of the Hessians of some terms of a finite sum, by TermProbe: its diagonal, and the
// block on some coordinates. The terms are convex, so a whole block never exceeds the sum over all
// of them.
#pragma once

#include "algebra/cholesky.hpp"
#include "sums/term_probe.hpp"

namespace vrs {

class SampledHessian {
 public:
  // A whole sample of d coordinates takes some d^3 operations, and its factor 8 d^2 bytes.
  static constexpr Index kWidestWhole = 1000;

  struct Request {
    Index population;  // see Run
    std::uint64_t seed;
    double damping = 0;  // each term's gradient g adds damping * g g' to its Hessian
  };

  // `at` must outlive the object, and `block` ascends. The caller reserves the memory.
  SampledHessian(SumProblem &problem, const Snapshot &at, const Buffer<Index> &block,
                 const Request &request);
  static double bytes_for(Index dimension, Index block);

  // Takes in more terms, until so many term gradients have been spent in all or none is left.
  void extend(double gradients);

  [[nodiscard]] Index terms() const { return terms_; }
  [[nodiscard]] bool has_every_term() const { return terms_ == request_.population; }
  [[nodiscard]] double unsampled() const {
    return 1 - static_cast<double>(terms_) / static_cast<double>(request_.population);
  }
  // Whether it holds all the curvature of the population.
  [[nodiscard]] bool complete() const { return has_every_term() && exhausted_; }
  [[nodiscard]] double gradients() const { return gradients_; }
  Triangle &block() { return matrix_; }
  [[nodiscard]] const Vector &diagonal() const { return diagonal_; }
  // The number of probes that found a gradient in each coordinate.
  [[nodiscard]] const Vector &sightings() const { return sightings_; }
  // The mean number of coordinates in which a term has a gradient.
  [[nodiscard]] double width() const { return std::max(widths_ / std::max(singles_, 1.0), 1.0); }
  // The terms' squared slopes over their curvature: for a likelihood, its dispersion.
  [[nodiscard]] double dispersion() const { return squared_slopes_ / bends_; }

 private:
  [[nodiscard]] Index group_size() const;
  void add_outer(const double *values, double weight);
  void flush_panel();

  SumProblem &problem_;
  Request request_;
  TermProbe probe_;
  Index first_;
  Buffer<Index> places_;  // of each coordinate in the block, or -1
  Buffer<Index> listed_;
  Vector entries_;
  Triangle matrix_;
  Vector panel_;  // dense factors that wait for one blocked rank update
  Index panel_rows_ = 0;
  Vector diagonal_, sightings_;
  Index terms_ = 0;
  double gradients_ = 0;
  double singles_ = 0;
  double widths_ = 0;
  double squared_slopes_ = 0;
  double bends_ = 0;
  bool exhausted_ = true;
};

}  // namespace vrs
