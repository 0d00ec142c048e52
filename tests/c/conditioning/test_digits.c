/* Unpenalised fits with default options have the digits that a statistics package gives. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/awkward.h"
#include "support/files.h"
#include "support/oracle.h"
#include "support/team.h"

typedef struct {
  Problem problem;
  double qr_digits;
  double *certified; /* laid out as a point */
} NistSet;

static double next_number(char **text) {
  const char *start = *text;
  const double number = strtod(start, text);
  assert_that(*text != start, "no number at: %.20s", start);
  return number;
}

static NistSet read_nist_set(const char *heading) {
  FileBytes file = read_whole_file("fixtures/nist_linear.txt");
  file.bytes[file.size - 1] = '\0';
  char *text = strstr(file.bytes, heading);
  assert_that(text != NULL, "no set %s", heading);
  text += strlen(heading);
  const int rows = (int)next_number(&text);
  const int predictors = (int)next_number(&text);
  const int degree = (int)next_number(&text);
  const bool intercept = next_number(&text) != 0;
  const int cols = predictors * degree;
  NistSet set = {.qr_digits = next_number(&text), .certified = new_doubles(cols + 1)};
  if (intercept) set.certified[cols] = next_number(&text);
  for (int j = 0; j < cols; ++j) set.certified[j] = next_number(&text);
  double *labels = new_doubles(rows);
  double *x = new_doubles((int64_t)rows * cols);
  for (int i = 0; i < rows; ++i) labels[i] = next_number(&text);
  for (int j = 0; j < cols; j += degree) {
    for (int i = 0; i < rows; ++i) {
      double *powers = &x[i * cols + j];
      powers[0] = next_number(&text);
      for (int k = 1; k < degree; ++k) powers[k] = powers[k - 1] * powers[0];
    }
  }
  set.problem = problem_from_dense(SQUARED, rows, cols, x, labels);
  set.problem.intercept = intercept;
  set.problem.l2 = 0;
  free(x);
  free(labels);
  free(file.bytes);
  return set;
}

static void expect_within_a_digit_of_qr(const char *heading) {
  NistSet set = read_nist_set(heading);
  for (int variant = 0; variant < 4; ++variant) {
    set.problem.dense = variant % 2;
    set.problem.standardize = variant / 2;
    Fit fit = fit_by_default(&set.problem);
    assert_status(fit.status, VRS_OK, &fit.error);
    for (int j = 0; j < fit.size; ++j) {
      describe_case("entry %d, dense %d, standardize %d", j, variant % 2, variant / 2);
      assert_relative(fit.point[j], set.certified[j], pow(10, 1 - set.qr_digits));
    }
    fit_free(&fit);
  }
  free(set.certified);
  problem_free(&set.problem);
}

TEST(norris) { expect_within_a_digit_of_qr("\nNorris"); }
TEST(pontius) { expect_within_a_digit_of_qr("\nPontius"); }
TEST(no_int_1) { expect_within_a_digit_of_qr("\nNoInt1"); }
TEST(no_int_2) { expect_within_a_digit_of_qr("\nNoInt2"); }
TEST(filip) { expect_within_a_digit_of_qr("\nFilip"); }
TEST(longley) { expect_within_a_digit_of_qr("\nLongley"); }
TEST(wampler_1) { expect_within_a_digit_of_qr("\nWampler1"); }
TEST(wampler_2) { expect_within_a_digit_of_qr("\nWampler2"); }
TEST(wampler_3) { expect_within_a_digit_of_qr("\nWampler3"); }
TEST(wampler_4) { expect_within_a_digit_of_qr("\nWampler4"); }
TEST(wampler_5) { expect_within_a_digit_of_qr("\nWampler5"); }

/* The size of a coefficient that moves the margins by 0.01. One that is smaller still is near 0 by
 * chance, and its digits count from there. */
static double slight_size(const Problem *problem, int j) {
  if (j == problem->cols) return 0.01;
  double *column = problem_column(problem, j);
  double low = INFINITY;
  double high = -INFINITY;
  for (int i = 0; i < problem->rows; ++i) {
    low = fmin(low, column[i]);
    high = fmax(high, column[i]);
  }
  free(column);
  return 0.01 / (high - low);
}

/* Of a multinomial model, only the differences between classes are determined. */
static double entry_of(const Problem *problem, const double *point, int k, int j) {
  const int outputs = problem_outputs(problem);
  const double *first = j < problem->cols ? &point[j] : &point[(int64_t)outputs * problem->cols];
  const int place = j < problem->cols ? k * problem->cols : k;
  return outputs > 1 ? first[place] - first[0] : first[0];
}

