#include "certificate/estimate.hpp"

#include "algebra/vectors.hpp"
#include "certificate/dual_shift.hpp"
#include "sums/sampled_gap.hpp"

namespace vrs {
namespace {

// When conjugate gradients have converged, as shares of the first squared residual. If a share r
// is left, the decrement is short by at most r times the condition number. For a linear problem
// that is smaller, since its preconditioner removes the columns' scales.
constexpr double kSettledForLinear = 1e-8;
constexpr double kSettledForSum = 1e-10;
constexpr double kSolved = 1e-24;  // no product is more exact

// A callback's minimum may be 0, so that no relative gap is ever small. Then Newton's step promises
// to remove all that is left of F, and yet moves the point by no more than this share.
constexpr double kExactMove = 1e-11;

}  // namespace

Bound estimate_gap(Problem &problem, const Snapshot &at, double target, bool thorough,
                   const Operator &metric, double scale) {
  const bool linear = problem.linear() != nullptr;
  if (!linear && thorough) {
    if (const double gap = sampled_gap(as_sum(problem), at, target); gap <= target) return {gap};
  }
  const Face face = pinned_face(problem, at.x, at.gradient, thorough);
  const Mask pinned = face.mask();
  const Index count = std::count(pinned.begin(), pinned.end(), 1);
  const bool all_pinned = problem.penalty().smooth() && (thorough || problem.penalty().absent());
  const Operator hessian = problem.hessian(at);
  const Operator preconditioner =
      all_pinned && metric ? metric : problem.preconditioner(at, pinned);
  DualShift shift(problem, at, at.gradient, face, hessian, preconditioner);
  ConjugateGradient &solver = shift.solver();

  Vector allowances(problem.dimension(), 0);
  for (Index j = 0; j < length(allowances); ++j) {
    if (problem.penalty().free_at(j)) allowances[j] = kInfinity;
  }
  const bool any_free = problem.penalty().free_count() > 0 || linear;
  const Index most_iterations = std::min<Index>(4 * count + 20, 2000);
  while (solver.iterations() < most_iterations) {
    // A linear problem's preconditioner gives the residual in the objective's units.
    const bool negligible = linear && solver.size() <= kSettledForLinear * target;
    const bool solved = negligible || !solver.advance() || solver.remaining() <= kSolved;
    const bool still = largest_magnitude(solver.step()) <= kExactMove * scale;
    if (negligible || !any_free ||
        solver.remaining() <= (linear ? kSettledForLinear : kSettledForSum)) {
      const double gap = shift.gap(allowances, scale);
      const bool exact = still && solver.remaining() <= kSettledForLinear &&
                         std::abs(at.objective) <= 4 * solver.decrease();
      if (solved || exact || gap <= target)
        return {gap, kInfinity, exact ? Exactness::kPlain : Exactness::kNone};
    }
    if (solved || (solver.decrease() > target && !still)) break;
  }
  return {};
}

}  // namespace vrs
