/* Folds, threads and stopping in cross-validation. test_peers.c compares the scores with glmnet. */
#include <math.h>
#include <pthread.h>

#include "support/path.h"
#include "support/sum.h"

static const double penalties[] = {10, 0.1, 0.03, 0.01};

/* Consumes the options. */
static vrs_path *run(const Problem *problem, vrs_options *options, const int32_t *folds,
                     vrs_status expected, const char *words) {
  vrs_data *data = problem_data(problem);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(
      vrs_cross_validate(data, options, penalties, COUNT(penalties), folds, &path, &error),
      expected, &error);
  if (words) assert_mentions(error.message, words);
  assert_true((path == NULL) == (expected < 0));
  vrs_data_free(data);
  vrs_options_free(options);
  return path;
}

/* Consumes both paths. */
static void expect_same_scores(vrs_path *first, vrs_path *second, double tolerance) {
  const char *names[] = {"cv_deviance", "cv_deviance_se", "cv_squared_error", "objective"};
  for (int n = 0; n < COUNT(names); ++n) {
    for (int k = 0; k < COUNT(penalties); ++k) {
      assert_near(path_value(first, names[n], k), path_value(second, names[n], k), tolerance);
    }
  }
  vrs_path_free(first);
  vrs_path_free(second);
}

TEST(leaving_one_out_of_a_mean_has_a_closed_form) {
  const double x[4] = {0};
  const double labels[] = {0, 3, 6, 15}; /* less the others' mean: -8, -4, 0, 12 */
  Problem problem = problem_from_dense(SQUARED, 4, 1, x, labels);
  vrs_path *path = run(&problem, options_from("loss=squared folds=4"), NULL, VRS_OK, NULL);
  assert_int_equal(path_int(path, "folds"), 4);
  assert_relative(path_value(path, "cv_squared_error", 0), 56, 1e-9);
  assert_relative(path_value(path, "cv_squared_error_se", 0), sqrt(12544.0 / 4 / 3), 1e-9);
  assert_int_equal(path_int(path, "best_index"), 0);
  vrs_path_free(path);
  problem_free(&problem);
}

/* With one row of the rare class in each fold, predicting the common class errs equally in all. */
TEST(dealt_folds_are_stratified) {
  Problem problem = problem_random(LOGISTIC, 50, 3, 1, 1);
  for (int i = 0; i < problem.rows; ++i) problem.labels[i] = i < 5;
  for (int seed = 0; seed < 10; ++seed) {
    vrs_path *path = run(&problem, options_from("seed=%d", seed), NULL, VRS_OK, NULL);
    assert_near(path_value(path, "cv_error_rate", 0), 0.1, 1e-15);
    assert_near(path_value(path, "cv_error_rate_se", 0), 0, 1e-15);
    vrs_path_free(path);
  }
  problem_free(&problem);
}

TEST(the_seed_changes_the_deal_and_threads_change_nothing) {
  Problem problem = problem_random(LOGISTIC, 300, 12, 0.5, 2);
  vrs_path *first = run(&problem, options_from("seed=1"), NULL, VRS_OK, NULL);
  vrs_path *second = run(&problem, options_from("seed=2"), NULL, VRS_OK, NULL);
  assert_true(fabs(path_value(first, "cv_deviance", 3) - path_value(second, "cv_deviance", 3)) >
              1e-4);
  vrs_path_free(first);
  vrs_path_free(second);
  for (int threads = 2; threads <= 6; ++threads) {
    expect_same_scores(run(&problem, options_from("threads=1"), NULL, VRS_OK, NULL),
                       run(&problem, options_from("threads=%d", threads), NULL, VRS_OK, NULL), 0);
  }
  problem_free(&problem);
}

TEST(a_weight_of_zero_is_a_dropped_row) {
  Problem problem = problem_random(LOGISTIC, 70, 4, 0.8, 3);
  Problem shorter = problem;
  shorter.rows = 60;
  problem.weights = new_doubles(problem.rows);
  for (int i = 0; i < shorter.rows; ++i) problem.weights[i] = 1;
  problem.labels[65] = 7;
  expect_same_scores(run(&problem, options_from("tolerance=1e-13"), NULL, VRS_OK, NULL),
                     run(&shorter, options_from("tolerance=1e-13"), NULL, VRS_OK, NULL), 1e-5);
  problem_free(&problem);
}

typedef struct {
  pthread_t caller;
  Problem *problem;
  int polls;
  int cancel_at; /* the one poll that says so; 0: none */
  bool strayed;
} Watch;

static void note_thread(Watch *watch) {
  if (!pthread_equal(pthread_self(), watch->caller)) watch->strayed = true;
}

static int32_t watch_cancel(void *user) {
  Watch *watch = user;
  note_thread(watch);
  return ++watch->polls == watch->cancel_at;
}

static int32_t watch_progress(void *user, const vrs_record *record) {
  (void)record;
  note_thread(user);
  return 0;
}

static int32_t watch_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                          const double *margins, double *values, double *first, double *second) {
  Watch *watch = user;
  note_thread(watch);
  return loss_of_rows(watch->problem, count, rows, labels, margins, values, first, second);
}

