/* The random part of the paper's methods: the stopping index, the terms and the mean contraction.
 */
#include <math.h>
#include <string.h>

#include "support/fit.h"
#include "support/oracle.h"

enum { DRAWS = 4000, BINS = 20, TERMS = 7 };

typedef struct {
  int length;
  int draws;
  double indices[BINS + 1]; /* the last bin holds index m alone */
  double terms[TERMS];
} Tally;

static int32_t tally_terms(void *user, const double *x, const int64_t *terms, int64_t count,
                           double *value, double *gradient) {
  Tally *tally = user;
  for (int64_t k = 0; k < count; ++k) {
    gradient[0] += x[0] - 1;
    if (value) {
      *value += (x[0] - 1) * (x[0] - 1) / 2;
    } else {
      tally->terms[terms[k]] += 0.5; /* a step asks twice */
    }
  }
  return 0;
}

static int32_t tally_index(void *user, const vrs_record *record) {
  Tally *tally = user;
  if (record->snapshot == 0) return 0;
  if (record->inner_steps < 0 || record->inner_steps > tally->length) return 1;
  tally->indices[record->inner_steps * BINS / tally->length] += 1;
  return ++tally->draws == DRAWS;
}

/* p_k of section 2.2 and Theorems 1 and 2, up to a factor. */
static double paper_weight(const char *method, const char *averaging, double delta, int m, int k) {
  if (strcmp(averaging, "uniform") == 0) return k < m;
  const double log_decay = (m - k - 1) * log1p(-delta);
  if (strcmp(method, "svrg") == 0) return k >= 1 && k < m ? exp(log_decay) : 0;
  return k < m - 1 ? -expm1(log_decay) : 0;
}

/* Pearson's test, failing one run in 10,000 by the Wilson-Hilferty approximation. */
static void expect_good_fit(const double *observed, const double *weights, int bins) {
  double total = 0;
  double total_weight = 0;
  for (int b = 0; b < bins; ++b) {
    total += observed[b];
    total_weight += weights[b];
  }
  double statistic = 0;
  int freedom = -1;
  for (int b = 0; b < bins; ++b) {
    const double expected = total * weights[b] / total_weight;
    if (expected == 0) {
      assert_near(observed[b], 0, 0);
    } else {
      statistic += (observed[b] - expected) * (observed[b] - expected) / expected;
      ++freedom;
    }
  }
  const double variance = 2.0 / (9 * freedom);
  assert_near(statistic, 0, freedom * pow(1 - variance + 3.72 * sqrt(variance), 3));
}

/* The weights depend on mu eta alone, so a tiny step and a large mu keep the run from converging.
 */
static void expect_paper_weights(const char *method, const char *averaging, double delta, int m) {
  describe_case("%s, %s, mu eta %g, m %d", method, averaging, delta, m);
  const double step = 1e-6;
  Tally tally = {.length = m};
  vrs_options *options = options_from(
      "method=%s averaging=%s step_size=%g inner_length=%d strong_convexity=%g lipschitz=%g "
      "max_passes=1e9",
      method, averaging, step, m, delta / step, 0.2 / step);
  assert_ok(vrs_options_set_progress(options, tally_index, &tally, NULL));
  double x = 0;
  vrs_error error;
  assert_status(vrs_minimize(TERMS, 1, tally_terms, &tally, options, &x, NULL, &error),
                VRS_STOPPED_CANCELLED, &error);
  assert_int_equal(tally.draws, DRAWS);
  vrs_options_free(options);

  double weights[BINS + 1] = {0};
  for (int k = 0; k <= m; ++k)
    weights[k * BINS / m] += paper_weight(method, averaging, delta, m, k);
  expect_good_fit(tally.indices, weights, BINS + 1);
  expect_good_fit(tally.terms, (double[TERMS]){1, 1, 1, 1, 1, 1, 1}, TERMS);
}

static void expect_paper_weights_of(const char *method) {
  expect_paper_weights(method, "uniform", 0.1, 20);
  expect_paper_weights(method, "weighted", 0.1, 20);
  expect_paper_weights(method, "weighted", 0.15, 4);
  expect_paper_weights(method, "weighted", 0.02, 100);
  expect_paper_weights(method, "weighted", 1e-18, 20);
}

TEST(svrg_stops_by_the_papers_weights) { expect_paper_weights_of("svrg"); }
TEST(sarah_stops_by_the_papers_weights) { expect_paper_weights_of("sarah"); }

static int32_t stop_after_one_loop(void *user, const vrs_record *record) {
  (void)user;
  return record->snapshot == 1;
}

/* The step is `step_factor` / L and the length `length_factor` kappa. */
static void expect_contraction(const char *method, const char *averaging, double step_factor,
                               double length_factor) {
  describe_case("%s, %s", method, averaging);
  enum { SEEDS = 100 };
  Problem problem = problem_random(LOGISTIC, 40, 5, 0.6, 1);
  problem.l2 = 0.2;
  problem.intercept = false;
  const double optimum = oracle_optimum(&problem);
  Fit fit = fit_problem(&problem, "method=%s max_passes=1", method);
  const double lipschitz = report_real(fit.report, "lipschitz");
  const double step = step_factor / lipschitz;
  const double length = ceil(length_factor * lipschitz / problem.l2);
  fit_free(&fit);

  vrs_options *options = problem_options(&problem);
  options_apply(options, "method=%s averaging=%s step_size=%.17g inner_length=%.0f", method,
                averaging, step, length);
  assert_ok(vrs_options_set_progress(options, stop_after_one_loop, NULL, NULL));
  double mean = 0;
  for (int seed = 0; seed < SEEDS; ++seed) {
    options_apply(options, "seed=%d", seed);
    fit = fit_with_options(&problem, options);
    const vrs_record before = report_record(fit.report, 0);
    const vrs_record after = report_record(fit.report, 1);
    mean += strcmp(method, "svrg") == 0
                ? (after.objective - optimum) / (before.objective - optimum) / SEEDS
                : pow(after.gradient_norm / before.gradient_norm, 2) / SEEDS;
    fit_free(&fit);
  }
  double bound = 0;
  assert_ok(
      vrs_convergence_rate(method, averaging, lipschitz, problem.l2, step, length, &bound, NULL));
  assert_that(0 < mean && mean <= bound && bound < 1, "mean contraction %g, bound %g", mean, bound);
  vrs_options_free(options);
  problem_free(&problem);
}

TEST(the_mean_contraction_stays_under_the_papers_bound) {
  expect_contraction("svrg", "weighted", 0.125, 25);
  expect_contraction("svrg", "uniform", 0.125, 25);
  expect_contraction("sarah", "weighted", 0.5, 6);
  expect_contraction("sarah", "uniform", 0.5, 6);
  expect_contraction("sarah", "last", 0.3, 6);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(svrg_stops_by_the_papers_weights),
      cmocka_unit_test(sarah_stops_by_the_papers_weights),
      cmocka_unit_test(the_mean_contraction_stays_under_the_papers_bound),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
