// F(x) = (1/n) sum_i f_i(x) + penalty(x), as the methods see it.
#pragma once

#include "algebra/conjugate_gradient.hpp"
#include "base/buffer.hpp"
#include "base/context.hpp"
#include "penalties/face.hpp"

namespace vrs {

// A point and what one pass over the terms shows of it.
struct Snapshot {
  Vector x;
  Vector gradient;  // of the smooth part: the terms and the l2 penalty
  double loss = kNaN;
  double objective = kNaN;  // infinite if anything was not finite
  Buffer<Index> contested;  // see Penalty::list_contested

  // Linear problems only; LossBlock describes them.
  Vector margins;
  Vector first;
  Vector second;  // the bound of a MarginHessian
  double room = 0;
  // The summed sizes of the moves that were added to the margins since they were last computed from
  // x; empty if none was. Each has left its rounding error in them.
  Vector travel;
  bool precise = false;  // see LinearProblem::use_precise_passes

  // Copies what a search on the margins needs, which is all but the vectors as long as x.
  void copy_rows_from(const Snapshot &other);
};

// The Barzilai-Borwein quotient |s|^2 / <s, y> of the changes in the point and in the gradient.
double secant_quotient(const Snapshot &from, const Snapshot &to);

// Armijo's rule for a step that raised the objective by `rise`. Where the gain is lost in the
// objective's rounding, the slopes at the step's two ends decide instead (Hager and Zhang, 2005).
bool gains_enough(double objective, double rise, double step, double slope, double new_slope);

class LinearProblem;

class Problem {
 public:
  Problem(Context &context, Index terms, Index dimension, Index penalised)
      : context_(context), terms_(terms), dimension_(dimension), penalty_(penalised) {}
  Problem(const Problem &) = delete;
  Problem &operator=(const Problem &) = delete;
  virtual ~Problem() = default;

  [[nodiscard]] Context &context() const { return context_; }
  [[nodiscard]] Index terms() const { return terms_; }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] const Penalty &penalty() const { return penalty_; }
  Penalty &penalty() { return penalty_; }
  virtual LinearProblem *linear() { return nullptr; }
  // False for a coordinate that stays 0, and whose gradient is given as 0.
  [[nodiscard]] virtual bool movable(Index /*coordinate*/) const { return true; }

  // The penalty's face at x, on which those coordinates are held too.
  [[nodiscard]] Face face_at(const Vector &x, const Vector *gradient) const;
  // What errors in the data themselves can add to a gap, if they only stand in for the caller's.
  [[nodiscard]] virtual double data_doubt(const Snapshot & /*at*/) const { return 0; }

  // One pass: fills in `at` from at.x.
  void evaluate(Snapshot &at);
  // Fills in the objective and gradient, given the loss and the gradient of the terms alone.
  void add_penalty(Snapshot &at) const;
  // Sets the penalty, and brings an evaluated point up to date with it.
  void change_penalty(Snapshot &at, Strengths strengths);
  [[nodiscard]] double subgradient_norm(const Snapshot &at) const;

  // Adds the gradients of the listed f_i at x.
  virtual void add_term_gradients(const Vector &x, const Index *terms, Index count,
                                  Vector &gradient) = 0;
  // Multiplies by the Hessian of the smooth part at `at`, which must outlive it. Each use is a
  // pass.
  virtual Operator hessian(const Snapshot &at) = 0;
  // A cheap approximate inverse of the Hessian of F on the masked coordinates.
  virtual Operator preconditioner(const Snapshot &at, const Mask &mask) = 0;
  // What ConjugateGradient takes as flat under that preconditioner.
  [[nodiscard]] virtual double flattest() const { return 0; }

 protected:
  // Fills in at.loss, and at.gradient without the penalty.
  virtual void evaluate_terms(Snapshot &at) = 0;

 private:
  Context &context_;
  Index terms_;
  Index dimension_;
  Penalty penalty_;
};

}  // namespace vrs
