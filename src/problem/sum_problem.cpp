#include "problem/sum_problem.hpp"

#include <numeric>

#include "problem/vectors.hpp"

namespace vrs {
namespace {

// Few enough terms that even slow ones leave time to poll; enough to hide an interpreter's call.
constexpr Index kBlockTerms = 512;

}  // namespace

SumProblem::SumProblem(Context &context, Index terms, Index dimension, vrs_sum_fn sum, void *user)
    : Problem(context, terms, dimension),
      sum_(sum),
      user_(user),
      listed_(std::min(terms, kBlockTerms)) {
  penalty().count = dimension;
}

void SumProblem::call(const Vector &x, const Index *terms, Index count, double *value,
                      Vector &gradient) {
  if (const int32_t code = sum_(user_, x.data(), terms, count, value, gradient.data()); code != 0) {
    fail(VRS_ERROR_CALLBACK, "the sum callback aborted with code ", code, " in a call on ", count,
         " terms, the first of them term ", terms[0]);
  }
  context().poll();
}

double SumProblem::mean_over_terms(const Vector &x, Vector &gradient) {
  gradient.assign(dimension(), 0);
  CompensatedSum total;
  for (Index begin = 0; begin < terms(); begin += kBlockTerms) {
    const Index count = std::min(kBlockTerms, terms() - begin);
    std::iota(listed_.begin(), listed_.begin() + count, begin);
    double value = 0;
    call(x, listed_.data(), count, &value, gradient);
    total.add(value);
  }
  scale(gradient, 1 / static_cast<double>(terms()));
  return total.value() / static_cast<double>(terms());
}

void SumProblem::evaluate_terms(Snapshot &at) { at.loss = mean_over_terms(at.x, at.gradient); }

void SumProblem::add_term_gradients(const Vector &x, const Index *terms, Index count,
                                    Vector &gradient) {
  call(x, terms, count, nullptr, gradient);
}

Operator SumProblem::curvature(const Snapshot &at) {
  return [this, &at, nearby = Vector()](const Vector &v, Vector &out) mutable {
    // The step should change the terms by a small fraction of their size, whatever the units: a
    // first guess from x is corrected once the curvature along v is known.
    constexpr double kFraction = 1e-6;
    const double reach = std::sqrt(dot(at.x, at.x));
    double step = kFraction * (reach > 0 ? reach : 1) / std::sqrt(dot(v, v));
    const double shortest = step * 1e-4;
    for (int attempt = 0; attempt < 3; ++attempt) {
      context().check_passes();
      combine(at.x, step, v, nearby);
      mean_over_terms(nearby, out);
      context().count_passes(1);
      penalty().add_l2_gradient(at.x, out);
      add_scaled(-1, at.gradient, out);
      scale(out, 1 / step);
      const double fitting = kFraction * std::sqrt(std::abs(at.loss) / std::abs(dot(v, out)));
      if (step <= 300 * fitting || step <= shortest) return;
      step = fitting > shortest ? fitting : shortest;
    }
  };
}

Operator SumProblem::preconditioner(const Snapshot & /*at*/, const Mask &mask) {
  return [&mask](const Vector &in, Vector &out) {
    out.resize(in.size());
    for (Index j = 0; j < length(in); ++j) out[j] = mask[j] != 0 ? in[j] : 0;
  };
}

}  // namespace vrs
