/* How fits end: limits, exact fits, stalls, and what the report and the trace say of it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"

static void expect_best_snapshot(const Fit *fit) {
  const double objective = report_real(fit->report, "objective");
  for (int s = 0; fit->status > 0 && s < report_snapshots(fit->report); ++s) {
    assert_that(!(report_record(fit->report, s).objective < objective * (1 - 1e-12)),
                "snapshot %d was better than the returned point", s);
  }
}

TEST(each_pass_limit_returns_the_point_it_reports) {
  const double limits[] = {0.5, 1, 1.5, 2, 3, 4, 5.5, 8, 13};
  for (int seed = 0; seed < 2; ++seed) {
    Problem problem = problem_random(LOGISTIC, 50, 6, 0.6, seed);
    problem.l1 = seed * 0.01;
    const double optimum = oracle_optimum(&problem);
    for (int run = 0; run < METHOD_COUNT * COUNT(limits); ++run) {
      const char *method = method_names[run / COUNT(limits)];
      const double limit = limits[run % COUNT(limits)];
      describe_case("%s, l1 %g, max_passes %g", method, problem.l1, limit);
      Fit fit = fit_problem(&problem, "method=%s max_passes=%g", method, limit);
      if (was_refused(&fit, method)) continue;
      assert_honest(&problem, &fit, optimum, 1e-8);
      expect_best_snapshot(&fit);
      if (fit.status != VRS_OK || limit <= 1) {
        assert_status(fit.status, VRS_STOPPED_MAX_PASSES, &fit.error);
        assert_mentions(fit.error.message, "max_passes");
      }
      fit_free(&fit);
    }
    problem_free(&problem);
  }
}

TEST(a_pass_limit_cuts_a_long_inner_loop_short) {
  Problem problem = problem_random(LOGISTIC, 50, 6, 0.6, 0);
  Fit fit = fit_problem(&problem, "method=svrg averaging=last inner_length=1e15 max_passes=10");
  assert_honest(&problem, &fit, oracle_optimum(&problem), 1e-8);
  assert_true(report_real(fit.report, "passes") <= 11.1);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_time_limit_ends_an_endless_inner_loop) {
  Problem problem = problem_random(LOGISTIC, 50, 6, 0.6, 0);
  const double optimum = oracle_optimum(&problem);
  Fit fit = fit_problem(&problem,
                        "method=sarah averaging=last inner_length=1e15 step_size=1e-12 "
                        "max_passes=1e18 max_seconds=0.01");
  assert_status(fit.status, VRS_STOPPED_MAX_SECONDS, &fit.error);
  assert_mentions(fit.error.message, "max_seconds");
  assert_honest(&problem, &fit, optimum, 1e-8);
  fit_free(&fit);

  fit = fit_problem(&problem, "max_seconds=1e-12");
  assert_status(fit.status, VRS_STOPPED_MAX_SECONDS, &fit.error);
  assert_honest(&problem, &fit, optimum, 1e-8);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(loose_and_tight_tolerances_are_kept) {
  const double tolerances[] = {0.5, 1e-2, 1e-4, 1e-11};
  const unsigned families[] = {SHIFTED, WIDE, LASSO, FACTORS};
  for (int seed = 0; seed < ALL_LOSS_COUNT * COUNT(families); ++seed) {
    const unsigned traits = families[seed / ALL_LOSS_COUNT];
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    describe_awkward(&problem, traits, seed, "auto");
    const double optimum = oracle_optimum(&problem);
    for (int t = 0; t < COUNT(tolerances); ++t) {
      Fit fit = fit_problem(&problem, "tolerance=%g", tolerances[t]);
      assert_status(fit.status, VRS_OK, &fit.error);
      assert_honest(&problem, &fit, optimum, tolerances[t]);
      fit_free(&fit);
    }
    problem_free(&problem);
  }
}

TEST(a_tolerance_below_rounding_stalls_promptly_at_the_optimum) {
  const unsigned families[] = {0, WIDE, LASSO, UNPENALISED};
  for (int seed = 0; seed < ALL_LOSS_COUNT * COUNT(families); ++seed) {
    const unsigned traits = families[seed / ALL_LOSS_COUNT];
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    describe_awkward(&problem, traits, seed, "auto");
    const double optimum = oracle_optimum(&problem);
    Fit fit = fit_problem(&problem, "tolerance=1e-40");
    assert_status(fit.status, VRS_STOPPED_STALLED, &fit.error);
    assert_honest(&problem, &fit, optimum, 0);
    assert_relative(report_real(fit.report, "objective"), optimum, 1e-11);
    assert_in_range(report_snapshots(fit.report), 1, 200);
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(named_methods_stall_too) {
  Problem problem = problem_random(LOGISTIC, 50, 6, 0.6, 0);
  problem.l2 = 0.2;
  const double optimum = oracle_optimum(&problem);
  for (int m = 1; m < METHOD_COUNT; ++m) {
    if (strcmp(method_names[m], "sgd") == 0) continue; /* never gets that far */
    describe_case("%s", method_names[m]);
    Fit fit = fit_problem(&problem, "method=%s tolerance=1e-40", method_names[m]);
    assert_status(fit.status, VRS_STOPPED_STALLED, &fit.error);
    assert_relative(problem_objective(&problem, fit.point), optimum, 1e-12);
    fit_free(&fit);
  }
  problem_free(&problem);
}