static vrs_options *watched(Watch *watch, int threads) {
  vrs_options *options = options_from("threads=%d tolerance=1e-12", threads);
  assert_ok(vrs_options_set_cancel(options, watch_cancel, watch, NULL));
  assert_ok(vrs_options_set_progress(options, watch_progress, watch, NULL));
  return options;
}

TEST(callbacks_stay_on_the_calling_thread) {
  Problem problem = problem_random(SQUARED, 2000, 10, 0.5, 4);
  Watch watch = {.caller = pthread_self(), .problem = &problem};
  vrs_options *built_in = watched(&watch, 4);
  options_apply(built_in, "loss=squared");
  vrs_options *custom = watched(&watch, 4);
  assert_ok(vrs_options_set_loss(custom, watch_loss, &watch, VRS_LOSS_HAS_SECOND, NULL));
  expect_same_scores(run(&problem, built_in, NULL, VRS_OK, NULL),
                     run(&problem, custom, NULL, VRS_OK, NULL), 1e-5);
  assert_true(watch.polls > 0);
  assert_false(watch.strayed);
  problem_free(&problem);
}

TEST(a_cancel_leaves_scores_that_are_right_or_missing) {
  Problem problem = problem_random(LOGISTIC, 60, 4, 0.8, 5);
  Watch whole = {.caller = pthread_self()};
  vrs_path *complete = run(&problem, watched(&whole, 1), NULL, VRS_OK, NULL);
  /* The last polls can come when nothing is left to cancel. */
  for (int poll = 1; poll < whole.polls - 2; ++poll) {
    describe_case("poll %d of %d", poll, whole.polls);
    Watch watch = {.caller = pthread_self(), .cancel_at = poll};
    vrs_path *path = run(&problem, watched(&watch, 1), NULL, VRS_STOPPED_CANCELLED, "cancel");
    const int length = path_int(path, "length");
    for (int k = 0; k < length; ++k) {
      const double score = path_value(path, "cv_deviance", k);
      if (!isnan(score)) assert_near(score, path_value(complete, "cv_deviance", k), 0);
    }
    assert_true((path_int(path, "best_index") == -1) ==
                !!isnan(path_value(path, "cv_deviance", 0)));
    vrs_path_free(path);
  }
  vrs_path_free(complete);
  problem_free(&problem);
}

/* Plain SGD never reaches this tolerance, so only the cancel can end the workers' folds. */
TEST(a_cancel_reaches_the_workers) {
  Problem problem = problem_random(LOGISTIC, 200, 4, 0.8, 5);
  Watch watch = {.caller = pthread_self(), .cancel_at = 50};
  vrs_options *options = watched(&watch, 3);
  options_apply(options, "method=sgd l1_ratio=0 max_passes=none");
  vrs_path *path = run(&problem, options, NULL, VRS_STOPPED_CANCELLED, "cancel");
  assert_int_equal(path_int(path, "one_se_index"), -1);
  assert_false(watch.strayed);
  vrs_path_free(path);
  problem_free(&problem);
}

TEST(unusable_folds_are_named) {
  const double x[] = {1, 2, 3, 4, 5, 6};
  const double labels[] = {3, 8, 3, 8, 3, 3};
  const int32_t lopsided[] = {1, 70, 1, 70, 2, 2};
  const int32_t single[] = {4, 4, 4, 4, 4, 4};
  const int32_t negative[] = {0, 0, 1, 1, -5, 1};
  const int32_t sound[] = {0, 0, INT32_MAX, INT32_MAX, 0, 0};
  Problem problem = problem_from_dense(LOGISTIC, 6, 1, x, labels);
  run(&problem, NULL, lopsided, VRS_ERROR_DATA, "class 8|fold 70|training");
  run(&problem, NULL, single, VRS_ERROR_ARGUMENT, "at least 2");
  run(&problem, NULL, negative, VRS_ERROR_ARGUMENT, "row 4|-5");
  run(&problem, options_from("folds=7"), NULL, VRS_ERROR_OPTION, "folds is 7|6");
  run(&problem, options_from("folds=2"), sound, VRS_ERROR_OPTION, "folds|ignore");
  run(&problem, options_from("loss=squared cv_measure=error_rate"), NULL, VRS_ERROR_OPTION,
      "error_rate|squared");
  vrs_path *path = run(&problem, NULL, sound, VRS_OK, NULL);
  assert_int_equal(path_int(path, "folds"), 2);
  vrs_path_free(path);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(leaving_one_out_of_a_mean_has_a_closed_form),
      cmocka_unit_test(dealt_folds_are_stratified),
      cmocka_unit_test(the_seed_changes_the_deal_and_threads_change_nothing),
      cmocka_unit_test(a_weight_of_zero_is_a_dropped_row),
      cmocka_unit_test(callbacks_stay_on_the_calling_thread),
      cmocka_unit_test(a_cancel_leaves_scores_that_are_right_or_missing),
      cmocka_unit_test(a_cancel_reaches_the_workers),
      cmocka_unit_test(unusable_folds_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
