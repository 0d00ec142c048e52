/* The O(non-zeros) inner loops against a plain dense transcription of Algorithms 1 and 2 of Li,
 * Wang and Giannakis, "Almost Tune-Free Variance Reduction".
 *
 * A linear fit and vrs_minimize() draw the same terms for the same seed, so the draws are recorded
 * through a callback and then replayed here. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/fit.h"
#include "support/sum.h"

enum { ROWS = 6, COLS = 4, LOOPS = 10, MOST_DRAWS = 1 << 20 };

/* Column 3 is used once. */
static const double matrix[ROWS * COLS] = {1, 0, -0.5, 0,   0,   0.8,  0,   0, -0.7, 0.3, 0, 0,
                                           0, 0, 1.2,  0.9, 0.4, -1.1, 0.6, 0, 0.2,  0,   0, 0};
static const double labels[ROWS] = {1, 0, 0, 1, 1, 0};

/* Zero stands for the default. */
typedef struct {
  const char *method;
  const char *averaging;
  double step_size;
  double inner_length;
  double theta;
  double length_factor;
} Settings;

typedef struct {
  Problem problem;
  int *terms; /* in the order drawn */
  int calls;
} Recording;

typedef struct {
  double x[COLS];
  double gradient[COLS];
  double objective;
} Snapshot;

static int32_t record_terms(void *user, const double *x, const int64_t *terms, int64_t count,
                            double *value, double *gradient) {
  Recording *recording = user;
  if (!value) {
    const int draw = recording->calls / 2;
    if (count != 1 || draw == MOST_DRAWS) return 1;
    if (recording->calls++ % 2 == 1 && recording->terms[draw] != terms[0]) return 1;
    recording->terms[draw] = (int)terms[0];
  }
  const double l2 = recording->problem.l2 * (double)count;
  for (int j = 0; j < COLS; ++j) {
    if (value) *value += l2 / 2 * x[j] * x[j];
    gradient[j] += l2 * x[j];
  }
  return sum_of_rows(&recording->problem, x, terms, count, value, gradient);
}

static int32_t stop_after_the_loops(void *user, const vrs_record *record) {
  (void)user;
  return record->snapshot == LOOPS;
}

static double dot(const double *a, const double *b) {
  double sum = 0;
  for (int j = 0; j < COLS; ++j) sum += a[j] * b[j];
  return sum;
}

static void term_gradient(const Problem *problem, int64_t i, const double *x, double *gradient) {
  const double *row = &matrix[i * COLS];
  const double t = 2 * labels[i] - 1;
  const double slope =
      problem->loss == SQUARED ? dot(row, x) - labels[i] : -t / (1 + exp(t * dot(row, x)));
  for (int j = 0; j < COLS; ++j) gradient[j] = slope * row[j] + problem->l2 * x[j];
}

static Snapshot snapshot_at(const Problem *problem, const double *x) {
  Snapshot snapshot = {{0}, {0}, 0};
  double point[COLS + 1] = {0};
  memcpy(point, x, sizeof snapshot.x);
  memcpy(snapshot.x, x, sizeof snapshot.x);
  snapshot.objective = problem_objective(problem, point);
  for (int i = 0; i < ROWS; ++i) {
    double gradient[COLS];
    term_gradient(problem, i, x, gradient);
    for (int j = 0; j < COLS; ++j) snapshot.gradient[j] += gradient[j] / ROWS;
  }
  return snapshot;
}

/* Algorithm 1, up to x_steps. */
static Snapshot svrg_loop(const Problem *problem, const Snapshot *start, double eta, int64_t steps,
                          const int **terms) {
  double x[COLS];
  memcpy(x, start->x, sizeof x);
  for (int64_t k = 0; k < steps; ++k) {
    const int i = *(*terms)++;
    double here[COLS];
    double there[COLS];
    term_gradient(problem, i, x, here);
    term_gradient(problem, i, start->x, there);
    for (int j = 0; j < COLS; ++j) x[j] -= eta * (here[j] - there[j] + start->gradient[j]);
  }
  return snapshot_at(problem, x);
}

/* Algorithm 2, up to x_steps. */
static Snapshot sarah_loop(const Problem *problem, const Snapshot *start, double eta, int64_t steps,
                           const int **terms) {
  double x[COLS];
  double previous[COLS] = {0};
  double v[COLS];
  memcpy(x, start->x, sizeof x);
  memcpy(v, start->gradient, sizeof v);
  for (int64_t k = 0; k < steps; ++k) {
    if (k > 0) {
      const int i = *(*terms)++;
      double here[COLS];
      double there[COLS];
      term_gradient(problem, i, x, here);
      term_gradient(problem, i, previous, there);
      for (int j = 0; j < COLS; ++j) v[j] += here[j] - there[j];
    }
    memcpy(previous, x, sizeof x);
    for (int j = 0; j < COLS; ++j) x[j] -= eta * v[j];
  }
  return snapshot_at(problem, x);
}