static void make_exact(Problem *problem) {
  problem->l2 = 0;
  for (int i = 0; i < problem->rows; ++i) {
    double margin = 0.3;
    for (int e = problem->starts[i]; e < problem->starts[i + 1]; ++e) {
      margin += 0.4 * sin(problem->indices[e] + 1) * problem->values[e];
    }
    problem->labels[i] = problem->loss == POISSON ? exp(margin) : margin;
    if (problem->loss == SQUARED_HINGE) problem->labels[i] = margin > 0.3;
  }
}

TEST(an_exact_fit_is_converged) {
  for (Loss loss = SQUARED_HINGE; loss <= POISSON; ++loss) {
    for (int wide = 0; wide < 2; ++wide) {
      describe_case("%s, wide %d", loss_name(loss), wide);
      Problem problem = problem_random(loss, wide ? 8 : 40, wide ? 20 : 5, 0.8, 7);
      make_exact(&problem);
      Fit fit = fit_by_default(&problem);
      assert_status(fit.status, VRS_OK, &fit.error);
      assert_near(problem_objective(&problem, fit.point), 0, 1e-15);
      fit_free(&fit);
      problem_free(&problem);
    }
  }
}

/* Nearly exact is not exact: the small objective still has to be reached in relative terms. */
TEST(the_stop_does_not_depend_on_the_size_of_the_response) {
  const double scales[] = {1e-12, 1e-6, 1e6, 1e12};
  for (int variant = 0; variant < 4; ++variant) {
    Problem unit = problem_random(SQUARED, 40, 5, 0.8, 8);
    unit.l2 = variant % 2 ? 0 : 0.01;
    const double level = variant < 2 ? 0 : 1e5;
    const double optimum = oracle_optimum(&unit);
    for (int s = 0; s < COUNT(scales); ++s) {
      describe_case("l2 %g, labels (y + %g) * %g", unit.l2, level, scales[s]);
      Problem scaled = unit;
      scaled.labels = new_doubles(unit.rows);
      for (int i = 0; i < unit.rows; ++i) scaled.labels[i] = (unit.labels[i] + level) * scales[s];
      Fit fit = fit_by_default(&scaled);
      assert_status(fit.status, VRS_OK, &fit.error);
      assert_relative(problem_objective(&scaled, fit.point), optimum * scales[s] * scales[s], 1e-8);
      fit_free(&fit);
      free(scaled.labels);
    }
    problem_free(&unit);
  }
}

