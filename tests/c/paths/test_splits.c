/* The caller's own splits, and the limits on the columns that a path uses. */
#define _GNU_SOURCE /* for RTLD_NEXT */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers/scores.h"
#include "peers/study.h"
#include "support/allocation_sweep.h"
#include "support/path.h"
#include "support/study.h"

enum { PENALTIES = 6, FOLDS = 4 };

typedef struct {
  double penalties[FOLDS][PENALTIES];
  double training[FOLDS][STUDY_ROWS];
  int32_t testing[FOLDS][STUDY_ROWS];
  vrs_path *paths[FOLDS];
  vrs_error error;
} Splits;

/* The folds and penalties of peers/scores.R. */
static Splits study_splits(void) {
  Splits splits = {.paths = {NULL}};
  for (int s = 0; s < FOLDS; ++s) {
    for (int k = 0; k < PENALTIES; ++k) splits.penalties[s][k] = ldexp(0.4, -k);
    for (int i = 0; i < STUDY_ROWS; ++i) {
      splits.testing[s][i] = study_folds[i] == s + 1;
      splits.training[s][i] = 1 - splits.testing[s][i];
    }
  }
  return splits;
}

static vrs_status run(const vrs_data *data, const vrs_options *options, Splits *splits) {
  return vrs_fit_splits(data, options, (double *)splits->penalties, PENALTIES,
                        (double *)splits->training, (int32_t *)splits->testing, FOLDS,
                        splits->paths, &splits->error);
}

static void free_paths(Splits *splits) {
  for (int s = 0; s < FOLDS; ++s) vrs_path_free(splits->paths[s]);
}

