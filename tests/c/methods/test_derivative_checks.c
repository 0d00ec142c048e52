/* The checkers find wrong derivatives at any scale, and let right ones pass. */
#include <math.h>

#include "support/check.h"
#include "support/random.h"
#include "support/sum.h"

enum { TERMS = 5, DIMENSION = 3, BAD_TERM = 3, BAD_COORDINATE = 1 };

/* Term i is height * (floor + softplus(sum_j (i + j + 1) x_j / width)). */
typedef struct {
  double height;
  double width;
  double floor;
  double distortion; /* multiplies one entry of one gradient */
  bool assigns;      /* where it should add */
  int32_t code;
} Softplus;

static int32_t softplus_terms(void *user, const double *x, const int64_t *terms, int64_t count,
                              double *value, double *gradient) {
  const Softplus *f = user;
  for (int64_t k = 0; k < count; ++k) {
    const int i = (int)terms[k];
    double z = 0;
    for (int j = 0; j < DIMENSION; ++j) z += (i + j + 1) * x[j] / f->width;
    if (value) *value += f->height * (f->floor + log(1 + exp(z)));
    for (int j = 0; j < DIMENSION; ++j) {
      double slope = f->height * (i + j + 1) / f->width / (1 + exp(-z));
      if (i == BAD_TERM && j == BAD_COORDINATE) slope *= f->distortion;
      gradient[j] = f->assigns ? slope : gradient[j] + slope;
    }
  }
  return f->code;
}

static vrs_status check_softplus(Softplus f, vrs_mismatch *mismatch, vrs_error *error) {
  const double x[DIMENSION] = {0.3 * f.width, 0, -0.2 * f.width};
  return vrs_check_sum(TERMS, DIMENSION, softplus_terms, &f, x, mismatch, error);
}

static void expect_verdicts(Softplus f) {
  const double distortions[] = {1.01, -1, 2};
  vrs_error error;
  describe_case("height %g, width %g, floor %g", f.height, f.width, f.floor);
  assert_status(check_softplus(f, NULL, &error), VRS_OK, &error);
  for (int k = 0; k < COUNT(distortions); ++k) {
    vrs_mismatch mismatch = {.size = sizeof mismatch};
    f.distortion = distortions[k];
    assert_status(check_softplus(f, &mismatch, &error), VRS_ERROR_MISMATCH, &error);
    assert_mentions(error.message, "term 3|coordinate 1");
    assert_int_equal(mismatch.term, BAD_TERM);
    assert_int_equal(mismatch.coordinate, BAD_COORDINATE);
    assert_relative(mismatch.given / mismatch.expected, distortions[k], 2e-3);
  }
}

TEST(a_wrong_gradient_is_found_at_any_scale) {
  const double scales[] = {1e-9, 1e-4, 1, 1e4, 1e9};
  for (int a = 0; a < COUNT(scales); ++a) {
    for (int b = 0; b < COUNT(scales); ++b) {
      expect_verdicts((Softplus){.height = scales[a], .width = scales[b], .distortion = 1});
    }
  }
  expect_verdicts((Softplus){.height = 1, .width = 1, .floor = 1e7, .distortion = 1});
}

TEST(a_missing_entry_is_found) {
  vrs_error error;
  const Softplus f = {.height = 1, .width = 1, .distortion = 0};
  assert_status(check_softplus(f, NULL, &error), VRS_ERROR_MISMATCH, &error);
  assert_mentions(error.message, "term 3|coordinate 1");
}

TEST(assigning_instead_of_adding_is_found) {
  vrs_error error;
  const Softplus f = {.height = 1, .width = 1, .distortion = 1, .assigns = true};
  assert_status(check_softplus(f, NULL, &error), VRS_ERROR_MISMATCH, &error);
  assert_mentions(error.message, "must add");
}

TEST(a_failing_callback_is_not_a_mismatch) {
  vrs_error error;
  assert_status(check_softplus((Softplus){.height = 1, .width = 1, .code = 42}, NULL, &error),
                VRS_ERROR_CALLBACK, &error);
  assert_mentions(error.message, "42");
  assert_status(check_softplus((Softplus){.height = NAN, .width = 1}, NULL, &error),
                VRS_ERROR_CALLBACK, &error);
  assert_mentions(error.message, "term 0|NaN");
}

