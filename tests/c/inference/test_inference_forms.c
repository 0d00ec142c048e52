/* Inference gives one answer whatever the form of the work: with a factor set apart or not, on one
 * rank or several. And tables at the edge have the answers that they must. */
#include <math.h>
#include <stdlib.h>

#include "support/inference.h"
#include "support/team.h"

typedef struct {
  Rank *rank;
  const vrs_model *model;
  int32_t kind;
  const int32_t *clusters;
  vrs_inference *inference;
  vrs_status status;
  vrs_error error;
} Job;

static void *run_job(void *user) {
  Job *job = user;
  job->status = vrs_infer(job->model, job->rank->data, job->rank->options, job->kind, job->clusters,
                          &job->inference, &job->error);
  Team *team = job->rank->team;
  pthread_mutex_lock(&team->lock);
  team->returned += 1;
  pthread_cond_broadcast(&team->changed);
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

enum { RANKS = 3 };

/* The second has no rows. */
static Team *three_ranks(const Problem *problem) { return team_for(problem, "102", NULL); }

/* Frees the team, checks that all end alike, and returns the last rank's job. */
static Job infer_sharded(Team *team, const vrs_model *model, int32_t kind,
                         const int32_t *clusters) {
  Job jobs[RANKS];
  for (int k = 0; k < RANKS; ++k) {
    jobs[k] = (Job){.rank = &team->ranks[k], .model = model, .kind = kind};
    if (kind == VRS_COVARIANCE_CLUSTERED) jobs[k].clusters = clusters;
    int64_t rows = 0;
    assert_ok(vrs_data_get_int(team->ranks[k].data, "rows", &rows, NULL));
    clusters += rows;
    assert_int_equal(pthread_create(&team->ranks[k].thread, NULL, run_job, &jobs[k]), 0);
  }
  for (int k = 0; k < RANKS; ++k) pthread_join(team->ranks[k].thread, NULL);
  assert_that(!team->broken, "the ranks' calls did not match: %s", jobs[0].error.message);
  for (int k = 0; k + 1 < RANKS; ++k) {
    assert_status(jobs[k].status, jobs[RANKS - 1].status, &jobs[k].error);
    vrs_inference_free(jobs[k].inference);
  }
  team_free(team);
  return jobs[RANKS - 1];
}

/* Frees both. */
static void expect_same_inference(vrs_inference *first, vrs_inference *second) {
  const char *names[] = {"rows", "rank", "dispersion", "deviance", "null_deviance", "aic"};
  for (int k = 0; k < COUNT(names); ++k)
    assert_relative(inference_real(first, names[k]), inference_real(second, names[k]), 1e-10);
  const ptrdiff_t side = (ptrdiff_t)inference_real(first, "estimates");
  double *errors = inference_values(second, "standard_error");
  double *found = inference_covariance(first);
  double *wanted = inference_covariance(second);
  for (ptrdiff_t at = 0; at < side * side; ++at) {
    const double size = errors[at / side] * errors[at % side];
    assert_true(!isnan(found[at]) == !isnan(size));
    if (!isnan(size)) assert_near(found[at], wanted[at], 1e-8 * size);
  }
  free(errors);
  free(found);
  free(wanted);
  vrs_inference_free(first);
  vrs_inference_free(second);
}

/* Ranks set no factor apart. The clusters cross both the levels and the ranks, and are too many for
 * one exchange. */
static void expect_same_when_sharded(Problem problem, int rank) {
  int32_t *clusters = clusters_in_runs(problem.rows, 2, 401);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = problem_options(&problem);
  options_apply(options, "threads=2");
  Fit fit = fit_data(data, options);
  for (int32_t kind = VRS_COVARIANCE_MODEL; kind <= VRS_COVARIANCE_CLUSTERED; ++kind) {
    describe_case("%s, kind %d", loss_name(problem.loss), kind);
    const Job job = infer_sharded(three_ranks(&problem), fit.model, kind, clusters);
    assert_status(job.status, VRS_OK, &job.error);
    assert_near(inference_real(job.inference, "rank"), rank, 0);
    expect_same_inference(infer(fit.model, data, options, kind, clusters), job.inference);
  }
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  free(clusters);
  problem_free(&problem);
}

TEST(sharded_inference_is_that_of_one_rank) {
  expect_same_when_sharded(problem_with_factor(SQUARED, 1200, 140), 143);
  expect_same_when_sharded(problem_with_factor(POISSON, 1200, 140), 143);
  expect_same_when_sharded(problem_with_factor(MULTINOMIAL, 1200, 4), 14);
}

static int32_t cancel_at_once(void *user) { return user == NULL; }

TEST(one_rank_ends_all) {
  Problem problem = problem_with_factor(SQUARED, 90, 4);
  int32_t *clusters = clusters_in_runs(problem.rows, 2, 9);
  Fit fit = fit_by_default(&problem);
  Team *team = three_ranks(&problem);
  assert_ok(vrs_options_set_cancel(team->ranks[0].options, cancel_at_once, NULL, NULL));
  Job job = infer_sharded(team, fit.model, VRS_COVARIANCE_ROBUST, clusters);
  assert_status(job.status, VRS_STOPPED_CANCELLED, &job.error);
  vrs_inference_free(job.inference);
  clusters[1] = -4;
  job = infer_sharded(three_ranks(&problem), fit.model, VRS_COVARIANCE_CLUSTERED, clusters);
  assert_status(job.status, VRS_ERROR_ARGUMENT, &job.error);
  assert_mentions(job.error.message, "rank 0|row 1 is -4");
  fit_free(&fit);
  free(clusters);
  problem_free(&problem);
}

/* A square of them all would take 200 MB. */
TEST(a_large_factor_needs_little_memory) {
  Problem problem = problem_with_factor(SQUARED, 20000, 5000);
  int32_t *clusters = clusters_in_runs(problem.rows, 3, 50);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = problem_options(&problem);
  Fit fit = fit_data(data, options);
  options_apply(options, "max_memory=1e7");
  for (int32_t kind = VRS_COVARIANCE_MODEL; kind <= VRS_COVARIANCE_CLUSTERED; ++kind) {
    vrs_inference *inference = infer(fit.model, data, options, kind, clusters);
    double *errors = inference_values(inference, "standard_error");
    for (int j = 0; j < fit.size; ++j)
      assert_true(j + 2 == fit.size ? isnan(errors[j]) : errors[j] > 0);
    free(errors);
    vrs_inference_free(inference);
  }
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  free(clusters);
  problem_free(&problem);
}

/* Frees the problem. */
static vrs_inference *infer_problem(Problem problem, int32_t kind, const int32_t *clusters) {
  problem.l2 = 0;
  vrs_data *data = problem_data(&problem);
  vrs_options *options = problem_options(&problem);
  Fit fit = fit_data(data, options);
  vrs_inference *inference = infer(fit.model, data, options, kind, clusters);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
  return inference;
}

/* Adding a multiple of a level to a column changes no margin, and so no slope's standard error. The
 * column is rounded to sixty-fourths first, which makes the sum exact. */
TEST(large_means_within_levels_cost_no_digits) {
  enum { ROWS = 2000, LEVELS = 150 };
  int32_t *clusters = clusters_in_runs(ROWS, 3, 50);
  for (int32_t kind = VRS_COVARIANCE_MODEL; kind <= VRS_COVARIANCE_CLUSTERED; ++kind) {
    describe_case("kind %d", kind);
    double *errors[2];
    for (int shifted = 0; shifted < 2; ++shifted) {
      Problem problem = problem_with_factor(SQUARED, ROWS, LEVELS);
      for (int i = 0; i < ROWS; ++i) {
        double *value = &problem.values[problem.starts[i]];
        *value = round(64 * *value) / 64 + shifted * 0x1p26 * (i % LEVELS % 5);
      }
      vrs_inference *inference = infer_problem(problem, kind, clusters);
      errors[shifted] = inference_values(inference, "standard_error");
      vrs_inference_free(inference);
    }
    for (int j = 0; j < 3; ++j) assert_relative(errors[1][j], errors[0][j], 1e-8);
    free(errors[0]);
    free(errors[1]);
  }
  free(clusters);
}

/* The line through (0, 1), (1, 2), (2, 6) has the slope 5 / 2, and residual squares of 3 / 2. */
TEST(of_two_equal_columns_the_one_without_a_coefficient_is_aliased) {
  Problem problem =
      problem_from_dense(SQUARED, 3, 2, (double[]){0, 0, 1, 1, 2, 2}, (double[]){1, 2, 6});
  vrs_data *data = problem_data(&problem);
  for (int kept = 0; kept < 2; ++kept) {
    double slopes[2] = {0};
    slopes[kept] = 2.5;
    vrs_model *model = NULL;
    assert_ok(vrs_model_create("squared", 2, 1, slopes, (double[]){0.5}, NULL, 0, &model, NULL));
    vrs_inference *inference = infer(model, data, NULL, VRS_COVARIANCE_MODEL, NULL);
    double *errors = inference_values(inference, "standard_error");
    assert_relative(errors[kept], sqrt(1.5 / 2), 1e-14);
    assert_true(isnan(errors[1 - kept]));
    free(errors);
    vrs_inference_free(inference);
    vrs_model_free(model);
  }
  vrs_data_free(data);
  problem_free(&problem);
}

/* Frees the inference. */
static void expect_last_error(vrs_inference *inference, double rank, double wanted) {
  const int last = (int)inference_real(inference, "estimates") - 1;
  double *errors = inference_values(inference, "standard_error");
  double *covariance = inference_covariance(inference);
  assert_near(inference_real(inference, "rank"), rank, 0);
  if (isnan(wanted)) assert_true(isnan(errors[last]) && isnan(covariance[0]));
  if (!isnan(wanted)) assert_near(errors[last], wanted, 1e-14);
  free(errors);
  free(covariance);
  vrs_inference_free(inference);
}

TEST(means_exact_fits_and_empty_models) {
  const double zeros[4 * 9] = {0};
  const double labels[] = {1, 2, 4, 9}; /* squares about their mean: 38 */
  for (int cols = 0; cols < 10; cols += 9) {
    Problem mean = problem_from_dense(SQUARED, 4, cols, zeros, labels);
    expect_last_error(infer_problem(mean, VRS_COVARIANCE_MODEL, NULL), 1, sqrt(38.0 / 3 / 4));
    mean = problem_from_dense(SQUARED, 4, cols, zeros, labels);
    expect_last_error(infer_problem(mean, VRS_COVARIANCE_ROBUST, NULL), 1, sqrt(38.0) / 4);
    Problem empty = problem_from_dense(SQUARED, 4, cols, zeros, labels);
    empty.intercept = false;
    expect_last_error(infer_problem(empty, VRS_COVARIANCE_ROBUST, NULL), 0, NAN);
  }
  const double x[] = {0.1, 0.4, 1, 2.5};
  expect_last_error(infer_problem(problem_from_dense(SQUARED, 4, 1, x, labels), 1, NULL), 2, 0);
  expect_last_error(infer_problem(problem_from_dense(SQUARED, 2, 1, x, labels), 1, NULL), 2, NAN);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sharded_inference_is_that_of_one_rank),
      cmocka_unit_test(one_rank_ends_all),
      cmocka_unit_test(a_large_factor_needs_little_memory),
      cmocka_unit_test(large_means_within_levels_cost_no_digits),
      cmocka_unit_test(of_two_equal_columns_the_one_without_a_coefficient_is_aliased),
      cmocka_unit_test(means_exact_fits_and_empty_models),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