static void expect_eight_digits(const Problem *problem, const Fit *fit, const double *exact) {
  assert_status(fit->status, VRS_OK, &fit->error);
  for (int k = 0; k < problem_outputs(problem); ++k) {
    for (int j = 0; j <= problem->cols; ++j) {
      const double expected = entry_of(problem, exact, k, j);
      assert_near(entry_of(problem, fit->point, k, j), expected,
                  1e-8 * fmax(fabs(expected), slight_size(problem, j)));
    }
  }
}

static void expect_the_digits_of_the_oracle(unsigned traits, const char *shares) {
  for (int seed = 0; seed < 3 * LOSS_COUNT; ++seed) {
    Problem problem = awkward_problem(UNPENALISED | traits, seed);
    problem.dense = seed / LOSS_COUNT == 1;
    describe_awkward(&problem, UNPENALISED | traits, seed, "auto");
    double *exact = new_doubles(problem_point_size(&problem));
    oracle_solve(&problem, exact);
    Team *team = shares ? team_for(&problem, shares, NULL) : NULL;
    Fit fit = team ? *team_fit(team) : fit_by_default(&problem);
    expect_eight_digits(&problem, &fit, exact);
    team ? team_free(team) : fit_free(&fit);
    free(exact);
    problem_free(&problem);
  }
}

TEST(plain_tables) { expect_the_digits_of_the_oracle(0, NULL); }
TEST(columns_in_any_units) { expect_the_digits_of_the_oracle(SCALED | SHIFTED, NULL); }
TEST(weights_and_offsets) { expect_the_digits_of_the_oracle(WEIGHTED | ROW_OFFSETS, NULL); }
TEST(ids_dates_and_factors) { expect_the_digits_of_the_oracle(IDS | DAYS | DROPPED_LEVEL, NULL); }
TEST(sharded_tables) { expect_the_digits_of_the_oracle(SCALED | DROPPED_LEVEL, "201"); }

/* Enough rows that an engine may work from a sample of them, or in floats. */
TEST(long_tables) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = problem_random(loss, 3000, loss == MULTINOMIAL ? 8 : 24, 0.7, 1);
    problem.l2 = 0;
    double *exact = new_doubles(problem_point_size(&problem));
    oracle_solve(&problem, exact);
    Fit fit = fit_by_default(&problem);
    expect_eight_digits(&problem, &fit, exact);
    fit_free(&fit);
    free(exact);
    problem_free(&problem);
  }
}

/* With one two-level factor, the fitted means are the groups' own. */
TEST(two_groups_have_closed_forms) {
  const double x[] = {0, 0, 0, 0, 1, 1, 1, 1, 1};
  const double binary[] = {0, 1, 1, 1, 0, 0, 0, 1, 1};
  const double counts[] = {0, 1, 2, 2, 0, 0, 0, 1, 2};
  const struct {
    Loss loss;
    double point[6];
  } cases[] = {
      {LOGISTIC, {log(2.0 / 9), log(3)}}, {SQUARED_HINGE, {-0.7, 0.5}},
      {SQUARED, {-0.65, 1.25}},           {HUBER, {-5.0 / 6, 4.0 / 3}},
      {POISSON, {log(0.48), log(1.25)}},  {MULTINOMIAL, {0, -log(3), -log(6), 0, 0, log(2)}}};
  for (int c = 0; c < COUNT(cases); ++c) {
    const Loss loss = cases[c].loss;
    describe_case("%s", loss_name(loss));
    Problem problem = problem_from_dense(loss, 9, 1, x, loss < SQUARED ? binary : counts);
    problem.l2 = 0;
    Fit fit = fit_by_default(&problem);
    expect_eight_digits(&problem, &fit, cases[c].point);
    fit_free(&fit);
    problem_free(&problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(norris),
      cmocka_unit_test(pontius),
      cmocka_unit_test(no_int_1),
      cmocka_unit_test(no_int_2),
      cmocka_unit_test(filip),
      cmocka_unit_test(longley),
      cmocka_unit_test(wampler_1),
      cmocka_unit_test(wampler_2),
      cmocka_unit_test(wampler_3),
      cmocka_unit_test(wampler_4),
      cmocka_unit_test(wampler_5),
      cmocka_unit_test(plain_tables),
      cmocka_unit_test(columns_in_any_units),
      cmocka_unit_test(weights_and_offsets),
      cmocka_unit_test(ids_dates_and_factors),
      cmocka_unit_test(sharded_tables),
      cmocka_unit_test(long_tables),
      cmocka_unit_test(two_groups_have_closed_forms),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
