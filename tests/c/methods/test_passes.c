/* Each engine, and auto, converges within its ceiling of passes. A broken engine shows here even
 * where auto would fall back on another. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "expected_work.h"
#include "support/path.h"

static bool printing;

/* Each column is mixed with its neighbour, moved from 0 and given its own unit. */
static Problem raw_table(Loss loss) {
  Problem problem = problem_random(loss, 1000, 12, 1, 0);
  for (int e = problem.starts[problem.rows] - 1; e >= 0; --e) {
    const int j = problem.indices[e];
    const double neighbour = j > 0 ? problem.values[e - 1] : 0;
    problem.values[e] = (problem.values[e] + 0.9 * neighbour + j) * pow(3, j - 4);
  }
  return problem;
}

/* Reading takes longer than fitting, so neighbouring rows share a real set. */
static Problem loaded;
static const PassCeiling *loaded_for;

static int release_data(void **state) {
  (void)state;
  problem_free(&loaded);
  loaded_for = NULL;
  return 0;
}

static Problem load(const char *name, Loss loss) {
  if (strcmp(name, "made_tall") == 0) return problem_random(loss, 2000, 20, 1, 0);
  if (strcmp(name, "made_wide") == 0) return problem_random(loss, 40, 1000, 1, 0);
  if (strcmp(name, "made_sparse") == 0) return problem_random(loss, 1000, 1500, 0.01, 0);
  if (strcmp(name, "made_raw") == 0) return raw_table(loss);
  return problem_from_data_set(name);
}

static Problem problem_of(const PassCeiling *row) {
  if (!loaded_for || strcmp(loaded_for->data, row->data) != 0 || loaded_for->loss != row->loss) {
    release_data(NULL);
    loaded = load(row->data, row->loss);
    loaded_for = row;
  }
  Problem problem = loaded;
  problem.loss = row->loss;
  problem.l2 = row->l2_times_rows / problem.rows;
  problem.l1 = row->l1;
  return problem;
}

/* Returns the last fit. */
static Fit fit_path(const Problem *problem, const char *method, double *passes) {
  enum { LENGTH = 20 };
  vrs_data *data = problem_data(problem);
  vrs_options *options = options_from("loss=%s method=%s path_length=%d path_min_ratio=0.01",
                                      loss_name(problem->loss), method, LENGTH);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
  for (int k = 0; k < LENGTH; ++k) *passes += path_value(path, "passes", k);
  Fit last = {0};
  assert_ok(vrs_path_report(path, LENGTH - 1, &last.report, NULL));
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  return last;
}

static void print_row(const PassCeiling *row, const char *engines, double passes) {
  printf("    {\"%s\", ", row->data);
  for (const char *c = loss_name(row->loss); *c != '\0'; ++c) putchar(toupper(*c));
  printf(", %g, ", row->l2_times_rows);
  printf(row->l1 == PATH ? "PATH" : "%g", row->l1);
  printf(", \"%s\", \"%s\", %.0f},\n", row->method, engines, ceil(1.3 * passes));
}

static void keeps_below_its_ceiling(void **state) {
  const PassCeiling *row = *state;
  const Problem problem = problem_of(row);
  double passes = 0;
  Fit fit = row->l1 == PATH ? fit_path(&problem, row->method, &passes)
                            : fit_problem(&problem, "method=%s", row->method);
  assert_status(fit.status, VRS_OK, &fit.error);
  if (row->l1 != PATH) passes = report_real(fit.report, "passes");
  const char *engines = report_text(fit.report, "method");
  if (printing) print_row(row, engines, passes);
  assert_that(printing || (strcmp(engines, row->engines) == 0 && passes <= row->most_passes),
              "%s took %.1f passes; expected %s, within %d", engines, passes, row->engines,
              row->most_passes);
  fit_free(&fit);
}

/* An argument such as "auto made_*" picks rows by name. */
int main(int argc, char **argv) {
  printing = argc > 1 && strcmp(argv[1], "--print") == 0;
  if (argc > 1 && !printing) cmocka_set_test_filter(argv[1]);
  char names[COUNT(pass_ceilings)][96];
  struct CMUnitTest tests[COUNT(pass_ceilings)];
  for (int r = 0; r < COUNT(pass_ceilings); ++r) {
    const PassCeiling *row = &pass_ceilings[r];
    (void)snprintf(names[r], sizeof names[r], "%s %s %s l2=%g/rows l1=%g", row->method, row->data,
                   loss_name(row->loss), row->l2_times_rows, row->l1);
    tests[r] = (struct CMUnitTest){names[r], keeps_below_its_ceiling, NULL, NULL, (void *)row};
  }
  return cmocka_run_group_tests(tests, NULL, release_data);
}
