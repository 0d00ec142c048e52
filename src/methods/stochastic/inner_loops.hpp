// The inner loops of the paper's Algorithms 1 (SVRG) and 2 (SARAH). From the snapshot x_0, with g
// its gradient and i drawn at each step:
//
//   SVRG:   v_k = grad f_i(x_k) - grad f_i(x_0) + g
//   SARAH:  v_k = grad f_i(x_k) - grad f_i(x_k-1) + v_k-1,  v_0 = g
//   both:   x_k+1 = x_k - eta v_k, followed by the proximal step of the penalty's terms
#pragma once

#include <memory>

#include "algebra/secant_pairs.hpp"
#include "methods/stochastic/term_stream.hpp"
#include "problem/problem.hpp"

namespace vrs {

class InnerLoops {
 public:
  InnerLoops() = default;
  InnerLoops(const InnerLoops &) = delete;
  InnerLoops &operator=(const InnerLoops &) = delete;
  virtual ~InnerLoops() = default;

  // Each writes x_steps to `out`.
  virtual void svrg(const Snapshot &start, double step, Index steps, Vector &out) = 0;
  virtual void sarah(const Snapshot &start, double step, Index steps, Vector &out) = 0;
  // Plain stochastic gradient steps.
  virtual void sgd(const Snapshot &start, double step, Index steps, Vector &out) = 0;

  // The loop of adaptive_svrg: SVRG steps that begin at `from`, corrected at `anchor`, with
  // importance sampling. Writes the mean of the iterates after step steps / 2.
  virtual Secants averaged_svrg(const Snapshot &anchor, const Vector &from, double step,
                                Index steps, Vector &out) = 0;
};

// A step costs O(dimension). For any problem.
std::unique_ptr<InnerLoops> make_dense_loops(Problem &problem, TermStream &terms, Index batch);
// A step costs O(non-zeros of its row). For a linear problem that has_lazy_steps().
std::unique_ptr<InnerLoops> make_lazy_loops(LinearProblem &problem, TermStream &terms);

}  // namespace vrs
