#include "sums/sampled_gap.hpp"

#include "algebra/vectors.hpp"
#include "penalties/face.hpp"
#include "sums/sampled_hessian.hpp"

namespace vrs {
namespace {

// The sample's Hessian with a given weight on each term, and the ridge.
class SampledModel {
 public:
  SampledModel(SumProblem &problem, const Snapshot &at, SampledHessian &sample, double weight)
      : problem_(problem), at_(at), sum_(sample.block()), weight_(weight) {}

  // Twice the most that the model can fall. A coordinate at a kink is left out if the step leaves
  // it there. Otherwise it is freed, with a gradient of 0, which can only add to the fall.
  double gap() {
    const Face face(problem_.penalty(), at_.x, &at_.gradient);
    Vector slopes;
    face.find_gradient(at_.gradient, slopes);
    Mask moving = face.mask();
    Vector step;
    do {
      step = slopes;
      solve(moving, step);
    } while (release(step, moving));
    const double gap = dot(slopes, step);
    return gap >= 0 ? gap : kInfinity;
  }

 private:
  // Pivots are kept above rounding error, so a slope along a direction with no curvature gives a
  // huge gap.
  void solve(const Mask &moving, Vector &vector) {
    const Index size = sum_.size();
    Triangle factor(size);
    Vector floors(size);
    for (Index i = 0; i < size; ++i) {
      double *row = factor.row(i);
      for (Index j = i; j < size; ++j)
        row[j] = moving[i] != 0 && moving[j] != 0 ? weight_ * sum_.row(i)[j] : 0;
      row[i] += problem_.penalty().l2_at(i);
      floors[i] = std::max(kEpsilon * row[i], std::numeric_limits<double>::min());
    }
    factor_above(problem_.context(), problem_.kernels(), factor, floors);
    solve_cholesky(problem_.kernels(), factor, vector.data());
  }

  // False if a move of -step pulls no held coordinate off its kink.
  bool release(const Vector &step, Mask &moving) const {
    bool released = false;
    problem_.penalty().with_terms([&](auto terms) {
      for (Index i = 0; i < sum_.size(); ++i) {
        if (moving[i] != 0) continue;
        const double change =
            sum_over(sum_.size(), [&](Index j) { return sum_.at(i, j) * step[j]; });
        if (terms[i].piece(at_.x[i], at_.gradient[i] - weight_ * change).held()) continue;
        moving[i] = 1;
        released = true;
      }
    });
    return released;
  }

  SumProblem &problem_;
  const Snapshot &at_;
  const Triangle &sum_;
  double weight_;
};

}  // namespace

double sampled_gap(SumProblem &problem, const Snapshot &at, double target) {
  // Term gradients a coordinate in the first sample, and the growth from one factoring to the next.
  constexpr double kFirstGradients = 6;
  constexpr double kGrowth = 2;
  // Terms of high rank take many gradients each. Beyond this, conjugate gradients are no dearer.
  constexpr double kMostPasses = 8;
  const Index size = problem.dimension();
  if (size > SampledHessian::kWidestWhole) return kInfinity;
  const double bytes = SampledHessian::bytes_for(size, size) + Triangle::bytes_for(size) +
                       8 * 7 * static_cast<double>(size);
  if (bytes > problem.context().memory_left()) return kInfinity;
  const Reservation memory(problem.context(), bytes, "the estimate of the gap");

  const auto terms = static_cast<double>(problem.terms());
  const auto seed = static_cast<std::uint64_t>(problem.context().passes() * terms);
  SampledHessian sample(problem, at, indices(size), {problem.terms(), seed});
  for (double gradients = kFirstGradients * static_cast<double>(size);; gradients *= kGrowth) {
    sample.extend(std::min(gradients, kMostPasses * terms));
    const double weight =
        1 / std::min(terms, kSampleDistrust * static_cast<double>(sample.terms()));
    const double gap = SampledModel(problem, at, sample, weight).gap();
    if (gap <= target || sample.has_every_term() || gradients >= kMostPasses * terms) return gap;
  }
}

}  // namespace vrs
