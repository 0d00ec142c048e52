/* no_minimum is reported exactly when there is none. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers/separation.h"
#include "support/oracle.h"
#include "support/raw_columns.h"
#include "support/team.h"

/* Each word is a row: the label, then a digit a column. */
static Problem table(Loss loss, const char *words) {
  const int width = (int)strcspn(words, " ") + 1;
  const int rows = ((int)strlen(words) + 1) / width;
  const int cols = width - 2;
  double *x = new_doubles((int64_t)rows * cols);
  double *labels = new_doubles(rows);
  for (int i = 0; i < rows; ++i, words += width) {
    labels[i] = words[0] - '0';
    for (int j = 0; j < cols; ++j) x[i * cols + j] = words[j + 1] - '0';
  }
  Problem problem = problem_from_dense(loss, rows, cols, x, labels);
  problem.l2 = 0;
  free(x);
  free(labels);
  return problem;
}

static void expect_verdict_of(const Problem *problem, const Fit *fit, bool has_minimum) {
  if (has_minimum) {
    assert_status(fit->status, VRS_OK, &fit->error);
    assert_solved(problem, fit, oracle_optimum(problem));
    return;
  }
  assert_status(fit->status, VRS_STOPPED_NO_MINIMUM, &fit->error);
  assert_mentions(fit->error.message, "separable");
  const double objective = problem_objective(problem, fit->point);
  assert_near(report_real(fit->report, "objective"), objective, 1e-11 * objective + 1e-24);
}

static void expect_verdict(const Problem *problem, bool has_minimum) {
  Fit fit = fit_by_default(problem);
  expect_verdict_of(problem, &fit, has_minimum);
  fit_free(&fit);
}

static void expect_sharded_verdict(const Problem *problem, bool has_minimum) {
  Team *team = team_for(problem, "2011", NULL);
  expect_verdict_of(problem, team_fit(team), has_minimum);
  team_free(team);
}

/* Sparse, dense, sharded, and beside a constant and a copy. Frees the problem. */
static void expect_verdict_in_every_form(Problem problem, bool has_minimum) {
  expect_verdict(&problem, has_minimum);
  problem.dense = true;
  expect_verdict(&problem, has_minimum);
  expect_sharded_verdict(&problem, has_minimum);
  if (problem.intercept && !problem.factors) {
    append_value(&problem, 3);
    append_copy(&problem, 0);
    expect_verdict(&problem, has_minimum);
  }
  problem_free(&problem);
}

static void expect_none(Loss loss, const char *words) {
  describe_case("%s: %s", loss_name(loss), words);
  expect_verdict_in_every_form(table(loss, words), false);
}

static void expect_one(Loss loss, const char *words) {
  describe_case("%s: %s", loss_name(loss), words);
  expect_verdict_in_every_form(table(loss, words), true);
}

TEST(by_one_column) {
  expect_none(LOGISTIC, "01 02 03 14 15 16");
  expect_none(LOGISTIC, "01 02 03 13 15 16");    /* a tie on the boundary */
  expect_none(LOGISTIC, "00 10 00 10 10 00 11"); /* a level of one row */
  expect_one(LOGISTIC, "01 02 04 13 15 16");
}

TEST(by_a_combination) {
  expect_none(LOGISTIC, "012 045 078 121 154 187");
  expect_none(LOGISTIC, "012 078 121 187 033 133 066 166");
  expect_one(LOGISTIC, "012 078 121 187 033 133 066 166 145");
}

TEST(by_the_level_that_has_no_column) {
  expect_none(LOGISTIC, "100 100 010 110 010 001 101 101");
  expect_none(POISSON, "000 000 210 010 101 301");
  expect_one(LOGISTIC, "100 000 010 110 010 001 101 101");
}

TEST(multinomial_levels_that_miss_classes) {
  expect_none(MULTINOMIAL, "00 10 20 30 00 10 20 30 01 11 01 11");
  expect_none(MULTINOMIAL, "00 10 20 30 01 11 21");
  expect_none(MULTINOMIAL, "01 12 03 14 27 28");   /* one class stands apart */
  expect_one(MULTINOMIAL, "01 12 03 14 25 16 27"); /* classes 0 and 2 meet only through class 1 */
}