/* log(1 + exp(z)) keeps few digits, or none, for very negative z. */
TEST(noisy_values_raise_no_alarm) {
  Softplus f = {.height = 1, .width = 1, .distortion = 1};
  Random random = random_from(1);
  for (int trial = 0; trial < 3000; ++trial) {
    double x[DIMENSION];
    for (int j = 0; j < DIMENSION; ++j) x[j] = 4 * random_normal(&random) - 2;
    vrs_error error;
    describe_case("trial %d", trial);
    assert_status(vrs_check_sum(TERMS, DIMENSION, softplus_terms, &f, x, NULL, &error), VRS_OK,
                  &error);
  }
}

TEST(every_smooth_loss_passes_as_a_sum_and_as_a_loss) {
  for (Loss loss = LOGISTIC; loss < MULTINOMIAL; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = problem_random(loss, 200, 4, 0.6, 1);
    vrs_data *data = problem_data(&problem);
    const double x[] = {0.5, -1, 0, 2, 0.1};
    vrs_error error;
    assert_status(vrs_check_sum(problem.rows, COUNT(x), sum_of_rows, &problem, x, NULL, &error),
                  VRS_OK, &error);
    assert_status(
        vrs_check_loss(data, loss_of_rows, &problem, VRS_LOSS_HAS_SECOND, NULL, NULL, &error),
        VRS_OK, &error);
    vrs_data_free(data);
    problem_free(&problem);
  }
}

TEST(kinks_raise_no_alarm) {
  enum { ROWS = 61 };
  const double deltas[] = {1e-6, 1e-3, 1, 1e3};
  const double x[ROWS] = {0};
  const double labels[ROWS] = {0};
  Problem problem = problem_from_dense(HUBER, ROWS, 1, x, labels);
  vrs_data *data = problem_data(&problem);
  for (int k = 0; k < COUNT(deltas); ++k) {
    describe_case("delta %g", deltas[k]);
    problem.huber_delta = deltas[k];
    double margins[ROWS];
    for (int i = 0; i < ROWS; ++i) margins[i] = deltas[k] * (1 + pow(-0.53, i + 1));
    vrs_error error;
    assert_status(
        vrs_check_loss(data, loss_of_rows, &problem, VRS_LOSS_HAS_SECOND, margins, NULL, &error),
        VRS_OK, &error);
  }
  vrs_data_free(data);
  problem_free(&problem);
}

/* exp(z), with the derivative of order *user halved in row 2. */
static int32_t flawed_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                           const double *margins, double *values, double *first, double *second) {
  (void)labels;
  for (int64_t k = 0; k < count; ++k) {
    const int flaw = rows[k] == 2 ? *(const int *)user : 0;
    values[k] = exp(margins[k]);
    first[k] = values[k] / (flaw == 1 ? 2 : 1);
    if (second) second[k] = values[k] / (flaw == 2 ? 2 : 1);
  }
  return 0;
}

TEST(a_wrong_loss_is_named_by_row_and_order) {
  Problem problem = problem_random(SQUARED, 4, 2, 1, 1);
  vrs_data *data = problem_data(&problem);
  for (int order = 1; order <= 2; ++order) {
    vrs_mismatch mismatch = {.size = sizeof mismatch};
    vrs_error error;
    assert_status(
        vrs_check_loss(data, flawed_loss, &order, VRS_LOSS_HAS_SECOND, NULL, &mismatch, &error),
        VRS_ERROR_MISMATCH, &error);
    assert_mentions(error.message, order == 1 ? "row 2|first" : "row 2|second");
    assert_int_equal(mismatch.term, 2);
    assert_int_equal(mismatch.coordinate, order);
    assert_relative(mismatch.expected, 2 * mismatch.given, 1e-5);
    assert_status(vrs_check_loss(data, flawed_loss, &order, 0, NULL, NULL, &error),
                  order == 1 ? VRS_ERROR_MISMATCH : VRS_OK, &error);
  }
  vrs_data_free(data);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_wrong_gradient_is_found_at_any_scale),
      cmocka_unit_test(a_missing_entry_is_found),
      cmocka_unit_test(assigning_instead_of_adding_is_found),
      cmocka_unit_test(a_failing_callback_is_not_a_mismatch),
      cmocka_unit_test(noisy_values_raise_no_alarm),
      cmocka_unit_test(every_smooth_loss_passes_as_a_sum_and_as_a_loss),
      cmocka_unit_test(kinks_raise_no_alarm),
      cmocka_unit_test(a_wrong_loss_is_named_by_row_and_order),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
