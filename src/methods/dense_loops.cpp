#include "methods/inner_loops.hpp"
#include "problem/linear_problem.hpp"
#include "problem/vectors.hpp"

namespace vrs {
namespace {

class DenseLoops : public InnerLoops {
 public:
  DenseLoops(Problem &problem, TermStream &terms, Index batch)
      : problem_(problem),
        terms_(terms),
        batch_(batch),
        memory_(problem.context(),
                8.0 * (4.0 * static_cast<double>(problem.dimension()) + static_cast<double>(batch)),
                "the inner loop") {}

  void svrg(const Snapshot &start, double step, Index steps, Vector &out,
            Secants *secants) override {
    Vector &x = secants != nullptr ? other_ : out;
    x = start.x;
    if (secants != nullptr) out.assign(x.size(), 0);
    for (Index k = 0; k < steps; ++k) {
      if (!gradient_change(x, start.x)) return spoil(out);
      if (secants != nullptr) {
        secants->alignment +=
            sum_over(length(x), [&](Index j) { return change_[j] * (x[j] - start.x[j]); });
        secants->variation += dot(change_, change_);
      }
      add_l2_change(x, start.x);
      add_scaled(1, start.gradient, change_);
      move(step, change_, x);
      if (secants != nullptr && k >= steps / 2) {
        for (Index j = 0; j < length(x); ++j) out[j] += x[j] - start.x[j];
      }
    }
    if (secants == nullptr) return;
    const Index averaged = steps - steps / 2;
    for (Index j = 0; j < length(x); ++j) {
      // Averaging would blur the zeros that l1 has made.
      const bool zeroed = x[j] == 0 && problem_.penalty().l1_at(j) > 0;
      out[j] = zeroed ? 0 : start.x[j] + out[j] / static_cast<double>(averaged);
    }
  }

  void sarah(const Snapshot &start, double step, Index steps, Vector &out) override {
    direction_ = start.gradient;
    out = start.x;
    for (Index k = 0; k < steps; ++k) {
      if (k > 0) {
        if (!gradient_change(out, other_)) return spoil(out);
        add_l2_change(out, other_);
        add_scaled(1, change_, direction_);
      }
      other_ = out;
      move(step, direction_, out);
    }
  }

  void sgd(const Snapshot &start, double step, Index steps, Vector &out) override {
    out = start.x;
    for (Index k = 0; k < steps; ++k) {
      batch_gradient(out, terms_.next(batch_), change_);
      if (!all_finite(change_)) return spoil(out);
      problem_.penalty().add_l2_gradient(out, change_);
      move(step, change_, out);
    }
  }

 private:
  void batch_gradient(const Vector &x, const Index *terms, Vector &out) {
    out.assign(x.size(), 0);
    problem_.add_term_gradients(x, terms, batch_, out);
    if (batch_ > 1) scale(out, 1 / static_cast<double>(batch_));
  }

  // Sets change_ to a fresh batch's gradient at x less that at `anchor`. False if not finite.
  bool gradient_change(const Vector &x, const Vector &anchor) {
    const Index *terms = terms_.next(batch_);
    batch_gradient(x, terms, change_);
    batch_gradient(anchor, terms, anchored_);
    add_scaled(-1, anchored_, change_);
    return all_finite(change_);
  }

  void add_l2_change(const Vector &x, const Vector &anchor) {
    combine(x, -1, anchor, anchored_);
    problem_.penalty().add_l2_gradient(anchored_, change_);
  }

  void move(double step, const Vector &direction, Vector &x) const {
    add_scaled(-step, direction, x);
    problem_.penalty().shrink(step, x);
  }

  // The snapshot that follows sees this and rejects the loop, without calling the caller again.
  static void spoil(Vector &x) { std::fill(x.begin(), x.end(), kNaN); }

  Problem &problem_;
  TermStream &terms_;
  Index batch_;
  Reservation memory_;
  Vector change_, anchored_, other_, direction_;
};

}  // namespace

std::unique_ptr<InnerLoops> make_dense_loops(Problem &problem, TermStream &terms, Index batch) {
  return std::make_unique<DenseLoops>(problem, terms, batch);
}

std::unique_ptr<InnerLoops> make_inner_loops(Problem &problem, TermStream &terms, Index batch) {
  LinearProblem *linear = problem.linear();
  if (linear != nullptr && linear->has_lazy_steps()) return make_lazy_loops(*linear, terms);
  return make_dense_loops(problem, terms, batch);
}

Index affordable_steps(Problem &problem, double wanted, Index gradients) {
  constexpr double kMostSteps = 0x1p62;
  const double per_pass = static_cast<double>(problem.terms()) / static_cast<double>(gradients);
  const double affordable = std::floor((problem.context().passes_left() - 1 - 1e-9) * per_pass);
  if (wanted > 0 && affordable < 1) throw Interruption{VRS_STOPPED_MAX_PASSES, 0};
  return static_cast<Index>(std::clamp(std::min(wanted, affordable), 0.0, kMostSteps));
}

}  // namespace vrs
