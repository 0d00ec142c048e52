#include "sums/sum_problem.hpp"

#include <numeric>

#include "algebra/vectors.hpp"
#include "sums/sampled_hessian.hpp"

namespace vrs {
namespace {

// Few enough terms that even slow ones leave time to poll; enough to hide an interpreter's call.
constexpr Index kBlockTerms = 512;

// Steps of the golden section spread every run evenly, however the terms are sorted. Unlike a
// shuffle, they need no memory.
Index golden_stride(Index terms) {
  auto stride = static_cast<Index>((3 - std::sqrt(5.0)) / 2 * static_cast<double>(terms));
  while (std::gcd(stride, terms) != 1) ++stride;
  return stride;
}

// a * b % modulus, without overflow.
Index product_modulo(std::uint64_t a, std::uint64_t b, std::uint64_t modulus) {
  if ((a | b) >> 32U == 0) return static_cast<Index>(a * b % modulus);
  std::uint64_t product = 0;
  for (; b > 0; b >>= 1U, a = 2 * a % modulus) product = (product + (b & 1U) * a) % modulus;
  return static_cast<Index>(product);
}

}  // namespace

SumProblem::SumProblem(Context &context, const Kernels &kernels, Index terms, Index dimension,
                       vrs_sum_fn sum, void *user)
    : Problem(context, terms, dimension, dimension),
      kernels_(kernels),
      sum_(sum),
      user_(user),
      listed_(std::min(terms, kBlockTerms)),
      stride_(golden_stride(terms)) {}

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

void SumProblem::evaluate_terms(Snapshot &at) {
  at.loss = mean_over_terms(at.x, at.gradient);
  if (std::isnan(first_loss_)) first_loss_ = at.loss;
}

double SumProblem::add_run(const Vector &x, Run run, Vector &gradient, bool valued) {
  context().spend_passes(static_cast<double>(run.count) / static_cast<double>(terms()));
  CompensatedSum total;
  Index place = run.first % run.population;
  Index term = product_modulo(place, stride_, terms());
  for (Index left = run.count; left > 0;) {
    const Index count = std::min(left, length(listed_));
    for (Index k = 0; k < count; ++k) {
      listed_[k] = term;
      term += term < terms() - stride_ ? stride_ : stride_ - terms();
      if (++place == run.population) place = term = 0;
    }
    double value = 0;
    call(x, listed_.data(), count, valued ? &value : nullptr, gradient);
    total.add(value);
    left -= count;
  }
  return total.value();
}

void SumProblem::evaluate_among(Index population, Snapshot &at) {
  if (population == terms() || !all_finite(at.x)) return evaluate(at);
  const double share = 1 / static_cast<double>(population);
  at.gradient.assign(dimension(), 0);
  at.loss = share * add_run(at.x, {0, population, population}, at.gradient, true);
  scale(at.gradient, share);
  add_penalty(at);
}

// The loss alone would not do, since it may pass through 0.
double SumProblem::level(const Snapshot &at) {
  const double level = std::max(std::abs(at.loss), std::abs(first_loss_ - at.loss));
  return std::isnormal(level) ? level : 1;
}

void SumProblem::add_term_gradients(const Vector &x, const Index *terms, Index count,
                                    Vector &gradient) {
  call(x, terms, count, nullptr, gradient);
}

double SumProblem::norm(const Vector &v) const {
  return std::sqrt(sum_over(dimension(), [&](Index j) { return square(v[j] / units_[j]); }));
}

Operator SumProblem::hessian(const Snapshot &at) {
  if (units_.empty()) find_units(at);
  return [this, &at, nearby = Vector()](const Vector &v, Vector &out) mutable {
    // The step should change the terms by a small fraction of their size, whatever the units: a
    // first guess from x is corrected once the curvature along v is known.
    constexpr double kFraction = 1e-6;
    const double reach = norm(at.x);
    double step = kFraction * (reach > 0 ? reach : 1) / norm(v);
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
      if (step <= 300 * fitting || step <= shortest) break;
      step = fitting > shortest ? fitting : shortest;
    }
    penalty().add_l2_gradient(v, out);
  };
}

// Diagonal scaling, from a sample. The damping gives a scale to coordinates that have a slope and
// no curvature. The stiffest coordinate gets a unit of 1, as do those that the sample missed.
void SumProblem::find_units(const Snapshot &at) {
  constexpr double kPasses = 0.5;
  constexpr double kLeastGradients = 512;
  constexpr double kLargestUnit = 1e30;
  constexpr double kNoisySpread = 100;  // below it the caller's units are better than a sample's
  SampledHessian sample(*this, at, {}, {terms(), 0, 1 / level(at)});
  sample.extend(std::max(kPasses * static_cast<double>(terms()), kLeastGradients));
  Vector diagonal = sample.diagonal();
  scale(diagonal, 1 / static_cast<double>(sample.terms()));
  for (Index j = 0; j < dimension(); ++j) diagonal[j] += penalty().l2_at(j);
  const double largest = largest_magnitude(diagonal);
  units_.assign(dimension(), 1);
  for (Index j = 0; j < dimension(); ++j) {
    if (diagonal[j] > 0 && largest < kInfinity)
      units_[j] = std::min(std::sqrt(largest / diagonal[j]), kLargestUnit);
  }
  if (largest_magnitude(units_) < kNoisySpread) units_.assign(dimension(), 1);
}

Operator SumProblem::preconditioner(const Snapshot &at, const Mask &mask) {
  if (units_.empty()) find_units(at);
  return [this, &mask](const Vector &in, Vector &out) {
    out.resize(in.size());
    for (Index j = 0; j < length(in); ++j) out[j] = mask[j] != 0 ? square(units_[j]) * in[j] : 0;
  };
}

}  // namespace vrs
