#include "fit/fit.hpp"

#include "methods/auto/catalog.hpp"
#include "methods/driver/snapshot_loop.hpp"
#include "options/penalty_form.hpp"
#include "options/setup.hpp"
#include "sums/sum_problem.hpp"

namespace vrs {

Fit fit_linear(const Dataset *data, const Options &options) {
  Collective ranks(options.rank, options.allreduce.function != nullptr ? options.ranks : 1,
                   options.allreduce.function, options.allreduce.user);
  try {
    if (data == nullptr) fail(VRS_ERROR_ARGUMENT, "data is NULL");
    refuse_unused_options(options, Call::kFit);
    const Design design(*data, options);
    LinearFitter fitter(design, options, nullptr, &ranks);
    Fit fit = fitter.fit({options.l1, options.l2.value_or(1 / fitter.total_weight())});
    narrow_if_wide(fit.model);
    // The last exchange also shows that no rank has failed since the one before.
    agree_on_model(fit.model, ranks);
    fit.report.rounds = ranks.rounds();
    fit.report.bytes = ranks.bytes();
    return fit;
  } catch (...) {
    throw ranks.share_failure(current_error());
  }
}

Report minimize_sum(Index terms, Index dimension, Callback<vrs_sum_fn> sum, const Options &options,
                    double *x) {
  Collective alone;
  Context context(1, limits_of(options), alone);
  const Reservation memory(context, 8.0 * 6 * static_cast<double>(dimension), "its snapshots");
  SumProblem problem(context, choose_kernels(options, alone), terms, dimension, sum.function,
                     sum.user);
  if (!options.groups.empty())
    fail(VRS_ERROR_OPTION,
         "groups are set, but a finite sum would ignore them; they apply to linear models");
  give_form(options, {dimension}, problem.penalty());
  problem.penalty().set_strengths({options.l1, options.l2.value_or(0)});
  check_method(problem, options.method);
  const std::unique_ptr<Method> method = engine_named(options.method).make(problem, options);

  Course course;
  Snapshot &current = course.current;
  current.x.assign(x, x + dimension);
  context.restart_passes(options.max_passes);
  problem.evaluate(current);
  if (!std::isfinite(current.objective)) {
    fail(VRS_ERROR_CALLBACK, "the sum callback returned NaN or infinity at the start");
  }
  Report report = run_snapshot_loop(problem, *method, options, 0, course);
  report.instruction_set = problem.kernels().name;
  std::copy(course.solution.begin(), course.solution.end(), x);
  return report;
}

}  // namespace vrs
