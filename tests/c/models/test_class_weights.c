/* Class weights give the fits of the row weights that they stand for. */
#include <math.h>
#include <stdlib.h>

#include "support/path.h"
#include "support/team.h"

enum { ROWS = 90 };

static Problem weighted_problem(Loss loss) {
  Problem problem = problem_random(loss, ROWS, 4, 0.8, 1);
  problem.weights = new_doubles(ROWS);
  for (int i = 0; i < ROWS; ++i) problem.weights[i] = i % 4;
  return problem;
}

/* scikit-learn's: all the weight, over the number of classes times the class's own weight. */
static void balance(Problem *problem) {
  double totals[3] = {0};
  for (int i = 0; i < ROWS; ++i) totals[(int)problem->labels[i]] += problem->weights[i];
  const double each = (totals[0] + totals[1] + totals[2]) / (totals[2] > 0 ? 3 : 2);
  for (int i = 0; i < ROWS; ++i) problem->weights[i] *= each / totals[(int)problem->labels[i]];
}

static void expect_same_point(const Fit *fit, const Fit *wanted) {
  assert_status(fit->status, VRS_OK, &fit->error);
  assert_relative(report_real(fit->report, "l2"), report_real(wanted->report, "l2"), 1e-14);
  for (int k = 0; k < fit->size; ++k) assert_near(fit->point[k], wanted->point[k], 2e-6);
}

static void expect_row_weights(Loss loss, bool balanced, bool listed) {
  describe_case("%s, balanced %d, listed %d", loss_name(loss), balanced, listed);
  Problem problem = weighted_problem(loss);
  vrs_options *plain = options_from("loss=%s tolerance=1e-13", loss_name(loss));
  vrs_options *options = NULL;
  assert_ok(vrs_options_copy(plain, &options, NULL));
  if (balanced) options_apply(options, "class_weight=balanced");
  assert_ok(vrs_options_set_class_weights(options, (double[]){1}, (double[]){5}, listed, NULL));
  Fit fit = fit_with_options(&problem, options);
  Team *team = team_for(&problem, "102", options);
  const Fit *sharded = team_fit(team);

  if (balanced) balance(&problem);
  for (int i = 0; listed && i < ROWS; ++i) problem.weights[i] *= problem.labels[i] == 1 ? 5 : 1;
  Fit wanted = fit_with_options(&problem, plain);
  expect_same_point(&fit, &wanted);
  expect_same_point(sharded, &wanted);
  team_free(team);
  fit_free(&fit);
  fit_free(&wanted);
  vrs_options_free(options);
  vrs_options_free(plain);
  problem_free(&problem);
}

TEST(fits_are_those_of_row_weights_on_one_rank_or_several) {
  const Loss losses[] = {LOGISTIC, SQUARED_HINGE, MULTINOMIAL};
  for (int k = 0; k < COUNT(losses); ++k) {
    expect_row_weights(losses[k], true, false);
    expect_row_weights(losses[k], false, true);
    expect_row_weights(losses[k], true, true);
  }
}

/* The folds hold very different shares of each class. */
TEST(each_training_part_is_balanced_and_scores_are_not) {
  Problem problem = weighted_problem(LOGISTIC);
  int32_t folds[ROWS];
  for (int i = 0; i < ROWS; ++i) folds[i] = (i % 5 == 0) == (problem.labels[i] == 1);
  double *given = copy_doubles(problem.weights, ROWS);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("class_weight=balanced l1_ratio=0 tolerance=1e-13");
  vrs_path *path = NULL;
  problem.l2 = 0.05;
  assert_ok(vrs_cross_validate(data, options, &problem.l2, 1, folds, &path, NULL));
  double deviance = 0;
  double total = 0;
  for (int fold = 0; fold < 2; ++fold) {
    for (int i = 0; i < ROWS; ++i) problem.weights[i] = folds[i] != fold ? given[i] : 0;
    balance(&problem);
    Fit fit = fit_problem(&problem, "tolerance=1e-13");
    double held = 0;
    for (int i = 0; i < ROWS; ++i) held += problem.weights[i] = folds[i] == fold ? given[i] : 0;
    double score = NAN;
    assert_ok(vrs_data_set_weights(data, problem.weights, ROWS, NULL));
    assert_ok(vrs_score(fit.model, data, "deviance", &score, NULL));
    deviance += held * score;
    total += held;
    fit_free(&fit);
  }
  assert_relative(path_value(path, "cv_deviance", 0), deviance / total, 1e-6);
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  free(given);
  problem_free(&problem);
}

static void expect_bad_list(double label, double weight, const char *words) {
  vrs_options *options = options_from(" ");
  vrs_error error;
  assert_status(vrs_options_set_class_weights(options, (double[]){0, label}, (double[]){1, weight},
                                              2, &error),
                VRS_ERROR_OPTION, &error);
  assert_mentions(error.message, words);
  vrs_options_free(options);
}

static void expect_outcome(Loss loss, const char *settings, const double *classes, int count,
                           vrs_status status, const char *words) {
  Problem problem = weighted_problem(loss);
  vrs_options *options = options_from("loss=%s %s", loss_name(loss), settings);
  assert_ok(vrs_options_set_class_weights(options, classes, (double[]){2, 3, 4}, count, NULL));
  Fit fit = fit_with_options(&problem, options);
  assert_status(fit.status, status, &fit.error);
  if (words) assert_mentions(fit.error.message, words);
  fit_free(&fit);
  vrs_options_free(options);
  problem_free(&problem);
}

TEST(unusable_class_weights_are_named) {
  expect_bad_list(3, -1, "class 3 is -1|positive");
  expect_bad_list(3, 0, "class 3 is 0|positive");
  expect_bad_list(3, NAN, "class 3");
  expect_bad_list(INFINITY, 1, "class 1|finite");
  expect_bad_list(-0.0, 1, "twice");
  expect_outcome(POISSON, "class_weight=balanced", NULL, 0, VRS_ERROR_OPTION, "poisson|no classes");
  expect_outcome(SQUARED, "", (double[]){1}, 1, VRS_ERROR_OPTION, "squared|no classes");
  expect_outcome(LOGISTIC, "", (double[]){-1, 1}, 2, VRS_ERROR_OPTION, "class -1|0 and 1");
  expect_outcome(LOGISTIC, "", (double[]){0, 1, 2}, 3, VRS_OK, NULL);
}

TEST(ranks_must_weigh_classes_alike) {
  Problem problem = weighted_problem(LOGISTIC);
  for (int listed = 0; listed < 2; ++listed) {
    Team *team = team_for(&problem, "11", NULL);
    vrs_options *odd = team->ranks[1].options;
    if (!listed) options_apply(odd, "class_weight=balanced");
    assert_ok(vrs_options_set_class_weights(odd, (double[]){1}, (double[]){5}, listed, NULL));
    assert_status(team_fit(team)->status, VRS_ERROR_OPTION, NULL);
    assert_all_told(team, "class|differs");
    team_free(team);
  }
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(fits_are_those_of_row_weights_on_one_rank_or_several),
      cmocka_unit_test(each_training_part_is_balanced_and_scores_are_not),
      cmocka_unit_test(unusable_class_weights_are_named),
      cmocka_unit_test(ranks_must_weigh_classes_alike),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
