/* No long stretch of work goes without a poll for cancel and time. A stretch is measured in
 * processor time, against other work of the same process, so a slow or busy machine changes
 * nothing.
 */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "support/path.h"
#include "support/raw_columns.h"

typedef struct {
  clock_t last;
  double longest;
} Stretches;

static int32_t note_poll(void *user) {
  Stretches *stretches = user;
  const clock_t now = clock();
  stretches->longest = fmax(stretches->longest, (double)(now - stretches->last));
  stretches->last = now;
  return 0;
}

static double time_to_predict(const vrs_model *model, const vrs_data *data, int64_t size) {
  double *out = new_doubles(size);
  const clock_t start = clock();
  assert_ok(vrs_predict(model, data, VRS_PREDICT_RESPONSE, out, size, NULL));
  const double taken = (double)(clock() - start);
  free(out);
  return taken;
}

/* Balanced classes make the start optimal in the intercepts, whose proof costs classes^2 a row. */
TEST(thousands_of_classes_keep_to_max_seconds) {
  enum { ROWS = 4000, CLASSES = 2000 };
  Problem problem = problem_random(SQUARED, ROWS, 2, 1, 0);
  for (int i = 0; i < ROWS; ++i) problem.labels[i] = i % CLASSES;
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("loss=multinomial max_seconds=0.01");
  const clock_t start = clock();
  Fit fit = fit_data(data, options);
  const double taken = (double)(clock() - start);
  assert_status(fit.status, VRS_STOPPED_MAX_SECONDS, &fit.error);
  const double passes = taken / time_to_predict(fit.model, data, (int64_t)ROWS * CLASSES);
  assert_that(passes < 15, "the fit took as long as %.0f predictions", passes);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

/* Frees the problem. A few passes may go unpolled, and so may what is too short to notice. */
static void expect_polled_throughout(Problem *problem, const char *settings) {
  vrs_data *data = problem_data(problem);
  vrs_options *options = problem_options(problem);
  options_apply(options, "%s", settings);
  const clock_t start = clock();
  Stretches stretches = {.last = start};
  assert_ok(vrs_options_set_cancel(options, note_poll, &stretches, NULL));
  Fit fit = fit_data(data, options);
  note_poll(&stretches);
  assert_that(fit.status >= 0, "%s", fit.error.message);
  const double whole = (double)(stretches.last - start);
  const double pass = time_to_predict(fit.model, data, problem->rows);
  assert_that(stretches.longest <= fmax(fmax(whole / 2, 30 * pass), 0.05 * CLOCKS_PER_SEC),
              "%s: %.0f%% of the fit went without a poll", settings,
              100 * stretches.longest / whole);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(problem);
}

TEST(the_search_for_aliased_columns) {
  Problem problem = problem_random(SQUARED, 900, 600, 0.2, 0);
  append_copy(&problem, 0);
  problem.l2 = 0;
  expect_polled_throughout(&problem, "max_passes=100");
}

TEST(the_search_for_a_separation) {
  Problem problem = problem_random(LOGISTIC, 1500, 200, 0.2, 0);
  append_level(&problem, 0, 1);
  problem.l2 = 0;
  expect_polled_throughout(&problem, "max_passes=100");
}

/* AddressSanitizer cannot follow a change of stack. */
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#include <ucontext.h>

/* A task of a runtime such as Julia's: it yields in a callback, and goes on on another thread. */
static struct {
  ucontext_t own;
  ucontext_t scheduler;
  vrs_data *data;
  vrs_options *options;
  bool cross_validate;
  int polls_before_moving;
  int polls_after_moving;
  bool moved;
  vrs_status status;
} task;

static int32_t move_then_cancel(void *user) {
  (void)user;
  if (task.moved) return ++task.polls_after_moving == 3;
  if (task.polls_before_moving-- == 0) swapcontext(&task.own, &task.scheduler);
  return 0;
}

static void run_task(void) {
  vrs_path *path = NULL;
  task.status = task.cross_validate
                    ? vrs_cross_validate(task.data, task.options, NULL, 0, NULL, &path, NULL)
                    : vrs_fit_path(task.data, task.options, NULL, 0, &path, NULL);
  vrs_path_free(path);
}

static void *resume_task(void *unused) {
  task.moved = true;
  swapcontext(&task.scheduler, &task.own);
  return unused;
}

static void expect_cancel_after_a_move(bool cross_validate) {
  enum { STACK_BYTES = 4 << 20 };
  Problem problem = problem_random(LOGISTIC, 60, 6, 0.7, 0);
  task.data = problem_data(&problem);
  task.options = options_from(" ");
  task.cross_validate = cross_validate;
  task.polls_before_moving = 2;
  task.polls_after_moving = 0;
  task.moved = false;
  assert_ok(vrs_options_set_cancel(task.options, move_then_cancel, NULL, NULL));
  void *stack = allocate(STACK_BYTES, 1);
  assert_int_equal(getcontext(&task.own), 0);
  task.own.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_BYTES};
  task.own.uc_link = &task.scheduler;
  makecontext(&task.own, run_task, 0);
  assert_int_equal(swapcontext(&task.scheduler, &task.own), 0);
  assert_int_equal(task.polls_before_moving, -1);

  pthread_t thread;
  assert_int_equal(pthread_create(&thread, NULL, resume_task, NULL), 0);
  assert_int_equal(pthread_join(thread, NULL), 0);
  assert_status(task.status, VRS_STOPPED_CANCELLED, NULL);
  assert_int_equal(task.polls_after_moving, 3);
  free(stack);
  vrs_options_free(task.options);
  vrs_data_free(task.data);
  problem_free(&problem);
}
#else
static void expect_cancel_after_a_move(bool cross_validate) {
  (void)cross_validate;
  skip();
}
#endif

TEST(a_path_that_moves_to_another_thread) { expect_cancel_after_a_move(false); }
TEST(cross_validation_that_moves_to_another_thread) { expect_cancel_after_a_move(true); }

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(thousands_of_classes_keep_to_max_seconds),
      cmocka_unit_test(the_search_for_aliased_columns),
      cmocka_unit_test(the_search_for_a_separation),
      cmocka_unit_test(a_path_that_moves_to_another_thread),
      cmocka_unit_test(cross_validation_that_moves_to_another_thread),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
