/* vrs_minimize() on finite sums whose minimum is known in closed form or from the oracle. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"
#include "support/sum.h"

static const char *const paper_methods[] = {"svrg", "sarah", "bb_svrg", "bb_sarah", "sgd"};

static Fit minimize(int terms, int dimension, vrs_sum_fn sum, void *user,
                    const vrs_options *options, double start) {
  Fit fit = {.point = new_doubles(dimension + 1), .size = dimension};
  for (int j = 0; j < dimension; ++j) fit.point[j] = start;
  fit.status =
      vrs_minimize(terms, dimension, sum, user, options, fit.point, &fit.report, &fit.error);
  return fit;
}

static Fit minimize_rows(Problem *problem, vrs_options *options, double start) {
  if (problem->l2 > 0) options_apply(options, "l2=%.17g", problem->l2);
  if (problem->l1 > 0) options_apply(options, "l1=%.17g", problem->l1);
  if (problem->factors) {
    assert_ok(vrs_options_set_penalty_factors(options, problem->factors, problem->cols, NULL));
  }
  const Fit fit = minimize(problem->rows, problem->cols, sum_of_rows, problem, options, start);
  vrs_options_free(options);
  return fit;
}

static Problem rows_problem(Loss loss, double l2, int seed) {
  Problem problem = problem_random(loss, 120, 6, 0.7, seed);
  problem.intercept = false;
  problem.l2 = l2;
  return problem;
}

/* Holds for rows_problem() with logistic loss and l2 = 0.1. */
static vrs_options *paper_options(const char *method) {
  vrs_options *options = options_from("method=%s lipschitz=6", method);
  if (strcmp(method, "sgd") != 0) options_apply(options, "strong_convexity=0.1");
  return options;
}

