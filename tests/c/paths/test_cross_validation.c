/* Folds, threads and stopping in cross-validation. test_peers.c compares the scores with glmnet. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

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
  /* Some polls go by the clock, so each run has its own number of them. */
  vrs_data *data = problem_data(&problem);
  for (int poll = 1;; ++poll) {
    describe_case("poll %d of %d", poll, whole.polls);
    Watch watch = {.caller = pthread_self(), .cancel_at = poll};
    vrs_options *options = watched(&watch, 1);
    vrs_path *path = NULL;
    vrs_error error;
    const vrs_status status =
        vrs_cross_validate(data, options, penalties, COUNT(penalties), NULL, &path, &error);
    vrs_options_free(options);
    if (status == VRS_OK) {
      /* Only the last polls can come when nothing is left to cancel. */
      assert_true(poll > COUNT(penalties) && poll >= watch.polls - 2);
      vrs_path_free(path);
      break;
    }
    assert_status(status, VRS_STOPPED_CANCELLED, &error);
    assert_mentions(error.message, "cancel");
    const int length = path_int(path, "length");
    for (int k = 0; k < length; ++k) {
      const double score = path_value(path, "cv_deviance", k);
      if (!isnan(score)) assert_near(score, path_value(complete, "cv_deviance", k), 0);
    }
    assert_true((path_int(path, "best_index") == -1) ==
                !!isnan(path_value(path, "cv_deviance", 0)));
    vrs_path_free(path);
  }
  vrs_data_free(data);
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

TEST(the_area_leaves_out_folds_of_one_class) {
  const double x[] = {1, 2, 3, 4, 5, 6, 7, 8};
  const double labels[] = {0, 0, 0, 0, 1, 1, 1, 1};
  const int32_t folds[] = {0, 1, 2, 2, 3, 3, 0, 1};
  Problem problem = problem_from_dense(LOGISTIC, 8, 1, x, labels);
  vrs_path *path = run(&problem, options_from("cv_measure=auc"), folds, VRS_OK, NULL);
  assert_near(path_value(path, "cv_auc", 0), 0.5, 0);
  assert_near(path_value(path, "cv_auc", 1), 1, 0);
  assert_int_equal(path_int(path, "best_index"), 1);
  vrs_path_free(path);
  run(&problem, options_from("cv_measure=auc folds=8"), NULL, VRS_ERROR_DATA,
      "auc|both classes|0 of the 8");
  problem_free(&problem);
}