TEST(max_memory_picks_a_leaner_engine_or_refuses) {
  Problem problem = problem_random(LOGISTIC, 600, 400, 0.1, 0);
  Fit roomy = fit_problem(&problem, "tolerance=1e-11");
  const int too_little_for_a_hessian = 300000;
  Fit fit = fit_problem(&problem, "max_memory=%d", too_little_for_a_hessian);
  assert_solved(&problem, &fit, problem_objective(&problem, roomy.point));
  fit_free(&fit);

  fit = fit_problem(&problem, "method=newton max_memory=%d", too_little_for_a_hessian);
  assert_status(fit.status, VRS_ERROR_MEMORY, &fit.error);
  assert_mentions(fit.error.message, "max_memory");
  fit = fit_problem(&problem, "max_memory=1000");
  assert_status(fit.status, VRS_ERROR_MEMORY, &fit.error);
  assert_mentions(fit.error.message, "max_memory|1000");
  fit_free(&roomy);
  problem_free(&problem);
}

typedef struct {
  int count;
  vrs_record records[256];
} Log;

static int32_t log_record(void *user, const vrs_record *record) {
  Log *log = user;
  log->records[log->count++] = *record;
  return log->count == COUNT(log->records);
}

static void expect_trace(const vrs_report *report, const Log *log) {
  assert_int_equal(report_snapshots(report), log->count);
  for (int s = 0; s < log->count; ++s) {
    const vrs_record record = report_record(report, s);
    const vrs_record *seen = &log->records[s];
    assert_int_equal(seen->size, sizeof(vrs_record));
    assert_int_equal(seen->snapshot, s);
    assert_true(record.objective == seen->objective && record.gap == seen->gap);
    assert_true(record.passes == seen->passes && record.passes <= report_real(report, "passes"));
    if (s == 0) continue;
    assert_true(seen->passes >= seen[-1].passes && seen->seconds >= seen[-1].seconds);
    assert_mentions(report_text(report, "method"), seen->method);
  }
}

TEST(the_report_and_the_progress_callback_agree_with_the_point) {
  Problem problem = problem_random(LOGISTIC, 50, 6, 0.6, 0);
  for (int m = 0; m < METHOD_COUNT; ++m) {
    describe_case("%s", method_names[m]);
    Log log = {0};
    vrs_options *options = options_from("method=%s tolerance=1e-3", method_names[m]);
    assert_ok(vrs_options_set_progress(options, log_record, &log, NULL));
    Fit fit = fit_with_options(&problem, options);
    assert_true(fit.status >= 0);
    expect_trace(fit.report, &log);
    assert_near(report_real(fit.report, "status"), fit.status, 0);
    assert_string_equal(report_text(fit.report, "status"), vrs_status_name(fit.status));

    double gradient[7];
    const double objective = problem_evaluate(&problem, fit.point, gradient, NULL);
    double squared_slope = 0;
    double penalty = 0;
    for (int j = 0; j < 7; ++j) squared_slope += gradient[j] * gradient[j];
    for (int j = 0; j < 6; ++j) penalty += problem.l2 / 2 * fit.point[j] * fit.point[j];
    assert_near(report_real(fit.report, "gradient_norm"), sqrt(squared_slope), 1e-12);
    assert_near(report_real(fit.report, "loss"), objective - penalty, 1e-12);
    fit_free(&fit);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_pass_limit_returns_the_point_it_reports),
      cmocka_unit_test(a_pass_limit_cuts_a_long_inner_loop_short),
      cmocka_unit_test(a_time_limit_ends_an_endless_inner_loop),
      cmocka_unit_test(loose_and_tight_tolerances_are_kept),
      cmocka_unit_test(a_tolerance_below_rounding_stalls_promptly_at_the_optimum),
      cmocka_unit_test(named_methods_stall_too),
      cmocka_unit_test(an_exact_fit_is_converged),
      cmocka_unit_test(the_stop_does_not_depend_on_the_size_of_the_response),
      cmocka_unit_test(max_memory_picks_a_leaner_engine_or_refuses),
      cmocka_unit_test(the_report_and_the_progress_callback_agree_with_the_point),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