static void expect_mean_of_glmnet(const char *loss, const double *peer) {
  vrs_data *data = study_data(loss, WEIGHTS);
  vrs_options *options = options_from("loss=%s standardize=true tolerance=1e-14 threads=3", loss);
  Splits splits = study_splits();
  assert_status(run(data, options, &splits), VRS_OK, &splits.error);
  for (int k = 0; k < PENALTIES; ++k) {
    double sum = 0;
    double total = 0;
    for (int i = 0; i < STUDY_ROWS; ++i) {
      const vrs_path *path = splits.paths[(int)study_folds[i] - 1];
      sum += study_weights[i] * path_value(path, "cv_absolute_error", k);
      total += study_weights[i];
    }
    assert_relative(sum / total, peer[k], 1e-6);
  }
  free_paths(&splits);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(the_scores_of_folds_average_to_those_of_glmnet) {
  expect_mean_of_glmnet("squared", cv_gaussian_mae);
  expect_mean_of_glmnet("logistic", cv_binomial_mae);
  expect_mean_of_glmnet("multinomial", cv_multinomial_mae);
}

TEST(rows_in_neither_part_are_in_no_risk_set) {
  vrs_options *options = options_from("loss=cox tolerance=1e-14");
  double weights[STUDY_ROWS];
  double deviances[2];
  for (int dropped = 0; dropped < 2; ++dropped) {
    vrs_data *data = study_data("cox", PLAIN);
    Splits splits = study_splits();
    for (int i = 0; i < STUDY_ROWS; ++i) {
      const bool neither = study_folds[i] == 2;
      weights[i] = !neither;
      for (int s = 0; s < FOLDS; ++s) {
        splits.testing[s][i] = study_folds[i] == 1;
        splits.training[s][i] = study_folds[i] != 1 && (dropped || !neither);
      }
    }
    if (dropped) assert_ok(vrs_data_set_weights(data, weights, STUDY_ROWS, NULL));
    assert_status(run(data, options, &splits), VRS_OK, &splits.error);
    deviances[dropped] = path_value(splits.paths[0], "cv_deviance", 3);
    free_paths(&splits);
    vrs_data_free(data);
  }
  assert_relative(deviances[0], deviances[1], 1e-9);
  vrs_options_free(options);
}

/* A ridge through the origin on one column is sum w x y / (sum w x^2 + l2 sum w). */
TEST(parts_may_overlap_and_repeat_rows_and_have_their_own_penalties) {
  const double *x = study_offsets;
  const double *y = study_real;
  vrs_data *data = study_data_with("squared", PLAIN, x, 1);
  vrs_options *options =
      options_from("loss=squared intercept=false l1_ratio=0 tolerance=1e-14 keep_predictions=true");
  Splits splits = study_splits();
  for (int s = 0; s < FOLDS; ++s) {
    splits.penalties[s][2] = 0.01 * (s + 1);
    for (int i = 0; i < STUDY_ROWS; ++i) {
      splits.training[s][i] = (i + s) % 3 * 0.75;
      splits.testing[s][i] = i % (s + 2);
    }
  }
  assert_status(run(data, options, &splits), VRS_OK, &splits.error);
  for (int s = 0; s < FOLDS; ++s) {
    double top = 0;
    double bottom = 0;
    for (int i = 0; i < STUDY_ROWS; ++i) {
      top += splits.training[s][i] * x[i] * y[i];
      bottom += splits.training[s][i] * (x[i] * x[i] + splits.penalties[s][2]);
    }
    double margins[STUDY_ROWS];
    assert_ok(vrs_path_predictions(splits.paths[s], 2, margins, STUDY_ROWS, NULL));
    double squares = 0;
    double tested = 0;
    for (int i = 0; i < STUDY_ROWS; ++i) {
      const int times = splits.testing[s][i];
      assert_true(times > 0 ? fabs(margins[i] - x[i] * top / bottom) < 1e-7 : isnan(margins[i]));
      squares += times * pow(y[i] - x[i] * top / bottom, 2);
      tested += times;
    }
    assert_relative(path_value(splits.paths[s], "cv_squared_error", 2), squares / tested, 1e-7);
  }
  free_paths(&splits);
  vrs_options_free(options);
  vrs_data_free(data);
}

static void expect_refusal(const char *loss, Splits splits, vrs_status status, const char *words) {
  vrs_data *data = study_data(loss, PLAIN);
  vrs_options *options = options_from("loss=%s threads=2", loss);
  assert_status(run(data, options, &splits), status, &splits.error);
  assert_mentions(splits.error.message, words);
  for (int s = 0; s < FOLDS; ++s) assert_null(splits.paths[s]);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(a_bad_split_is_named) {
  Splits splits = study_splits();
  splits.testing[2][7] = 2;
  expect_refusal("cox", splits, VRS_ERROR_DATA, "split 2|row 7|0 or 1");
  splits.testing[2][7] = -1;
  expect_refusal("squared", splits, VRS_ERROR_DATA, "split 2|row 7|-1");
  memset(splits.testing[2], 0, sizeof splits.testing[2]);
  expect_refusal("squared", splits, VRS_ERROR_DATA, "split 2|no row");
  splits = study_splits();
  splits.training[3][5] = NAN;
  expect_refusal("squared", splits, VRS_ERROR_DATA, "split 3|row 5");
  splits = study_splits();
  splits.penalties[1][4] = -1;
  expect_refusal("squared", splits, VRS_ERROR_ARGUMENT, "penalty 4");
}

static int32_t at_once(void *user) { return user == NULL; }

TEST(after_a_cancel_every_split_has_a_fit) {
  vrs_data *data = study_data("logistic", PLAIN);
  vrs_options *options = options_from("threads=1");
  assert_ok(vrs_options_set_cancel(options, at_once, NULL, NULL));
  Splits splits = study_splits();
  assert_status(run(data, options, &splits), VRS_STOPPED_CANCELLED, &splits.error);
  assert_mentions(splits.error.message, "split 0|cancelled");
  for (int s = 0; s < FOLDS; ++s) {
    assert_int_equal(path_int(splits.paths[s], "length"), 1);
    assert_int_equal(path_int(splits.paths[s], "best_index"), -1);
  }
  free_paths(&splits);
  vrs_options_free(options);
  vrs_data_free(data);
}

CALL(fit_two_splits) {
  enum { ROWS = 24 };
  double training[2 * ROWS];
  int32_t testing[2 * ROWS];
  for (int k = 0; k < 2 * ROWS; ++k) training[k] = 1 - (testing[k] = k % 5 == 0);
  vrs_path *paths[2];
  const vrs_status status = vrs_fit_splits(in->data, in->options, (double[]){0.2, 0.1}, 1, training,
                                           testing, 2, paths, &out->error);
  vrs_path_free(paths[0]);
  out->path = paths[1];
  return status;
}

TEST(a_failed_allocation_leaves_nothing) {
  Inputs in = small_inputs(LOGISTIC, "keep_predictions=true path_max_columns=3");
  assert_true(sweep(fit_two_splits, &in) > 0);
  inputs_free(&in);
}

static vrs_path *validated(const vrs_data *data, const char *loss, const char *limit, int most) {
  vrs_options *options = options_from("loss=%s path_length=20 path_min_ratio=0.01 threads=2", loss);
  if (limit != NULL) options_apply(options, "%s=%d", limit, most);
  vrs_path *path = NULL;
  assert_ok(vrs_cross_validate(data, options, NULL, 0, NULL, &path, NULL));
  vrs_options_free(options);
  return path;
}

/* One bit for each column that has a coefficient in some output. */
static unsigned columns_used(const vrs_path *path, int index) {
  double *point = path_point(path, index);
  unsigned used = 0;
  for (int k = 0; k < STUDY_COLS * path_int(path, "outputs"); ++k)
    used |= (unsigned)(point[k] != 0) << (unsigned)(k % STUDY_COLS);
  free(point);
  return used;
}

static void expect_start_of(const vrs_path *whole, int length, vrs_path *limited) {
  assert_int_equal(path_int(limited, "length"), length);
  for (int k = 0; k < length; ++k) {
    assert_near(path_value(limited, "objective", k), path_value(whole, "objective", k), 0);
    assert_relative(path_value(limited, "cv_deviance", k), path_value(whole, "cv_deviance", k),
                    1e-12);
  }
  vrs_path_free(limited);
}

TEST(a_limited_path_is_the_start_of_the_whole_one) {
  const char *const losses[] = {"squared", "multinomial"};
  for (int l = 0; l < COUNT(losses); ++l) {
    vrs_data *data = study_data(losses[l], PLAIN);
    vrs_path *whole = validated(data, losses[l], NULL, 0);
    for (int most = 0; most < STUDY_COLS; ++most) {
      describe_case("%s, at most %d", losses[l], most);
      int within = 0;
      while (within < 19 && __builtin_popcount(columns_used(whole, within)) <= most) ++within;
      expect_start_of(whole, within + 1, validated(data, losses[l], "path_max_columns", most));
      unsigned entered = 0;
      for (within = 0; within < 20; ++within) {
        entered |= columns_used(whole, within);
        if (__builtin_popcount(entered) > most) break;
      }
      expect_start_of(whole, within, validated(data, losses[l], "path_max_entered", most));
    }
    vrs_path_free(whole);
    vrs_data_free(data);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_scores_of_folds_average_to_those_of_glmnet),
      cmocka_unit_test(parts_may_overlap_and_repeat_rows_and_have_their_own_penalties),
      cmocka_unit_test(rows_in_neither_part_are_in_no_risk_set),
      cmocka_unit_test(a_bad_split_is_named),
      cmocka_unit_test(after_a_cancel_every_split_has_a_fit),
      cmocka_unit_test(a_failed_allocation_leaves_nothing),
      cmocka_unit_test(a_limited_path_is_the_start_of_the_whole_one),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
