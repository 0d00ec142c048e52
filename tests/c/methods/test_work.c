/* max_passes bounds the work of every method, and a path wastes none that a start would save. */
#include <stdlib.h>

#include "support/awkward.h"
#include "support/path.h"

static void expect_within(const vrs_report *report, double limit) {
  const double passes = report_real(report, "passes");
  assert_that(passes <= limit, "%.17g passes with a limit of %g", passes, limit);
  for (int s = 0; s < report_snapshots(report); ++s) {
    const double so_far = report_record(report, s).passes;
    assert_that(so_far <= passes, "snapshot %d came after %g of %g passes", s, so_far, passes);
  }
}

TEST(no_method_goes_past_max_passes) {
  const double limits[] = {1, 1.5, 2, 3, 4.5, 7, 12, 20};
  const unsigned families[] = {SHIFTED,
                               WIDE,
                               LASSO | SHIFTED,
                               LASSO | WIDE,
                               FACTORS | ELASTIC_NET,
                               UNPENALISED | CONSTANT | ONE_HOT};
  for (int seed = 0; seed < ALL_LOSS_COUNT * COUNT(families); ++seed) {
    const unsigned traits = families[seed / ALL_LOSS_COUNT];
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    for (int run = 0; run < METHOD_COUNT * COUNT(limits); ++run) {
      const char *method = method_names[run / COUNT(limits)];
      const double limit = limits[run % COUNT(limits)];
      describe_awkward(&problem, traits, seed, method);
      Fit fit = fit_problem(&problem, "method=%s max_passes=%g", method, limit);
      if (was_refused(&fit, method)) continue;
      assert_that(fit.status >= 0, "%s", fit.error.message);
      expect_within(fit.report, limit);
      fit_free(&fit);
    }
    problem_free(&problem);
  }
}

/* If a count were only cut down to the limit, a fit would finish within less than it needs. */
TEST(a_fit_that_reaches_the_same_point_counts_the_same_passes) {
  for (int seed = 0; seed < 2 * ALL_LOSS_COUNT; ++seed) {
    const unsigned traits = LASSO | (seed < ALL_LOSS_COUNT ? COLLINEAR : WIDE);
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    describe_awkward(&problem, traits, seed, "coordinate");
    Fit whole = fit_problem(&problem, "method=coordinate max_passes=300");
    const double needed = report_real(whole.report, "passes");
    for (int tenths = 3; tenths < 10 && needed * tenths >= 10; ++tenths) {
      Fit cut = fit_problem(&problem, "method=coordinate max_passes=%g", needed * tenths / 10);
      int same = 0;
      for (int j = 0; j < cut.size; ++j) same += cut.point[j] == whole.point[j];
      assert_that(same < cut.size || cut.status != VRS_OK,
                  "work of %g passes was also done in %d tenths of them", needed, tenths);
      fit_free(&cut);
    }
    fit_free(&whole);
    problem_free(&problem);
  }
}

static int32_t counted_logistic(void *calls, int64_t count, const int64_t *rows,
                                const double *labels, const double *margins, double *values,
                                double *first, double *second) {
  (void)rows;
  *(int64_t *)calls += count;
  for (int64_t i = 0; i < count; ++i) {
    double out[3];
    loss_at(LOGISTIC, 0, 2 * labels[i] - 1, margins[i], out);
    values[i] = out[0];
    first[i] = out[1];
    if (second) second[i] = out[2];
  }
  return 0;
}

static vrs_path *path_for(const Problem *problem, const vrs_options *options, const double *penalty,
                          vrs_status *status) {
  vrs_data *data = problem_data(problem);
  vrs_path *path = NULL;
  vrs_error error;
  const vrs_status outcome = vrs_fit_path(data, options, penalty, penalty != NULL, &path, &error);
  if (status && outcome >= 0) *status = outcome;
  if (!status || outcome < 0) assert_status(outcome, VRS_OK, &error);
  vrs_data_free(data);
  return path;
}

/* Three free columns, so that the first penalty of a path takes a fit to find. */
static vrs_options *partly_free(const Problem *problem, int length) {
  vrs_options *options = length ? options_from("path_length=%d", length) : options_from(" ");
  double *factors = new_doubles(problem->cols);
  for (int j = 3; j < problem->cols; ++j) factors[j] = 1;
  assert_ok(vrs_options_set_penalty_factors(options, factors, problem->cols, NULL));
  free(factors);
  return options;
}

