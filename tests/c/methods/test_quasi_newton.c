/* The default method for finite sums. Ceilings on passes are a little above what it takes. */
#include <math.h>
#include <stdlib.h>

#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"
#include "support/sum.h"

/* Another sum, and what has been asked of it. */
typedef struct {
  vrs_sum_fn sum;
  void *user;
  int terms;
  int dimension;
  double calls;
  double gradients;
  double calls_of_37;
} Watched;

static int32_t watched_sum(void *user, const double *x, const int64_t *terms, int64_t count,
                           double *value, double *gradient) {
  Watched *watched = user;
  watched->calls += 1;
  watched->gradients += (double)count;
  watched->calls_of_37 += count == 37;
  return watched->sum(watched->user, x, terms, count, value, gradient);
}

static Watched watch_rows(Problem *problem) {
  return (Watched){sum_of_rows, problem, problem->rows, problem->cols, 0, 0, 0};
}

/* From 0. The passes that are reported must be those that the callback saw. */
static Fit minimize(Watched *watched, vrs_options *options) {
  Fit fit = {.point = new_doubles(watched->dimension + 1), .size = watched->dimension};
  fit.status = vrs_minimize(watched->terms, watched->dimension, watched_sum, watched, options,
                            fit.point, &fit.report, &fit.error);
  assert_that(fit.status >= 0, "%s", fit.error.message);
  assert_relative(report_real(fit.report, "passes"), watched->gradients / watched->terms, 1e-9);
  vrs_options_free(options);
  return fit;
}

static vrs_options *penalised(const Problem *problem, const char *settings) {
  return options_from("l2=%.17g l1=%.17g %s", problem->l2, problem->l1, settings);
}

static void assert_passes(const Fit *fit, double ceiling) {
  const double passes = report_real(fit->report, "passes");
  assert_string_equal(report_text(fit->report, "method"), "quasi_newton");
  assert_that(passes <= ceiling, "%g passes, over the ceiling of %g", passes, ceiling);
}

static Watched expect_solved(Problem *problem, const char *settings, double ceiling) {
  Watched watched = watch_rows(problem);
  Fit fit = minimize(&watched, penalised(problem, settings));
  assert_solved(problem, &fit, oracle_optimum(problem));
  assert_passes(&fit, ceiling);
  fit_free(&fit);
  return watched;
}

static Problem made_rows(Loss loss, int rows, int cols, double density) {
  Problem problem = problem_random(loss, rows, cols, density, 1);
  problem.intercept = false;
  problem.l2 = 0;
  return problem;
}

/* Makes the first column constant, and moves and stretches the others by up to three orders. */
static void make_raw(Problem *problem) {
  for (int e = 0; e < problem->starts[problem->rows]; ++e) {
    const int j = problem->indices[e];
    problem->values[e] = j == 0 ? 1 : (problem->values[e] + 30) * pow(10, j % 7 - 3);
  }
}

TEST(many_terms_take_few_passes_in_large_batches) {
  Problem problem = made_rows(LOGISTIC, 60000, 6, 1);
  const Watched watched = expect_solved(&problem, "", 6.5);
  assert_that(watched.gradients > 50 * watched.calls, "%g calls", watched.calls);
  problem_free(&problem);
}

TEST(batch_size_sets_the_batches_of_the_inner_loop) {
  Problem problem = made_rows(LOGISTIC, 20000, 4, 1);
  assert_true(expect_solved(&problem, "batch_size=37", 7.5).calls_of_37 > 100);
  problem_free(&problem);
}

TEST(the_units_of_the_variables_do_not_matter) {
  const Loss losses[] = {LOGISTIC, SQUARED, POISSON};
  for (int run = 0; run < 2 * COUNT(losses); ++run) {
    Problem problem = made_rows(losses[run / 2], 200, 8, 1);
    if (run % 2) make_raw(&problem);
    describe_case("%s, raw %d", loss_name(problem.loss), run % 2);
    expect_solved(&problem, "", 16);
    problem_free(&problem);
  }
}