static double smoothness(const Problem *problem) {
  double longest = 0;
  for (int64_t i = 0; i < ROWS; ++i)
    longest = fmax(longest, dot(&matrix[i * COLS], &matrix[i * COLS]));
  return longest * (problem->loss == SQUARED ? 1 : 0.25) + problem->l2;
}

static bool is_sarah(const Settings *settings) { return strstr(settings->method, "sarah"); }
static bool is_bb(const Settings *settings) { return strstr(settings->method, "bb_"); }
static bool is_last(const Settings *settings) { return strcmp(settings->averaging, "last") == 0; }

static double bb_step(const Settings *settings, double kappa, const Snapshot *older,
                      const Snapshot *newer) {
  const double sarah_theta = is_last(settings) ? 1.5 * kappa : kappa;
  const double default_theta = is_sarah(settings) ? sarah_theta : 4 * kappa;
  double moved[COLS];
  double turned[COLS];
  for (int j = 0; j < COLS; ++j) {
    moved[j] = newer->x[j] - older->x[j];
    turned[j] = newer->gradient[j] - older->gradient[j];
  }
  const double theta = settings->theta > 0 ? settings->theta : default_theta;
  return dot(moved, moved) / dot(moved, turned) / theta;
}

static void expect_length(const Settings *settings, double kappa, double mu_eta,
                          const vrs_record *record) {
  double length = is_sarah(settings) ? 6 * kappa : 24 * kappa + 1;
  if (is_bb(settings)) length = 1 / mu_eta;
  if (settings->length_factor > 0) length = settings->length_factor / mu_eta;
  if (settings->inner_length > 0) length = settings->inner_length;
  /* Rounded up, and raised to the first length that gives an index above 0 any weight. */
  const double shortest = 2 + (is_sarah(settings) && strcmp(settings->averaging, "weighted") == 0);
  assert_near(record->inner_length, fmax(length + 0.5, shortest), 0.5 + 1e-6 * length);
  if (is_last(settings)) {
    assert_near((double)record->inner_steps, record->inner_length - is_sarah(settings), 0);
  }
}

static void expect_replay(const Recording *recording, const Settings *settings,
                          const vrs_report *report, int snapshots) {
  const Problem *problem = &recording->problem;
  const double kappa = smoothness(problem) / problem->l2;
  const int *terms = recording->terms;
  double eta = 1 / ((is_sarah(settings) ? 2 : 8) * smoothness(problem));
  if (settings->step_size > 0) eta = settings->step_size;
  Snapshot current = snapshot_at(problem, (double[COLS]){0});
  const double first_norm = sqrt(dot(current.gradient, current.gradient));

  for (int s = 1; s < snapshots; ++s) {
    const vrs_record record = report_record(report, s);
    assert_relative(record.step_size, eta, 1e-7);
    expect_length(settings, kappa, problem->l2 * eta, &record);
    const int *first_term = terms;
    const Snapshot next = (is_sarah(settings) ? sarah_loop : svrg_loop)(problem, &current, eta,
                                                                        record.inner_steps, &terms);
    assert_true(terms - recording->terms <= recording->calls / 2);

    const double norm = sqrt(dot(next.gradient, next.gradient));
    assert_relative(record.objective, next.objective, 1e-10);
    assert_near(record.gradient_norm, norm, 1e-9 * first_norm);
    /* Later loops may also pay for a closer look by the certificate. */
    const double extra_passes = record.passes - report_record(report, s - 1).passes -
                                (1 + 2.0 * (double)(terms - first_term) / ROWS);
    assert_that(extra_passes > -1e-9 && (s > 1 || extra_passes < 1e-9), "%g extra passes",
                extra_passes);
    if (is_bb(settings) && record.inner_steps > 0) eta = bb_step(settings, kappa, &current, &next);
    current = next;
    if (norm < 1e-6 * first_norm) return; /* from here on the quotient is rounding error */
  }
}

static void apply_settings(vrs_options *options, const Settings *settings, int seed) {
  options_apply(options, "method=%s averaging=%s seed=%d tolerance=1e-14 max_passes=1e9",
                settings->method, settings->averaging, seed);
  const char *const names[] = {"step_size", "inner_length", "theta", "length_factor"};
  const double values[] = {settings->step_size, settings->inner_length, settings->theta,
                           settings->length_factor};
  for (int i = 0; i < COUNT(names); ++i) {
    if (values[i] > 0) assert_ok(vrs_options_set_real(options, names[i], values[i], NULL));
  }
  assert_ok(vrs_options_set_progress(options, stop_after_the_loops, NULL, NULL));
}