/* The path is longer than a batch of models, and its first fits use few columns. */
static void expect_held_out_margins(Loss loss, bool dense) {
  enum { ROWS = 150, LENGTH = 19, FOLDS = 3 };
  describe_case("%s, dense %d", loss_name(loss), dense);
  Problem problem = problem_random(loss, ROWS, 6, 0.8, 6);
  const int outputs = problem_outputs(&problem);
  const int size = ROWS * outputs;
  problem.dense = dense;
  problem.weights = new_doubles(ROWS);
  problem.offsets = new_doubles(size);
  for (int i = 0; i < ROWS; ++i) problem.weights[i] = i % 5;
  for (int at = 0; at < size; ++at) problem.offsets[at] = at % 7 / 10.0;
  double rising[LENGTH];
  for (int k = 0; k < LENGTH; ++k) rising[k] = 0.003 * pow(1.4, k);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("loss=%s l1_ratio=0.9 tolerance=1e-13", loss_name(loss));
  vrs_options *keeping = NULL;
  assert_ok(vrs_options_copy(options, &keeping, NULL));
  options_apply(keeping, "keep_predictions=true folds=%d threads=2", FOLDS);
  vrs_path *path = NULL;
  assert_ok(vrs_cross_validate(data, keeping, rising, LENGTH, NULL, &path, NULL));
  int32_t folds[ROWS];
  assert_ok(vrs_path_folds(path, folds, ROWS, NULL));
  for (int i = 0; i < ROWS; ++i)
    assert_true(i % 5 ? folds[i] >= 0 && folds[i] < FOLDS : folds[i] == -1);

  double *kept = new_doubles(size);
  double *margins = new_doubles(size);
  for (int fold = 0; fold < FOLDS; ++fold) {
    for (int i = 0; i < ROWS; ++i) problem.weights[i] = folds[i] != fold ? i % 5 : 0;
    assert_ok(vrs_data_set_weights(data, problem.weights, ROWS, NULL));
    vrs_path *alone = NULL;
    assert_ok(vrs_fit_path(data, options, rising, LENGTH, &alone, NULL));
    for (int k = 0; k < LENGTH; ++k) {
      Fit fit = path_fit(alone, k);
      assert_ok(vrs_predict(fit.model, data, VRS_PREDICT_MARGIN, margins, size, NULL));
      assert_ok(vrs_path_predictions(path, k, kept, size, NULL));
      for (int at = 0; at < size; ++at) {
        if (folds[at / outputs] == fold) assert_near(kept[at], margins[at], 1e-5);
        assert_true(!!isnan(kept[at]) == (folds[at / outputs] < 0));
      }
      fit_free(&fit);
    }
    vrs_path_free(alone);
  }
  free(kept);
  free(margins);
  vrs_path_free(path);
  vrs_options_free(keeping);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(kept_predictions_are_those_of_the_fit_without_the_fold) {
  for (int dense = 0; dense < 2; ++dense) {
    expect_held_out_margins(SQUARED, dense);
    expect_held_out_margins(MULTINOMIAL, dense);
  }
}

TEST(given_folds_keep_their_numbers_and_predictions_must_be_asked_for) {
  const int32_t given[] = {9, 4, 9, 4, 70, 70};
  Problem problem = problem_random(SQUARED, COUNT(given), 1, 1, 7);
  vrs_path *path = run(&problem, options_from("loss=squared"), given, VRS_OK, NULL);
  int32_t folds[COUNT(given)];
  assert_ok(vrs_path_folds(path, folds, COUNT(folds), NULL));
  assert_memory_equal(folds, given, sizeof given);
  double margins[COUNT(given)];
  vrs_error error;
  assert_status(vrs_path_folds(path, folds, 5, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_path_predictions(path, 0, margins, 6, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "keep_predictions");
  assert_status(vrs_path_values(path, "cv_auc", margins, 6, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "squared has no auc");
  vrs_path_free(path);
  problem_free(&problem);
}

typedef struct {
  int64_t snapshots[4][COUNT(penalties)]; /* by fold */
  int64_t stop_in_fold;
  bool misplaced;
} Tally;

static int32_t tally_progress(void *user, const vrs_record *record) {
  Tally *tally = user;
  const int64_t seen = tally->snapshots[record->fold][record->path_index]++;
  tally->misplaced |=
      record->snapshot != seen || record->folds != 3 || record->path_length != COUNT(penalties);
  return record->fold == tally->stop_in_fold;
}

TEST(progress_covers_every_fold_in_order) {
  Problem problem = problem_random(LOGISTIC, 2000, 10, 0.5, 8);
  Tally tallies[] = {{.stop_in_fold = -1}, {.stop_in_fold = -1}, {.stop_in_fold = 2}};
  for (int k = 0; k < COUNT(tallies); ++k) {
    vrs_options *options = options_from("folds=3 threads=%d", k == 1 ? 4 : 1);
    assert_ok(vrs_options_set_progress(options, tally_progress, &tallies[k], NULL));
    vrs_path *path = run(&problem, options, NULL, k == 2 ? VRS_STOPPED_CANCELLED : VRS_OK, NULL);
    Fit fit = path_fit(path, 2);
    const vrs_record record = report_record(fit.report, 0);
    assert_true(record.path_length == COUNT(penalties) && record.fold == 0 && record.folds == 3);
    assert_int_equal(report_snapshots(fit.report), tallies[k].snapshots[0][2]);
    assert_false(tallies[k].misplaced);
    fit_free(&fit);
    vrs_path_free(path);
  }
  for (int fold = 0; fold <= 3; ++fold) {
    for (int k = 0; k < COUNT(penalties); ++k) assert_true(tallies[0].snapshots[fold][k] > 0);
  }
  assert_memory_equal(tallies[0].snapshots, tallies[1].snapshots, sizeof tallies[0].snapshots);
  assert_int_equal(tallies[2].snapshots[3][0], 0);
  problem_free(&problem);
}

TEST(a_record_of_release_1_0_is_filled_and_not_overrun) {
  struct {
    int64_t size, snapshot, path_index, inner_steps;
    double passes, seconds, objective, gap, gradient_norm, step_size, inner_length;
    const char *method;
    int64_t neighbours[3];
  } old = {.neighbours = {7, 7, 7}};
  old.size = (int64_t)(sizeof old - sizeof old.neighbours);
  Problem problem = problem_random(LOGISTIC, 30, 3, 1, 9);
  Fit fit = fit_by_default(&problem);
  assert_ok(vrs_report_record(fit.report, 1, (void *)&old, NULL));
  const vrs_record record = report_record(fit.report, 1);
  assert_true(record.path_length == 0 && record.fold == 0 && record.folds == 0);
  assert_true(old.snapshot == 1 && old.objective == record.objective);
  assert_string_equal(old.method, record.method);
  for (int k = 0; k < COUNT(old.neighbours); ++k) assert_int_equal(old.neighbours[k], 7);
  old.size -= 8;
  assert_status(vrs_report_record(fit.report, 1, (void *)&old, NULL), VRS_ERROR_ARGUMENT, NULL);
  fit_free(&fit);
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
      cmocka_unit_test(the_area_leaves_out_folds_of_one_class),
      cmocka_unit_test(kept_predictions_are_those_of_the_fit_without_the_fold),
      cmocka_unit_test(given_folds_keep_their_numbers_and_predictions_must_be_asked_for),
      cmocka_unit_test(progress_covers_every_fold_in_order),
      cmocka_unit_test(a_record_of_release_1_0_is_filled_and_not_overrun),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
