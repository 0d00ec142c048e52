/* Standard errors for the coefficients that separation leaves finite. */
#include <math.h>
#include <stdlib.h>

#include "support/inference.h"

enum { ROWS = 8, COLS = 3 };

static const int levels[ROWS] = {0, 0, 1, 1, 1, 2, 2, 2};
static const double numbers[ROWS] = {1, 2, 1, 2, 4, 1, 3, 2};

/* Indicators of the levels `first` and `first + 1`, and then the number. */
static Problem with_levels(Loss loss, int first, const double *labels) {
  double x[ROWS][COLS];
  for (int i = 0; i < ROWS; ++i) {
    x[i][0] = levels[i] == first;
    x[i][1] = levels[i] == first + 1;
    x[i][2] = numbers[i];
  }
  Problem problem = problem_from_dense(loss, ROWS, COLS, x[0], labels);
  problem.l2 = 0;
  return problem;
}

/* `errors` has one for each column and the intercept. Releases the problem. */
static void expect_errors(Problem *problem, const char *settings, vrs_status status,
                          double estimate, const double *errors) {
  vrs_data *data = problem_data(problem);
  vrs_options *options = problem_options(problem);
  options_apply(options, "%s", settings);
  Fit fit = fit_data(data, options);
  assert_status(fit.status, status, &fit.error);
  vrs_inference *inference = infer(fit.model, data, options, VRS_COVARIANCE_MODEL, NULL);
  double *estimates = inference_values(inference, "estimate");
  double *found = inference_values(inference, "standard_error");
  assert_near(estimates[2], estimate, 1e-6);
  for (int j = 0; j <= COLS; ++j) {
    if (isnan(errors[j])) {
      assert_true(isnan(found[j]));
    } else {
      assert_near(found[j], errors[j], 1e-6);
    }
  }
  free(estimates);
  free(found);
  vrs_inference_free(inference);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(problem);
}

/* The numbers are those of R's glm, coxph and lm, without the rows of level 0 or the copy. */
TEST(a_level_of_zero_counts_is_set_aside) {
  const double counts[ROWS] = {0, 0, 1, 3, 4, 2, 5, 1};
  Problem problem = with_levels(POISSON, 0, counts);
  expect_errors(&problem, "seed=0", VRS_STOPPED_NO_MINIMUM, 0.40928951,
                (double[]){NAN, 0.52959563, 0.24278839, 0.65386768});
  /* As the baseline, it takes the intercept and the other levels with it. */
  problem = with_levels(POISSON, 1, counts);
  expect_errors(&problem, "seed=0", VRS_STOPPED_NO_MINIMUM, 0.40928951,
                (double[]){NAN, NAN, 0.24278839, NAN});
}

TEST(a_level_of_one_class_is_set_aside) {
  Problem problem = with_levels(LOGISTIC, 0, (double[]){1, 1, 0, 1, 0, 1, 1, 0});
  expect_errors(&problem, "seed=0", VRS_STOPPED_NO_MINIMUM, -0.23007689,
                (double[]){NAN, 1.74803221, 0.84430871, 2.12383531});
}

TEST(a_level_without_events_is_set_aside) {
  Problem problem = with_levels(COX, 0, (double[]){5, 3, 1, 7, 4, 2, 8, 6});
  problem.events = copy_doubles((double[]){0, 0, 1, 1, 1, 1, 0, 1}, ROWS);
  expect_errors(&problem, "seed=0", VRS_STOPPED_NO_MINIMUM, -0.78372169,
                (double[]){NAN, 0.95009465, 0.71283061, NAN});
}

TEST(a_model_of_least_norm_has_the_table_of_the_usual_one) {
  double x[ROWS][COLS];
  for (int i = 0; i < ROWS; ++i) x[i][0] = x[i][1] = levels[i], x[i][2] = numbers[i];
  Problem problem =
      problem_from_dense(SQUARED, ROWS, COLS, x[0], (double[]){0, 0, 1, 3, 4, 2, 5, 1});
  problem.l2 = 0;
  expect_errors(&problem, "least_norm=true", VRS_OK, 1.12500000,
                (double[]){0.53311399, NAN, 0.41616198, 1.03021778});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_level_of_zero_counts_is_set_aside),
      cmocka_unit_test(a_level_of_one_class_is_set_aside),
      cmocka_unit_test(a_level_without_events_is_set_aside),
      cmocka_unit_test(a_model_of_least_norm_has_the_table_of_the_usual_one),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