TEST(a_path_begins_at_its_start_model) {
  Problem problem = problem_random(LOGISTIC, 200, 6, 1, 0);
  for (int given = 0; given < 2; ++given) {
    describe_case("%d penalties given", given);
    const double *penalty = given ? (double[]){0.01} : NULL;
    vrs_options *options = partly_free(&problem, !given);
    int64_t calls = 0;
    assert_ok(vrs_options_set_loss(options, counted_logistic, &calls, VRS_LOSS_HAS_SECOND, NULL));
    vrs_path *cold = path_for(&problem, options, penalty, NULL);
    const int64_t cold_calls = calls;

    Fit start = path_fit(cold, 0);
    assert_ok(vrs_options_set_start(options, start.model, NULL));
    calls = 0;
    vrs_path *warm = path_for(&problem, options, penalty, NULL);
    assert_that(calls < cold_calls, "%d losses with a start, %d without", (int)calls,
                (int)cold_calls);
    assert_relative(path_value(warm, "penalty", 0), path_value(cold, "penalty", 0), 1e-3);
    assert_relative(path_value(warm, "objective", 0), path_value(cold, "objective", 0), 1e-7);
    fit_free(&start);
    vrs_path_free(cold);
    vrs_path_free(warm);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

TEST(a_start_model_does_not_change_an_automatic_path) {
  Problem problem = problem_random(LOGISTIC, 200, 6, 1, 0);
  Fit start = fit_by_default(&problem);
  vrs_options *options = partly_free(&problem, 4);
  vrs_path *cold = path_for(&problem, options, NULL, NULL);
  assert_ok(vrs_options_set_start(options, start.model, NULL));
  vrs_path *warm = path_for(&problem, options, NULL, NULL);
  assert_near(path_value(warm, "nonzeros", 0), 3, 0);
  for (int k = 0; k < 4; ++k) {
    assert_relative(path_value(warm, "penalty", k), path_value(cold, "penalty", k), 1e-3);
  }
  vrs_path_free(cold);
  vrs_path_free(warm);
  vrs_options_free(options);
  fit_free(&start);
  problem_free(&problem);
}

TEST(a_path_whose_first_penalty_was_not_found_says_so) {
  Problem problem = problem_random(LOGISTIC, 200, 6, 1, 0);
  for (int64_t i = 0; i < problem.rows; ++i) {
    problem.labels[i] = i % 20 ? problem.values[6 * i] > 0 : problem.labels[i];
  }
  vrs_options *options = partly_free(&problem, 1);
  vrs_path *whole = path_for(&problem, options, NULL, NULL);
  for (int limit = 1; limit <= 30; ++limit) {
    describe_case("max_passes = %d", limit);
    options_apply(options, "max_passes=%d", limit);
    vrs_status status = VRS_OK;
    vrs_path *path = path_for(&problem, options, NULL, &status);
    if (status == VRS_OK) {
      assert_relative(path_value(path, "penalty", 0), path_value(whole, "penalty", 0), 1e-3);
    } else {
      assert_status(status, VRS_STOPPED_MAX_PASSES, NULL);
    }
    assert_true(path_value(path, "passes", 0) <= limit);
    vrs_path_free(path);
  }
  vrs_path_free(whole);
  vrs_options_free(options);

  for (int64_t i = 0; i < problem.rows; ++i) problem.labels[i] = problem.values[6 * i] > 0;
  options = partly_free(&problem, 3);
  vrs_status status = VRS_OK;
  vrs_path_free(path_for(&problem, options, NULL, &status));
  assert_status(status, VRS_STOPPED_NO_MINIMUM, NULL);
  vrs_options_free(options);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_method_goes_past_max_passes),
      cmocka_unit_test(a_fit_that_reaches_the_same_point_counts_the_same_passes),
      cmocka_unit_test(a_path_begins_at_its_start_model),
      cmocka_unit_test(a_start_model_does_not_change_an_automatic_path),
      cmocka_unit_test(a_path_whose_first_penalty_was_not_found_says_so),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