static vrs_report *record_draws(Recording *recording, const Settings *settings, int seed) {
  vrs_options *options = options_from("lipschitz=%.17g strong_convexity=%.17g",
                                      smoothness(&recording->problem), recording->problem.l2);
  apply_settings(options, settings, seed);
  double x[COLS] = {0};
  vrs_report *report = NULL;
  vrs_error error;
  const vrs_status status =
      vrs_minimize(ROWS, COLS, record_terms, recording, options, x, &report, &error);
  assert_that(status >= 0, "%s", error.message);
  vrs_options_free(options);
  return report;
}

static void expect_transcription(Loss loss, double l2, const Settings *settings, int seed) {
  Recording recording = {problem_from_dense(loss, ROWS, COLS, matrix, labels),
                         allocate(MOST_DRAWS, sizeof(int)), 0};
  Problem *problem = &recording.problem;
  problem->l2 = l2;
  problem->intercept = false;
  describe_case("callback: %s, %s, %s, l2 %g", settings->method, settings->averaging,
                loss_name(loss), l2);
  vrs_report *recorded = record_draws(&recording, settings, seed);
  expect_replay(&recording, settings, recorded, report_snapshots(recorded));

  describe_case("linear: %s, %s, %s, l2 %g", settings->method, settings->averaging, loss_name(loss),
                l2);
  vrs_options *options = problem_options(problem);
  apply_settings(options, settings, seed);
  Fit fit = fit_with_options(problem, options);
  assert_that(fit.status >= 0, "%s", fit.error.message);
  assert_relative(report_real(fit.report, "lipschitz"), smoothness(problem), 1e-14);
  assert_relative(report_real(fit.report, "strong_convexity"), l2, 1e-14);
  const int snapshots = (int)fmin(report_snapshots(recorded), report_snapshots(fit.report));
  assert_true(snapshots > 1);
  expect_replay(&recording, settings, fit.report, snapshots);

  fit_free(&fit);
  vrs_options_free(options);
  vrs_report_free(recorded);
  free(recording.terms);
  problem_free(problem);
}

static void expect_every_averaging(Settings settings, double l2) {
  const char *const averagings[] = {"weighted", "uniform", "last"};
  for (int a = 0; a < COUNT(averagings); ++a) {
    settings.averaging = averagings[a];
    expect_transcription(LOGISTIC, l2, &settings, a);
    expect_transcription(SQUARED, l2, &settings, a + 3);
  }
}

static void expect_defaults(const char *method) {
  expect_every_averaging((Settings){.method = method}, 0.01);
  expect_every_averaging((Settings){.method = method}, 20);
}

TEST(svrg) { expect_defaults("svrg"); }
TEST(sarah) { expect_defaults("sarah"); }
TEST(bb_svrg) { expect_defaults("bb_svrg"); }
TEST(bb_sarah) { expect_defaults("bb_sarah"); }

TEST(given_steps_and_lengths) {
  expect_every_averaging((Settings){.method = "svrg", .step_size = 0.1, .inner_length = 7}, 0.01);
  expect_every_averaging((Settings){.method = "sarah", .step_size = 0.3, .length_factor = 0.1},
                         0.01);
  expect_every_averaging((Settings){.method = "bb_svrg", .theta = 900, .inner_length = 40}, 0.01);
  expect_every_averaging((Settings){.method = "bb_sarah", .step_size = 0.05, .length_factor = 2},
                         0.1);
}

/* With a length of 3 a stopping index of 0 is common, and would make the quotient 0 / 0. */
TEST(a_repeated_snapshot_keeps_the_step) {
  expect_every_averaging((Settings){.method = "bb_svrg", .inner_length = 3}, 0.1);
  expect_every_averaging((Settings){.method = "bb_sarah", .inner_length = 3}, 0.1);
}

TEST(a_loop_long_enough_to_underflow_the_running_scale) {
  expect_every_averaging((Settings){.method = "svrg", .inner_length = 8000}, 20);
  expect_every_averaging((Settings){.method = "sarah", .inner_length = 3000}, 20);
}

TEST(a_tiny_l2_causes_no_cancellation) {
  expect_every_averaging((Settings){.method = "svrg", .inner_length = 30}, 1e-13);
  expect_every_averaging((Settings){.method = "sarah", .inner_length = 30}, 1e-13);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(svrg),
      cmocka_unit_test(sarah),
      cmocka_unit_test(bb_svrg),
      cmocka_unit_test(bb_sarah),
      cmocka_unit_test(given_steps_and_lengths),
      cmocka_unit_test(a_repeated_snapshot_keeps_the_step),
      cmocka_unit_test(a_loop_long_enough_to_underflow_the_running_scale),
      cmocka_unit_test(a_tiny_l2_causes_no_cancellation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
