// Inner loops on a linear problem whose steps touch only their row's columns. The l2 term and the
// snapshot's gradient reach every coordinate at every step, but only through the two scalars of a
// LazyIterate; no form here divides by l2 unless the loop is long enough for that to be accurate.
#include "algebra/vectors.hpp"
#include "methods/stochastic/inner_loops.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {
namespace {

class LazyLoops : public InnerLoops {
 public:
  LazyLoops(LinearProblem &problem, TermStream &terms)
      : problem_(problem),
        kernels_(problem.kernels()),
        terms_(terms),
        memory_(problem.context(), 8.0 * static_cast<double>(3 * (problem.cols() + problem.rows())),
                "the inner loop"),
        rows_(problem.row_terms()),
        block_(16 * problem.passes().block_rows()),
        pairs_(2 * problem.cols()),
        slopes_(problem.rows()) {}

  void svrg(const Snapshot &start, double step, Index steps, Vector &out) override {
    const auto terms = static_cast<double>(problem_.rows());
    for (Index i = 0; i < problem_.rows(); ++i) slopes_[i] = start.first[i] * terms;
    LazyIterate x = begin(start, start.gradient, step);
    run_svrg(x, steps, nullptr);
    write(start, x, x.scale, out);
  }

  Secants averaged_svrg(const Snapshot &anchor, const Vector &from, double step, Index steps,
                        Vector &out) override {
    sample_by_curvature(anchor);
    LazyIterate x = begin(anchor, anchor.gradient, step);
    for (Index j = 0; j < problem_.cols(); ++j) pairs_[2 * j] = from[j] - anchor.x[j];
    x.intercept_move = from.back() - anchor.x.back();
    StepStatistics statistics{problem_.passes().row_squares().data(), nullptr, nullptr, 0, 0, 0};
    run_svrg(x, steps / 2, &statistics);
    average_svrg(anchor, x, steps - steps / 2, statistics, out);
    return {statistics.alignment, statistics.variation};
  }

  void sarah(const Snapshot &start, double step, Index steps, Vector &out) override {
    LazyIterate x = begin(start, start.gradient, step);
    // Over a long loop, measure from the limit w0 - v / l2, so that the drift decays with v.
    const double l2 = problem_.penalty().l2();
    if (step * l2 * static_cast<double>(steps) > 1) {
      x.drift = 1 / l2;
      x.drift_per_scale = x.decay / l2;
      for (Index j = 0; j < problem_.cols(); ++j) pairs_[2 * j] = -x.drift * pairs_[2 * j + 1];
    }
    x.drift -= step;
    x.intercept_move = -step * x.intercept_direction;
    in_blocks(x, 1, steps - 1, [&](const Index *list, Index count) {
      return kernels_.sarah_steps(rows_, list, count, x);
    });
    write(start, x, 1, out);
  }

  // SVRG's form, with no correction at the snapshot and the l2 term's gradient in place of g.
  void sgd(const Snapshot &start, double step, Index steps, Vector &out) override {
    std::fill(slopes_.begin(), slopes_.end(), 0);
    out.assign(start.x.size(), 0);
    problem_.penalty().add_l2_gradient(start.x, out);
    LazyIterate x = begin(start, out, step);
    run_svrg(x, steps, nullptr);
    write(start, x, x.scale, out);
  }

 private:
  LazyIterate begin(const Snapshot &start, const Vector &gradient, double step) {
    for (Index j = 0; j < problem_.cols(); ++j) {
      pairs_[2 * j] = 0;
      pairs_[2 * j + 1] = gradient[j];
    }
    double decay = 1 - step * problem_.penalty().l2();
    if (std::abs(decay) < kEpsilon) decay = kEpsilon;  // the scale is divided by
    return {pairs_.data(),
            start.margins.data(),
            slopes_.data(),
            1,
            0,
            0,
            step,
            decay,
            problem_.has_intercept(),
            0,
            gradient.back()};
  }

  // The snapshot holds every row's curvature. The importance weights multiply those of the rows.
  void sample_by_curvature(const Snapshot &at) {
    const Vector &squares = problem_.passes().row_squares();
    const double constant = problem_.has_intercept() ? 1 : 0;
    Vector &lipschitz = slopes_;
    for (Index i = 0; i < problem_.rows(); ++i)
      lipschitz[i] = at.second[i] * (squares[i] + constant);
    terms_.sample_by(lipschitz);
    weights_.resize(problem_.rows());
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double factor = terms_.weight(i) * static_cast<double>(problem_.rows());
      weights_[i] = factor * problem_.weight(i);
      slopes_[i] = factor * at.first[i];
    }
    rows_.term_weights = weights_.data();
  }