TEST(l1_on_raw_columns) {
  Problem problem = made_rows(LOGISTIC, 2000, 12, 1);
  make_raw(&problem);
  problem.l1 = 0.003;
  expect_solved(&problem, "", 11);
  problem_free(&problem);
}

/* 700,000 bytes leave no room for a whole metric of 200 coordinates. */
TEST(a_diagonal_metric_with_a_block_for_raw_columns) {
  Problem problem = made_rows(LOGISTIC, 6000, 197, 0.02);
  double *column = new_doubles(problem.rows);
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < problem.rows; ++i) column[i] = j == 0 ? 1 : 2000 * j + 10 * sin(i * j);
    problem_append_column(&problem, column);
  }
  problem.l2 = 1e-4;
  expect_solved(&problem, "max_memory=700000", 50);
  problem.l1 = 1e-3;
  expect_solved(&problem, "max_memory=700000 method=quasi_newton", 35);
  free(column);
  problem_free(&problem);
}

typedef struct {
  int dimension;
} Chain;

/* Term i is 1 + sum_j c_ij log cosh(u_j - u_j-1), with u_j = x_j - 1 and u_-1 = 0. Its Hessian has
 * full rank, and the minimum is 1. */
static int32_t chain(void *user, const double *x, const int64_t *terms, int64_t count,
                     double *value, double *gradient) {
  const Chain *shape = user;
  for (int64_t t = 0; t < count; ++t) {
    if (value) *value += 1;
    for (int j = 0; j < shape->dimension; ++j) {
      const double weight = 1.5 + sin((double)(terms[t] * shape->dimension + j));
      const double stretch = x[j] - (j > 0 ? x[j - 1] : 1);
      if (value) *value += weight * log(cosh(stretch));
      gradient[j] += weight * tanh(stretch);
      if (j > 0) gradient[j - 1] -= weight * tanh(stretch);
    }
  }
  return 0;
}

TEST(terms_of_full_rank) {
  const struct {
    int terms;
    int dimension;
    double ceiling;
  } cases[] = {{2000, 10, 6}, {200, 30, 22}, {5, 30, 300}, {1, 10, 45}};
  for (int c = 0; c < COUNT(cases); ++c) {
    describe_case("%d terms, %d variables", cases[c].terms, cases[c].dimension);
    Chain shape = {cases[c].dimension};
    Watched watched = {chain, &shape, cases[c].terms, cases[c].dimension, 0, 0, 0};
    Fit fit = minimize(&watched, options_from(" "));
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_near(report_real(fit.report, "objective"), 1, 1e-8);
    assert_passes(&fit, cases[c].ceiling);
    fit_free(&fit);
  }
}

/* A sample that misses these three terms sees no curvature and no slope in their direction. */
TEST(a_direction_that_few_terms_use_is_not_overlooked) {
  for (int hidden = 0; hidden < 2; ++hidden) {
    Problem problem = made_rows(SQUARED, 20000, 3, 1);
    double *column = problem_column(&problem, 0);
    for (int i = 0; i < problem.rows; ++i) {
      const bool rare = i % 7000 == 11;
      column[i] = hidden * column[i] + 1e-3 * rare;
      problem.labels[i] += 3 * rare;
    }
    problem_append_column(&problem, column);
    describe_case("hidden in a copy of another column %d", hidden);
    expect_solved(&problem, "", 28);
    free(column);
    problem_free(&problem);
  }
}

