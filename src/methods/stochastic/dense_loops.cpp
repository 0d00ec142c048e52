#include "algebra/vectors.hpp"
#include "methods/stochastic/inner_loops.hpp"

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

  void svrg(const Snapshot &start, double step, Index steps, Vector &out) override {
    out = start.x;
    for (Index k = 0; k < steps; ++k) {
      if (!gradient_change(terms_.next(batch_), out, start.x)) return spoil(out);
      svrg_step(start, step, out);
    }
  }

  // A term's local Lipschitz constant is measured at its last visit, which needs batches of one.
  Secants averaged_svrg(const Snapshot &anchor, const Vector &from, double step, Index steps,
                        Vector &out) override {
    if (batch_ == 1) lipschitz_.resize(problem_.terms(), 0);
    terms_.sample_by(lipschitz_);
    Vector &x = other_;
    x = from;
    out.assign(x.size(), 0);
    Secants secants;
    for (Index k = 0; k < steps; ++k) {
      const Index *terms = terms_.next(batch_);
      if (!gradient_change(terms, x, anchor.x)) {
        spoil(out);
        return secants;
      }
      const double alignment =
          sum_over(length(x), [&](Index j) { return change_[j] * (x[j] - anchor.x[j]); });
      const double variation = dot(change_, change_);
      const double local = variation / alignment;
      if (batch_ == 1) lipschitz_[*terms] = local > 0 && local < kInfinity ? local : 0;
      const double weight = terms_.weight(*terms);
      secants.alignment += weight * alignment;
      secants.variation += square(weight) * variation;
      scale(change_, weight);
      svrg_step(anchor, step, x);
      for (Index j = 0; k >= steps / 2 && j < length(x); ++j) out[j] += x[j] - anchor.x[j];
    }
    const Index averaged = steps - steps / 2;
    // Averaging would take coordinates off the kinks that they have found.
    problem_.penalty().with_terms([&](auto terms) {
      for (Index j = 0; j < length(x); ++j)
        out[j] =
            terms[j].at_kink(x[j]) ? x[j] : anchor.x[j] + out[j] / static_cast<double>(averaged);
    });
    return secants;
  }

  void sarah(const Snapshot &start, double step, Index steps, Vector &out) override {
    direction_ = start.gradient;
    out = start.x;
    for (Index k = 0; k < steps; ++k) {
      if (k > 0) {
        if (!gradient_change(terms_.next(batch_), out, other_)) return spoil(out);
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

  // Sets change_ to the batch's gradient at x less that at `anchor`. False if not finite.
  bool gradient_change(const Index *terms, const Vector &x, const Vector &anchor) {
    batch_gradient(x, terms, change_);
    batch_gradient(anchor, terms, anchored_);
    add_scaled(-1, anchored_, change_);
    return all_finite(change_);
  }

  void add_l2_change(const Vector &x, const Vector &anchor) {
    combine(x, -1, anchor, anchored_);
    problem_.penalty().add_l2_gradient(anchored_, change_);
  }

  void svrg_step(const Snapshot &anchor, double step, Vector &x) {
    add_l2_change(x, anchor.x);
    add_scaled(1, anchor.gradient, change_);
    move(step, change_, x);
  }

  void move(double step, const Vector &direction, Vector &x) const {
    add_scaled(-step, direction, x);
    problem_.penalty().prox(step, x);
  }

  // The snapshot that follows sees this and rejects the loop, without calling the caller again.
  static void spoil(Vector &x) { std::fill(x.begin(), x.end(), kNaN); }

  Problem &problem_;
  TermStream &terms_;
  Index batch_;
  Reservation memory_;
  Vector change_, anchored_, other_, direction_, lipschitz_;
};

}  // namespace

std::unique_ptr<InnerLoops> make_dense_loops(Problem &problem, TermStream &terms, Index batch) {
  return std::make_unique<DenseLoops>(problem, terms, batch);
}

}  // namespace vrs