  // Folds the scale into the vector that it multiplies, the first or second of each pair.
  void renormalise(LazyIterate &x, int member) {
    constexpr double kSmallestKept = 1e-290;  // subnormal numbers are slow
    for (Index j = 0; j < problem_.cols(); ++j) {
      double &value = pairs_[2 * j + member];
      value = std::abs(value * x.scale) > kSmallestKept ? value * x.scale : 0 * value;
    }
    if (member == 1) x.drift /= x.scale;
    x.scale = 1;
  }

  // Calls take(list, count) until `steps` are done. It returns the steps that it took, and stops
  // early when the scale of the pairs' `member` must be renormalised.
  template <class Take>
  void in_blocks(LazyIterate &x, int member, Index steps, const Take &take) {
    for (Index done = 0; done < steps; done += block_) {
      const Index count = std::min(block_, steps - done);
      const Index *list = terms_.next(count);
      // A loop that has diverged takes no more steps, and the next snapshot reports it.
      for (Index at = 0; at < count && std::isfinite(x.scale);) {
        at += take(list + at, count - at);
        if (at < count) renormalise(x, member);
      }
      problem_.context().poll();
    }
  }

  void run_svrg(LazyIterate &x, Index steps, StepStatistics *statistics) {
    in_blocks(x, 0, steps, [&](const Index *list, Index count) {
      return kernels_.svrg_steps(rows_, list, count, x, statistics);
    });
  }

  // A change made with r steps to go, its own included, counts 1 + decay + .. + decay^(r - 1) times
  // in the sum of the iterates; so the mean needs no work per step beyond the row.
  void average_svrg(const Snapshot &start, LazyIterate &x, Index steps, StepStatistics &statistics,
                    Vector &out) {
    Index left = steps;
    const auto averaged = static_cast<double>(left);
    const auto repeats = [&](Index count) {
      const auto r = static_cast<double>(count);
      return x.decay < 1 ? -std::expm1(r * std::log1p(x.decay - 1)) / (1 - x.decay) : r;
    };
    const double carried = x.decay * repeats(left);
    out.resize(start.x.size());
    for (Index j = 0; j < problem_.cols(); ++j) out[j] = carried * x.scale * pairs_[2 * j];
    double drift_sum = carried * x.drift;
    statistics.tail = out.data();
    in_blocks(x, 0, left, [&](const Index *list, Index count) {
      shares_.resize(count);
      shares_[count - 1] = repeats(left - count + 1);
      for (Index k = count - 1; k > 0; --k) shares_[k - 1] = 1 + x.decay * shares_[k];
      statistics.tail_weights = shares_.data();
      const Index taken = kernels_.svrg_steps(rows_, list, count, x, &statistics);
      drift_sum -= x.step * sum_over(taken, [&](Index k) { return shares_[k]; });
      left -= taken;
      return taken;
    });
    for (Index j = 0; j < problem_.cols(); ++j) {
      out[j] = start.x[j] + (out[j] + drift_sum * pairs_[2 * j + 1]) / averaged;
    }
    out.back() = start.x.back() + statistics.intercept_sum / averaged;
  }

  void write(const Snapshot &start, const LazyIterate &x, double first_scale, Vector &out) const {
    out.resize(start.x.size());
    for (Index j = 0; j < problem_.cols(); ++j) {
      out[j] = start.x[j] + (first_scale * pairs_[2 * j] + x.drift * pairs_[2 * j + 1]);
    }
    out.back() = start.x.back() + x.intercept_move;
  }

  LinearProblem &problem_;
  const Kernels &kernels_;
  TermStream &terms_;
  Reservation memory_;
  RowTerms rows_;
  Index block_;
  Vector pairs_, slopes_, weights_, shares_;
};

}  // namespace

std::unique_ptr<InnerLoops> make_lazy_loops(LinearProblem &problem, TermStream &terms) {
  return std::make_unique<LazyLoops>(problem, terms);
}

}  // namespace vrs