/* The first samples hold no event, and so have no minimum. A far start has no curvature either. */
TEST(rare_events) {
  Problem problem = made_rows(LOGISTIC, 50000, 3, 1);
  double *ones = new_doubles(problem.rows);
  for (int i = 0; i < problem.rows; ++i) {
    ones[i] = 1;
    problem.labels[i] = i % 2500 == 7;
  }
  problem_append_column(&problem, ones);
  expect_solved(&problem, "", 13);
  const double optimum = oracle_optimum(&problem);
  for (int start = -60; start <= 60; start += 40) {
    describe_case("from an intercept of %d", start);
    Fit fit = {.point = copy_doubles((double[]){0, 0, 0, start, 0}, 5), .size = 4};
    fit.status = vrs_minimize(problem.rows, 4, sum_of_rows, &problem, NULL, fit.point, &fit.report,
                              &fit.error);
    assert_solved(&problem, &fit, optimum);
    assert_passes(&fit, start < 0 ? 13 : 32);
    fit_free(&fit);
  }
  free(ones);
  problem_free(&problem);
}

/* Of these 240, some wide ones with a squared hinge are nearly linear programs, and do not end. */
TEST(awkward_sums_never_converge_falsely) {
  const unsigned kinds[] = {UNPENALISED | SHIFTED,
                            UNPENALISED | SCALED | COLLINEAR,
                            UNPENALISED | ONE_HOT | RARE_LEVELS | CONSTANT,
                            SCALED | SHIFTED,
                            WIDE | SCALED,
                            LASSO | COLLINEAR,
                            ELASTIC_NET | SHIFTED,
                            CONSTANT | DAYS | IDS,
                            HUGE_LABELS};
  int converged = 0;
  const int runs = 30 * COUNT(kinds);
  for (int run = 0; run < runs; ++run) {
    const unsigned traits = kinds[run % COUNT(kinds)];
    Problem problem = awkward_problem_of((Loss)(run % (MULTINOMIAL + 1)), traits, run);
    problem.intercept = false;
    if (problem.loss != MULTINOMIAL) {
      describe_awkward(&problem, traits, run, "vrs_minimize");
      Watched watched = watch_rows(&problem);
      Fit fit = minimize(&watched, penalised(&problem, "max_passes=1000"));
      assert_honest(&problem, &fit, oracle_optimum_near(&problem, fit.point), 1e-8);
      converged += fit.status == VRS_OK;
      fit_free(&fit);
    }
    problem_free(&problem);
  }
  assert_that(converged >= 225, "%d converged", converged);
}

TEST(max_passes_holds_in_every_part) {
  Problem problem = made_rows(LOGISTIC, 8000, 4, 1);
  const double optimum = oracle_optimum(&problem);
  for (int tenths = 10; tenths < 70; ++tenths) {
    describe_case("%d tenths of a pass", tenths);
    Watched watched = watch_rows(&problem);
    Fit fit = minimize(&watched, options_from("max_passes=%g", tenths / 10.0));
    assert_true(report_real(fit.report, "passes") <= tenths / 10.0);
    assert_honest(&problem, &fit, optimum, 1e-8);
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(a_linear_model_is_refused) {
  Problem problem = made_rows(LOGISTIC, 20, 2, 1);
  for (int m = METHOD_COUNT; m < ALL_METHOD_COUNT; ++m) {
    Fit fit = fit_problem(&problem, "method=%s", method_names[m]);
    assert_true(was_refused(&fit, method_names[m]));
    fit_free(&fit);
  }
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(many_terms_take_few_passes_in_large_batches),
      cmocka_unit_test(batch_size_sets_the_batches_of_the_inner_loop),
      cmocka_unit_test(the_units_of_the_variables_do_not_matter),
      cmocka_unit_test(l1_on_raw_columns),
      cmocka_unit_test(a_diagonal_metric_with_a_block_for_raw_columns),
      cmocka_unit_test(terms_of_full_rank),
      cmocka_unit_test(a_direction_that_few_terms_use_is_not_overlooked),
      cmocka_unit_test(rare_events),
      cmocka_unit_test(awkward_sums_never_converge_falsely),
      cmocka_unit_test(max_passes_holds_in_every_part),
      cmocka_unit_test(a_linear_model_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