TEST(the_papers_methods_with_batches_and_l1) {
  const int batches[] = {1, 7, 120};
  Problem problem = rows_problem(LOGISTIC, 0.1, 0);
  for (int run = 0; run < 2 * COUNT(paper_methods) * COUNT(batches); ++run) {
    const char *method = paper_methods[run % COUNT(paper_methods)];
    const int batch = batches[run / COUNT(paper_methods) % COUNT(batches)];
    problem.l1 = run < COUNT(paper_methods) * COUNT(batches) ? 0 : 0.03;
    describe_case("%s, batch_size %d, l1 %g", method, batch, problem.l1);
    const double optimum = oracle_optimum(&problem);
    const bool converges = strcmp(method, "sgd") != 0;
    vrs_options *options = paper_options(method);
    options_apply(options, "batch_size=%d max_passes=%g", batch, converges ? 1e6 : 50);
    Fit fit = minimize_rows(&problem, options, 0.5);
    if (problem.l1 == 0 || !was_refused(&fit, method)) {
      assert_status(fit.status, converges ? VRS_OK : VRS_STOPPED_MAX_PASSES, &fit.error);
      assert_honest(&problem, &fit, optimum, 1e-8);
      assert_true(report_real(fit.report, "objective") < report_record(fit.report, 0).objective);
    }
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(the_papers_methods_ask_for_their_constants) {
  Problem problem = rows_problem(LOGISTIC, 0, 0);
  for (int m = 0; m < COUNT(paper_methods); ++m) {
    Fit fit = minimize_rows(&problem, options_from("method=%s", paper_methods[m]), 0);
    assert_status(fit.status, VRS_ERROR_OPTION, &fit.error);
    assert_mentions(fit.error.message, "lipschitz");
    fit_free(&fit);
  }
  Fit fit = minimize_rows(&problem, options_from("method=bb_sarah lipschitz=6"), 0);
  assert_status(fit.status, VRS_ERROR_OPTION, &fit.error);
  assert_mentions(fit.error.message, "strong_convexity");
  fit_free(&fit);
  problem_free(&problem);
}

TEST(engines_for_linear_models_are_refused) {
  const char *const engines[] = {"newton", "sdca", "gram", "coordinate"};
  Problem problem = rows_problem(LOGISTIC, 0.1, 0);
  for (int m = 0; m < COUNT(engines); ++m) {
    Fit fit = minimize_rows(&problem, options_from("method=%s", engines[m]), 0);
    assert_true(was_refused(&fit, engines[m]));
    fit_free(&fit);
  }
  problem_free(&problem);
}

static void expect_untuned_by(const char *method, Problem *problem, int batch, double start) {
  describe_case("%s, %s, l2 %g, l1 %g, batch_size %d, start %g", method, loss_name(problem->loss),
                problem->l2, problem->l1, batch, start);
  double *exact = new_doubles(problem->cols + 1);
  const double optimum = oracle_solve(problem, exact);
  Fit fit = minimize_rows(problem, options_from("method=%s batch_size=%d", method, batch), start);
  assert_solved(problem, &fit, optimum);
  const char *engine = strcmp(method, "auto") == 0 ? "quasi_newton" : method;
  assert_string_equal(report_text(fit.report, "method"), engine); /* with no fallback */
  assert_string_equal(report_text(fit.report, "certificate"), "estimate");
  for (int j = 0; problem->l1 > 0 && j < problem->cols; ++j) {
    assert_int_equal(fit.point[j] == 0, exact[j] == 0);
  }
  fit_free(&fit);
  free(exact);
}

static void expect_untuned(Problem *problem, int batch, double start) {
  expect_untuned_by("auto", problem, batch, start);
  expect_untuned_by("adaptive_svrg", problem, batch, start);
}

TEST(nothing_to_tune_for_any_loss_penalty_batch_or_start) {
  for (Loss loss = 0; loss <= POISSON; ++loss) {
    for (unsigned variant = 0; variant < 16; ++variant) {
      Problem problem = rows_problem(loss, variant & 1U ? 0.01 : 0, (int)variant);
      problem.l1 = variant & 2U ? 0.05 : 0;
      expect_untuned(&problem, variant & 4U ? 16 : 1, variant & 8U ? 2 : 0);
      problem_free(&problem);
    }
  }
}

TEST(penalty_factors_apply_to_coordinates) {
  Problem problem = rows_problem(LOGISTIC, 0.1, 1);
  problem.l1 = 0.02;
  problem.factors = copy_doubles((double[]){0, 1, 10, 0.1, 0, 2}, 6);
  expect_untuned(&problem, 1, 0);
  problem_free(&problem);
}

TEST(terms_whose_scales_differ_by_four_orders) {
  Problem problem = rows_problem(SQUARED, 0, 2);
  for (int i = 0; i < problem.rows; ++i) {
    const double scale = pow(100, (double)(i % 11) / 10); /* of the residual, which is squared */
    problem.labels[i] *= scale;
    for (int e = problem.starts[i]; e < problem.starts[i + 1]; ++e) problem.values[e] *= scale;
  }
  expect_untuned(&problem, 1, 0);
  problem_free(&problem);
}

TEST(no_strong_convexity) {
  for (Loss loss = 0; loss <= POISSON; ++loss) {
    Problem problem = problem_random(loss, 120, 6, 1, 3);
    problem.intercept = false;
    problem.l2 = 0;
    for (double *row = problem.values; row < problem.values + problem.starts[120]; row += 6) {
      row[4] = row[0] + row[1];
      row[5] = 0;
    }
    expect_untuned(&problem, 1, 0.3);
    problem_free(&problem);
  }
}

/* An estimate of the excess is most easily fooled by a flat direction beside a steep one. */
TEST(a_badly_scaled_sum_is_solved_or_says_that_it_is_not) {
  for (int seed = 0; seed < 8; ++seed) {
    const double scale = pow(10, -1 - seed % 4);
    Problem problem = rows_problem(seed < 4 ? LOGISTIC : SQUARED, 0, seed);
    for (int e = 0; e < problem.starts[problem.rows]; ++e) {
      if (problem.indices[e] == 2) problem.values[e] *= scale;
    }
    describe_case("%s, a column times %g", loss_name(problem.loss), scale);
    Fit fit = minimize_rows(&problem, options_from("max_passes=1000"), 0);
    assert_honest(&problem, &fit, oracle_optimum(&problem), 1e-8);
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(so_is_a_sum_with_columns_twelve_orders_apart) {
  const struct {
    Loss loss;
    unsigned traits;
    int seed;
  } cases[] = {{HUBER, UNPENALISED | SCALED, 297}, {SQUARED_HINGE, WIDE | SCALED | COLLINEAR, 49}};
  for (int c = 0; c < COUNT(cases); ++c) {
    Problem problem = awkward_problem_of(cases[c].loss, cases[c].traits, cases[c].seed);
    problem.intercept = false;
    describe_awkward(&problem, cases[c].traits, cases[c].seed, "vrs_minimize");
    Fit fit = minimize_rows(&problem, options_from(" "), 0);
    assert_honest(&problem, &fit, oracle_optimum(&problem), 1e-8);
    fit_free(&fit);
    problem_free(&problem);
  }
}

typedef struct {
  double height; /* multiplies the values */
  double width;  /* the unit of x */
  double level;  /* added before the multiplication */
} Units;

enum { SOFT_TERMS = 40, SOFT_DIMENSION = 3 };

/* Terms 2k and 2k + 1 are the log-sum-exp of +-(x_j / width - 1) + c_kj over j and both signs, with
 * c negated in the second. By symmetry the minimum is at x_j = width. */
static int32_t soft_maximum(void *user, const double *x, const int64_t *terms, int64_t count,
                            double *value, double *gradient) {
  const Units *units = user;
  for (int64_t t = 0; t < count; ++t) {
    const int64_t pair = terms[t] / 2;
    double slopes[SOFT_DIMENSION];
    double total = 0;
    for (int j = 0; j < SOFT_DIMENSION; ++j) {
      const double shift = sin((double)(pair * SOFT_DIMENSION + j));
      const double z = x[j] / units->width - 1 + (terms[t] % 2 ? shift : -shift);
      total += 2 * cosh(z);
      slopes[j] = 2 * sinh(z);
    }
    if (value) *value += units->height * (log(total) + units->level);
    for (int j = 0; j < SOFT_DIMENSION; ++j)
      gradient[j] += units->height * slopes[j] / total / units->width;
  }
  return 0;
}

TEST(log_sum_exp_in_any_units) {
  Units units[] = {{1, 1, 0},   {1e-12, 1, 0},  {1e12, 1, 0}, {1, 1e-8, 0},
                   {1, 1e8, 0}, {1e9, 1e-6, 0}, {1, 1, -5}};
  for (int u = 0; u < COUNT(units); ++u) {
    for (int far = 0; far < 2; ++far) {
      describe_case("height %g, width %g, level %g, far %d", units[u].height, units[u].width,
                    units[u].level, far);
      Fit fit = minimize(SOFT_TERMS, SOFT_DIMENSION, soft_maximum, &units[u], NULL,
                         far * 40 * units[u].width);
      assert_status(fit.status, VRS_OK, &fit.error);
      for (int j = 0; j < SOFT_DIMENSION; ++j) assert_relative(fit.point[j], units[u].width, 1e-3);
      fit_free(&fit);
    }
  }
}

static int32_t parabola(void *user, const double *x, const int64_t *terms, int64_t count,
                        double *value, double *gradient) {
  (void)terms;
  const double *curvature = user;
  if (value) *value += (double)count * (*curvature * x[0] - 6) * x[0] / 2 + (double)count * 4.5;
  gradient[0] += (double)count * (*curvature * x[0] - 3);
  return 0;
}

TEST(one_term_with_a_minimum_of_zero) {
  double curvature = 1; /* (x - 3)^2 / 2 */
  for (int start = 0; start <= 3; start += 3) {
    Fit fit = minimize(1, 1, parabola, &curvature, NULL, start);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_near(fit.point[0], 3, start == 3 ? 0 : 1e-6);
    fit_free(&fit);
  }
}

TEST(a_sum_with_no_minimum_is_not_converged) {
  double curvature = 0;
  Fit fit = minimize(5, 1, parabola, &curvature, NULL, 0);
  assert_that(fit.status > 0, "status %d: %s", fit.status, fit.error.message);
  assert_true(isfinite(fit.point[0]));
  fit_free(&fit);

  Problem problem = problem_from_dense(LOGISTIC, 2, 1, (double[]){-1, 1}, (double[]){0, 1});
  problem.intercept = false;
  fit = minimize(2, 1, sum_of_rows, &problem, NULL, 0);
  assert_that(fit.status > 0, "status %d: %s", fit.status, fit.error.message);
  fit_free(&fit);
  problem_free(&problem);
}

typedef enum { ABORT, NAN_VALUE, INFINITE_VALUE, MINUS_INFINITY, NAN_GRADIENT, FAULT_COUNT } Fault;

typedef struct {
  Problem problem;
  Fault fault;
  int first_bad_call;
  int last_bad_call;
  int calls;
} Faulty;

static int32_t faulty_sum(void *user, const double *x, const int64_t *terms, int64_t count,
                          double *value, double *gradient) {
  Faulty *faulty = user;
  const int call = faulty->calls++;
  sum_of_rows(&faulty->problem, x, terms, count, value, gradient);
  if (call < faulty->first_bad_call || call > faulty->last_bad_call) return 0;
  if (faulty->fault == NAN_GRADIENT) gradient[1] = NAN;
  if (value && faulty->fault == NAN_VALUE) *value = NAN;
  if (value && faulty->fault == INFINITE_VALUE) *value = INFINITY;
  if (value && faulty->fault == MINUS_INFINITY) *value = -INFINITY;
  return faulty->fault == ABORT;
}

static void expect_fault_handled(Faulty *faulty, const char *method, double optimum) {
  describe_case("%s, fault %d in calls %d to %d", method, faulty->fault, faulty->first_bad_call,
                faulty->last_bad_call);
  vrs_options *options = strcmp(method, "auto") == 0 ? options_from(" ") : paper_options(method);
  options_apply(options, "l2=0.1 max_passes=100");
  faulty->calls = 0;
  Fit fit = minimize(faulty->problem.rows, faulty->problem.cols, faulty_sum, faulty, options, 0.5);
  if (faulty->fault == ABORT || faulty->first_bad_call == 0) {
    assert_status(fit.status, VRS_ERROR_CALLBACK, &fit.error);
    assert_mentions(fit.error.message, "callback");
    assert_null(fit.report);
    for (int j = 0; j < fit.size; ++j) assert_near(fit.point[j], 0.5, 0);
    if (faulty->fault == ABORT) assert_int_equal(faulty->calls, faulty->first_bad_call + 1);
  } else {
    assert_honest(&faulty->problem, &fit, optimum, 1e-8);
    if (faulty->last_bad_call == INT32_MAX) assert_true(fit.status > 0);
  }
  fit_free(&fit);
  vrs_options_free(options);
}

TEST(a_callback_that_aborts_or_is_not_finite) {
  const int first_bad_calls[] = {0, 1, 2, 5, 60, 170, 300};
  Faulty faulty = {.problem = problem_random(LOGISTIC, 240, 6, 0.7, 0)};
  faulty.problem.intercept = false;
  faulty.problem.l2 = 0.1;
  const double optimum = oracle_optimum(&faulty.problem);
  for (int m = 0; m <= COUNT(paper_methods); ++m) {
    for (int run = 0; run < 2 * FAULT_COUNT * COUNT(first_bad_calls); ++run) {
      faulty.fault = (Fault)(run / 2 % FAULT_COUNT);
      faulty.first_bad_call = first_bad_calls[run / 2 / FAULT_COUNT];
      faulty.last_bad_call = run % 2 ? INT32_MAX : faulty.first_bad_call;
      expect_fault_handled(&faulty, m == 0 ? "auto" : paper_methods[m - 1], optimum);
    }
  }
  problem_free(&faulty.problem);
}

/* (i + 1) x - log x: NaN to the left of 0, and over 9 terms least at 1/5. */
static int32_t barrier(void *user, const double *x, const int64_t *terms, int64_t count,
                       double *value, double *gradient) {
  (void)user;
  for (int64_t t = 0; t < count; ++t) {
    if (value) *value += (double)(terms[t] + 1) * x[0] - log(x[0]);
    gradient[0] += x[0] > 0 ? (double)(terms[t] + 1) - 1 / x[0] : NAN;
  }
  return 0;
}

TEST(steps_out_of_the_domain_are_rejected) {
  const double starts[] = {1e-6, 1, 50, 1e4};
  for (int s = 0; s < COUNT(starts); ++s) {
    describe_case("start %g", starts[s]);
    Fit fit = minimize(9, 1, barrier, NULL, NULL, starts[s]);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_relative(report_real(fit.report, "objective"), 1 + log(5), 1e-8);
    fit_free(&fit);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_papers_methods_with_batches_and_l1),
      cmocka_unit_test(the_papers_methods_ask_for_their_constants),
      cmocka_unit_test(engines_for_linear_models_are_refused),
      cmocka_unit_test(nothing_to_tune_for_any_loss_penalty_batch_or_start),
      cmocka_unit_test(penalty_factors_apply_to_coordinates),
      cmocka_unit_test(terms_whose_scales_differ_by_four_orders),
      cmocka_unit_test(no_strong_convexity),
      cmocka_unit_test(a_badly_scaled_sum_is_solved_or_says_that_it_is_not),
      cmocka_unit_test(so_is_a_sum_with_columns_twelve_orders_apart),
      cmocka_unit_test(log_sum_exp_in_any_units),
      cmocka_unit_test(one_term_with_a_minimum_of_zero),
      cmocka_unit_test(a_sum_with_no_minimum_is_not_converged),
      cmocka_unit_test(a_callback_that_aborts_or_is_not_finite),
      cmocka_unit_test(steps_out_of_the_domain_are_rejected),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
