#include "fit/first_penalty.hpp"

#include "certificate/row_duals.hpp"
#include "methods/driver/engine.hpp"
#include "methods/driver/refinement.hpp"
#include "methods/driver/snapshot_loop.hpp"

namespace vrs {
namespace {

// The objective shows no more than half of the gradient's digits, and the first penalty needs all.
void refine_null_point(LinearProblem &problem, Course &course) {
  const bool dear = problem.loss().coupled() && problem.penalty().free_count() == 0;
  if (dear || problem.loss().custom() || !course.existence.assured() ||
      !Refinement(problem).propose(course.current, 0, course.spare.x))
    return;
  problem.evaluate(course.spare);
  if (course.spare.objective <= course.current.objective * (1 + kFinestTolerance))
    std::swap(course.current, course.spare);
}

Report solve_null_point(LinearProblem &problem, Course &course, double max_passes) {
  MethodSettings exactly;
  exactly.tolerance = 0;
  exactly.max_passes = max_passes;
  Context &context = problem.context();
  const Engine &engine =
      kSchur.bytes(profile_of(problem)) <= context.memory_left() ? kSchur : kNewtonCg;
  Report report = run_snapshot_loop(problem, *engine.make(problem, exactly), exactly, 0, course);
  unless_stopped(context, [&] { refine_null_point(problem, course); });
  problem.use_precise_passes(false);  // which only that tolerance has asked for
  return report;
}

// A column that the unpenalised ones span has no slope, and must not set the first penalty.
void drop_rounding_errors(LinearProblem &problem, const Snapshot &at, Vector &gradient) {
  const Vector levels = RowDuals(problem, at).rounding_levels();
  for (Index j = 0; j < length(gradient); ++j) {
    if (std::abs(gradient[j]) <= levels[j]) gradient[j] = 0;
  }
}

}  // namespace

Zeroing find_zeroing_l1(LinearProblem &problem, Course &course, const MethodSettings &settings,
                        bool solved) {
  constexpr double kGradientMargin = 1e-12;  // covers its rounding
  Conclusion outcome;
  if (!solved) {
    const Report report = solve_null_point(problem, course, settings.max_passes);
    // The unpenalised columns alone fit the labels exactly.
    if (report.status == VRS_OK && report.objective <= kEpsilon * report.trace.front().objective)
      return {0, outcome};
    const bool limited =
        report.status >= VRS_STOPPED_MAX_PASSES && report.status <= VRS_STOPPED_CANCELLED;
    if (limited && !(report.gap <= settings.tolerance * report.objective))
      outcome = {report.status, text("while finding the first penalty: ", report.message)};
  }
  Vector gradient = course.current.gradient;
  if (problem.penalty().free_count() > 0)
    unless_stopped(problem.context(),
                   [&] { drop_rounding_errors(problem, course.current, gradient); });
  return {problem.penalty().zeroing_strength(gradient) * (1 + kGradientMargin), outcome};
}

}  // namespace vrs