/* The last column is 1 only outside class 3. The order of the rows decides how sums are rounded. */
TEST(a_separated_class_does_not_follow_the_rounding_of_the_others) {
  enum { kRows = 16, kWord = 5 };
  char words[] = "1841 2281 3610 0921 1831 1741 2850 2340 3360 0031 2620 0800 1401 3800 0801 3780";
  Random random = random_from(1);
  for (int order = 0; order < 200; ++order) {
    const int other = random_below(&random, kRows) * kWord;
    for (int k = 0; k < kWord - 1; ++k) {
      const char letter = words[k];
      words[k] = words[other + k];
      words[other + k] = letter;
    }
    describe_case("%s", words);
    Problem problem = table(MULTINOMIAL, words);
    problem.dense = order % 2;
    Fit fit = fit_by_default(&problem);
    expect_verdict_of(&problem, &fit, false);
    for (int j = 0; j < (problem.cols + 1) * problem_outputs(&problem); ++j) {
      assert_true(fabs(fit.point[j]) < 1e5);
    }
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(poisson_cells_of_zeros) {
  expect_none(POISSON, "20 00 30 01 01");
  expect_none(POISSON, "01 02 03 44 24"); /* all counts lie at one end */
  expect_one(POISSON, "01 02 43 04 05");
  expect_one(POISSON, "000 310 201 011"); /* empty cells, but no empty level */
}

TEST(only_labels_at_the_edge_of_their_domain_separate) {
  for (Loss loss = TWEEDIE; loss <= NEGATIVE_BINOMIAL; ++loss) {
    expect_none(loss, "20 00 30 01 01");
    expect_none(loss, "000 000 210 010 101 301");
    expect_one(loss, "01 02 43 04 05");
  }
  Problem problem = table(TWEEDIE, "000 000 210 010 101 301");
  problem.tweedie_power = 1.999; /* a zero's loss falls very slowly */
  expect_verdict_in_every_form(problem, false);
  expect_one(GAMMA, "11 12 13 94 94");

  /* In ninths. */
  const char *const shares[] = {"01 02 43 94 95", "01 12 83 94", "11 12 83 84", "90 40 91 91"};
  for (int k = 0; k < COUNT(shares); ++k) {
    describe_case("binomial: %s", shares[k]);
    problem = table(BINOMIAL, shares[k]);
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] /= 9;
    expect_verdict_in_every_form(problem, k == 1 || k == 2);
  }
}

TEST(without_an_intercept_the_boundary_passes_through_zero) {
  const char *const tables[] = {"01 02 13 14", "00 10 13 14"};
  for (int t = 0; t < 2; ++t) {
    Problem problem = table(LOGISTIC, tables[t]);
    problem.intercept = false;
    expect_verdict_in_every_form(problem, t == 0);
  }
}

TEST(a_hair_decides) {
  const double sizes[] = {1e-3, 1e-6, -1e-3, -1e-6, 0};
  for (int run = 0; run < 2 * COUNT(sizes); ++run) {
    const double overlap = sizes[run / 2];
    describe_case("an overlap of %g, run %d", overlap, run);
    const double x[] = {1, 2, 3, 4 + overlap, 4, 5, 6, 7};
    const double labels[] = {0, 0, 0, 0, 1, 1, 1, 1};
    Problem problem = problem_from_dense(run % 2 ? MULTINOMIAL : LOGISTIC, 8, 1, x, labels);
    problem.l2 = 0;
    expect_verdict_in_every_form(problem, overlap > 0);
  }
}

/* Its row is fitted with a probability of 1 in doubles, as in separated data. */
TEST(a_huge_outlier_is_no_separation) {
  const Loss losses[] = {LOGISTIC, MULTINOMIAL, POISSON};
  for (int run = 0; run < 3 * COUNT(losses); ++run) {
    const Loss loss = losses[run / 3];
    Problem problem =
        table(loss, loss == POISSON ? "31 22 33 14 15 06 09" : "01 02 13 04 15 16 19");
    problem.values[6] = pow(1e3, 1 + run % 3);
    describe_case("%s, an entry of %g", loss_name(loss), problem.values[6]);
    expect_verdict_in_every_form(problem, true);
  }
}

TEST(one_row_among_many_decides) {
  for (int crossing = 0; crossing < 2; ++crossing) {
    describe_case("%d rows cross", crossing);
    Problem problem = problem_random(LOGISTIC, 500, 4, 1, 0);
    problem.l2 = 0;
    for (int64_t i = 0; i < problem.rows; ++i) {
      problem.labels[i] = problem.values[4 * i] + problem.values[4 * i + 1] > 0;
    }
    memcpy(problem.values, (double[]){0.4, 0.4, 0.1, 0.1}, 4 * sizeof(double));
    problem.labels[0] = !crossing;
    expect_verdict_in_every_form(problem, crossing);
  }
}

TEST(one_rare_level_among_many_rows) {
  const Loss losses[] = {LOGISTIC, POISSON, MULTINOMIAL};
  for (int run = 0; run < 2 * COUNT(losses); ++run) {
    Problem problem = problem_random(losses[run / 2], 2000, 6, 0.5, run);
    describe_case("%s, run %d", loss_name(problem.loss), run);
    problem.l2 = 0;
    for (int i = 0; i < 3; ++i) problem.labels[i] = problem.loss == LOGISTIC ? i > 0 : i;
    append_level(&problem, 0, run % 2 ? 3 : 1);
    expect_verdict_in_every_form(problem, run % 2);
  }
}

TEST(a_row_counts_if_it_has_any_weight) {
  const double weights[] = {0, 1e-6, 1};
  for (int run = 0; run < 2 * COUNT(weights); ++run) {
    const double weight = weights[run / 2];
    describe_case("a weight of %g, run %d", weight, run);
    Problem problem =
        run % 2 ? table(POISSON, "20 00 30 01 01 11") : table(LOGISTIC, "01 02 03 14 15 11");
    problem.weights = copy_doubles((double[]){1, 2, 1, 2, 1, weight}, 6);
    expect_verdict_in_every_form(problem, weight > 0);
  }
}

TEST(only_free_columns_can_separate) {
  const double factors[][3] = {{0, 0, 1}, {0, 1, 0}, {1, 0, 0}, {1, 1, 1}};
  for (int run = 0; run < 2 * COUNT(factors); ++run) {
    describe_case("factors %d, lasso %d", run / 2, run % 2);
    Problem problem = table(LOGISTIC, "0121 0450 0781 1210 1541 1871 0450 1540");
    *(run % 2 ? &problem.l1 : &problem.l2) = 1e-3;
    problem.factors = copy_doubles(factors[run / 2], 3);
    expect_verdict_in_every_form(problem, run >= 2);
  }
}

TEST(the_squared_hinge_always_has_a_minimum) {
  expect_one(SQUARED_HINGE, "01 02 03 14 15 16");
  expect_one(SQUARED_HINGE, "01 02 03 13 15 16");
  expect_one(SQUARED_HINGE, "100 100 010 110 010 001 101 101");
}

/* Each of the rest changes the tables that a linear programme judged, but not its verdicts. */
static void expect_the_recorded_verdicts(void (*change)(Problem *, Random *), bool sharded) {
  for (int t = 0; t < COUNT(judged); ++t) {
    describe_case("table %d, %s: %s", t, loss_name(judged[t].loss), judged[t].rows);
    Problem problem = table(judged[t].loss, judged[t].rows);
    Random random = random_from(t);
    problem.dense = t % 2;
    if (change) change(&problem, &random);
    (sharded ? expect_sharded_verdict : expect_verdict)(&problem, judged[t].has_minimum);
    problem_free(&problem);
  }
}

static void add_aliased_columns(Problem *problem, Random *random) {
  append_copy(problem, random_below(random, problem->cols));
  append_constant(problem, random);
}

static void change_units(Problem *problem, Random *random) {
  double *x = problem_dense(problem);
  for (int j = 0; j < problem->cols; ++j) {
    const double origin = random_below(random, 3) * 1000;
    const double unit = ldexp(1, random_below(random, 41) - 20);
    for (int e = j; e < problem->rows * problem->cols; e += problem->cols) {
      x[e] = (origin + x[e]) * unit;
    }
  }
  Problem changed =
      problem_from_dense(problem->loss, problem->rows, problem->cols, x, problem->labels);
  changed.l2 = 0;
  changed.dense = problem->dense;
  problem_free(problem);
  *problem = changed;
  free(x);
}

static void add_penalised_columns(Problem *problem, Random *random) {
  const int free_columns = problem->cols;
  append_dates(problem, 0, 10, random);
  append_level(problem, 0, 1);
  problem->factors = new_doubles(problem->cols);
  for (int j = free_columns; j < problem->cols; ++j) problem->factors[j] = 1;
  *(random_below(random, 2) ? &problem->l1 : &problem->l2) = 0.01;
}

static void add_weights_and_offsets(Problem *problem, Random *random) {
  const int margins = problem->rows * problem_outputs(problem);
  problem->weights = new_doubles(problem->rows);
  problem->offsets = new_doubles(margins);
  for (int i = 0; i < problem->rows; ++i) problem->weights[i] = random_log_uniform(random, 0.1, 10);
  for (int i = 0; i < margins; ++i) problem->offsets[i] = random_normal(random);
}

TEST(judged_tables) { expect_the_recorded_verdicts(NULL, false); }
TEST(judged_tables_sharded) { expect_the_recorded_verdicts(NULL, true); }
TEST(judged_tables_with_aliases) { expect_the_recorded_verdicts(add_aliased_columns, false); }
TEST(judged_tables_in_other_units) { expect_the_recorded_verdicts(change_units, false); }
TEST(judged_tables_partly_penalised) { expect_the_recorded_verdicts(add_penalised_columns, false); }
TEST(judged_tables_weighted) { expect_the_recorded_verdicts(add_weights_and_offsets, false); }

TEST(no_method_by_name_gives_a_wrong_verdict) {
  for (int t = 0; t < COUNT(judged); t += 4) {
    Problem problem = table(judged[t].loss, judged[t].rows);
    for (int m = 1; m < METHOD_COUNT; ++m) {
      describe_case("%s, table %d: %s", method_names[m], t, judged[t].rows);
      Fit fit = fit_problem(&problem, "method=%s max_passes=300", method_names[m]);
      if (fit.status == VRS_OK || fit.status == VRS_STOPPED_NO_MINIMUM) {
        expect_verdict_of(&problem, &fit, judged[t].has_minimum);
      }
      fit_free(&fit);
    }
    problem_free(&problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(by_one_column),
      cmocka_unit_test(by_a_combination),
      cmocka_unit_test(by_the_level_that_has_no_column),
      cmocka_unit_test(multinomial_levels_that_miss_classes),
      cmocka_unit_test(a_separated_class_does_not_follow_the_rounding_of_the_others),
      cmocka_unit_test(poisson_cells_of_zeros),
      cmocka_unit_test(only_labels_at_the_edge_of_their_domain_separate),
      cmocka_unit_test(without_an_intercept_the_boundary_passes_through_zero),
      cmocka_unit_test(a_hair_decides),
      cmocka_unit_test(a_huge_outlier_is_no_separation),
      cmocka_unit_test(one_row_among_many_decides),
      cmocka_unit_test(one_rare_level_among_many_rows),
      cmocka_unit_test(a_row_counts_if_it_has_any_weight),
      cmocka_unit_test(only_free_columns_can_separate),
      cmocka_unit_test(the_squared_hinge_always_has_a_minimum),
      cmocka_unit_test(judged_tables),
      cmocka_unit_test(judged_tables_sharded),
      cmocka_unit_test(judged_tables_with_aliases),
      cmocka_unit_test(judged_tables_in_other_units),
      cmocka_unit_test(judged_tables_partly_penalised),
      cmocka_unit_test(judged_tables_weighted),
      cmocka_unit_test(no_method_by_name_gives_a_wrong_verdict),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
