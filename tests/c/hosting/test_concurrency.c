/* Handles shared between the host's threads, and the library's own workers. Also run under
 * ThreadSanitizer. cmocka is not thread-safe, so only the main thread asserts. */
#define _GNU_SOURCE /* for sched_setaffinity */
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "support/fit.h"
#include "support/sum.h"

enum { HOST_THREADS = 8 };

/* Above the size at which the library starts workers. */
static Problem threaded_problem(Loss loss) { return problem_random(loss, 12000, 20, 1, 0); }

typedef struct {
  const vrs_data *data;
  const vrs_options *options;
  const vrs_model *shared_model;
  int64_t capacity;
  double *margins;
  vrs_status predicted;
  Fit fit;
} Job;

static void *run_job(void *user) {
  Job *job = user;
  job->fit.status =
      vrs_fit(job->data, job->options, &job->fit.model, &job->fit.report, &job->fit.error);
  job->predicted = vrs_predict(job->shared_model, job->data, VRS_PREDICT_MARGIN, job->margins,
                               job->capacity, NULL);
  return NULL;
}

/* The threads get a fresh handle, so that anything computed on first use is raced for. */
static void expect_serial_bits(const Problem *problem, vrs_options *const options[HOST_THREADS]) {
  Fit serial[HOST_THREADS];
  for (int t = 0; t < HOST_THREADS; ++t) {
    serial[t] = fit_with_options(problem, options[t]);
    assert_that(serial[t].status >= 0, "%s", serial[t].error.message);
  }
  vrs_data *data = problem_data(problem);
  const int64_t capacity = (int64_t)problem->rows * problem_outputs(problem);
  Job jobs[HOST_THREADS];
  pthread_t threads[HOST_THREADS];
  for (int t = 0; t < HOST_THREADS; ++t) {
    jobs[t] = (Job){data, options[t], serial[0].model, capacity, new_doubles(capacity), 0, {0}};
    assert_int_equal(pthread_create(&threads[t], NULL, run_job, &jobs[t]), 0);
  }
  for (int t = 0; t < HOST_THREADS; ++t) assert_int_equal(pthread_join(threads[t], NULL), 0);

  double *margins = new_doubles(capacity);
  assert_ok(vrs_predict(serial[0].model, data, VRS_PREDICT_MARGIN, margins, capacity, NULL));
  for (int t = 0; t < HOST_THREADS; ++t) {
    describe_case("thread %d", t);
    assert_status(jobs[t].fit.status, serial[t].status, &jobs[t].fit.error);
    jobs[t].fit.point = model_point(jobs[t].fit.model);
    jobs[t].fit.size = serial[t].size;
    assert_same_bits(&serial[t], &jobs[t].fit);
    assert_ok(jobs[t].predicted);
    assert_memory_equal(jobs[t].margins, margins, (size_t)capacity * sizeof(double));
    free(jobs[t].margins);
    fit_free(&jobs[t].fit);
    fit_free(&serial[t]);
  }
  free(margins);
  vrs_data_free(data);
}

static void expect_eight_methods(const Problem *problem, const char *settings) {
  const char *const methods[HOST_THREADS] = {"auto",   "bb_sarah",  "svrg", "adaptive_svrg",
                                             "newton", "newton_cg", "sdca", "coordinate"};
  vrs_options *options[HOST_THREADS];
  for (int t = 0; t < HOST_THREADS; ++t)
    options[t] = options_from("method=%s seed=%d %s", methods[t], t, settings);
  expect_serial_bits(problem, options);
  for (int t = 0; t < HOST_THREADS; ++t) vrs_options_free(options[t]);
}

TEST(eight_seeded_fits_on_one_data_handle) {
  Problem problem = problem_random(LOGISTIC, 500, 12, 0.6, 0);
  expect_eight_methods(&problem, "max_passes=200");
  problem_free(&problem);
}

TEST(eight_fits_with_workers_of_their_own) {
  Problem problem = threaded_problem(LOGISTIC);
  expect_eight_methods(&problem, "threads=2 max_passes=8");
  problem_free(&problem);
}

TEST(one_options_handle_with_a_warm_start) {
  Problem problem = problem_random(MULTINOMIAL, 300, 8, 0.6, 0);
  Fit start = fit_by_default(&problem);
  vrs_options *shared = options_from("loss=multinomial l1=0.01 standardize=true");
  assert_ok(vrs_options_set_start(shared, start.model, NULL));
  fit_free(&start);
  vrs_options *options[HOST_THREADS];
  for (int t = 0; t < HOST_THREADS; ++t) options[t] = shared;
  expect_serial_bits(&problem, options);
  vrs_options_free(shared);
  problem_free(&problem);
}

typedef struct {
  Problem problem;
  pthread_t caller;
  int calls;
  int strays; /* calls on another thread */
} Watch;

static int32_t watch_cancel(void *user) {
  Watch *watch = user;
  ++watch->calls;
  if (!pthread_equal(pthread_self(), watch->caller)) ++watch->strays;
  return 0;
}

static int32_t watch_progress(void *user, const vrs_record *record) {
  (void)record;
  return watch_cancel(user);
}

static int32_t watch_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                          const double *margins, double *values, double *first, double *second) {
  watch_cancel(user);
  return loss_of_rows(&((Watch *)user)->problem, count, rows, labels, margins, values, first,
                      second);
}

static vrs_options *watched_options(Watch *watch, const char *settings) {
  vrs_options *options = options_from("%s", settings);
  assert_ok(vrs_options_set_cancel(options, watch_cancel, watch, NULL));
  assert_ok(vrs_options_set_progress(options, watch_progress, watch, NULL));
  return options;
}

TEST(callbacks_of_a_fit_stay_on_the_calling_thread) {
  Watch watch = {threaded_problem(LOGISTIC), pthread_self(), 0, 0};
  vrs_options *options = watched_options(&watch, "threads=3");
  Fit builtin = fit_with_options(&watch.problem, options);
  assert_status(builtin.status, VRS_OK, &builtin.error);
  assert_in_range((int)report_real(builtin.report, "threads"), 2, 3);

  assert_ok(vrs_options_set_loss(options, watch_loss, &watch, VRS_LOSS_HAS_SECOND, NULL));
  Fit custom = fit_with_options(&watch.problem, options);
  assert_status(custom.status, VRS_OK, &custom.error);
  assert_relative(report_real(custom.report, "objective"), report_real(builtin.report, "objective"),
                  1e-8);
  assert_true(watch.calls > 0);
  assert_int_equal(watch.strays, 0);
  fit_free(&builtin);
  fit_free(&custom);
  vrs_options_free(options);
  problem_free(&watch.problem);
}

TEST(folds_on_threads_score_as_on_one_and_call_back_on_the_caller) {
  enum { LENGTH = 6 };
  Watch watch = {problem_random(LOGISTIC, 2000, 12, 1, 0), pthread_self(), 0, 0};
  vrs_data *data = problem_data(&watch.problem);
  double scores[2][LENGTH];
  for (int run = 0; run < 2; ++run) {
    vrs_options *options = watched_options(&watch, run == 0 ? "threads=1" : "threads=4");
    options_apply(options, "path_length=%d", LENGTH);
    vrs_path *path = NULL;
    vrs_error error;
    assert_status(vrs_cross_validate(data, options, NULL, 0, NULL, &path, &error), VRS_OK, &error);
    assert_ok(vrs_path_values(path, "cv_deviance", scores[run], LENGTH, NULL));
    vrs_path_free(path);
    vrs_options_free(options);
  }
  for (int i = 0; i < LENGTH; ++i) assert_relative(scores[1][i], scores[0][i], 1e-6);
  assert_true(watch.calls > 0);
  assert_int_equal(watch.strays, 0);
  vrs_data_free(data);
  problem_free(&watch.problem);
}

TEST(workers_of_the_other_engines) {
  Problem many_classes = threaded_problem(MULTINOMIAL);
  Problem wide = problem_random(LOGISTIC, 80, 3000, 1, 0);
  const Problem *problems[] = {&many_classes, &wide};
  for (int run = 0; run < 4; ++run) {
    describe_case("run %d", run);
    Fit first = fit_problem(problems[run / 2], "threads=3 l1=%g max_passes=15", run % 2 * 0.01);
    Fit second = fit_problem(problems[run / 2], "threads=3 l1=%g max_passes=15", run % 2 * 0.01);
    assert_same_bits(&first, &second);
    fit_free(&first);
    fit_free(&second);
  }
  problem_free(&many_classes);
  problem_free(&wide);
}

/* On one core the workers are late, and the calling thread does their parts. */
TEST(bits_do_not_depend_on_the_free_cores) {
  Problem problem = threaded_problem(LOGISTIC);
  Fit spread = fit_problem(&problem, "threads=3");
  cpu_set_t allowed;
  cpu_set_t one;
  assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
  Fit crowded = fit_problem(&problem, "threads=3");
  assert_int_equal(sched_setaffinity(0, sizeof allowed, &allowed), 0);

  assert_status(crowded.status, VRS_OK, &crowded.error);
  assert_in_range((int)report_real(crowded.report, "threads"), 2, 3);
  assert_same_bits(&spread, &crowded);
  fit_free(&spread);
  fit_free(&crowded);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(eight_seeded_fits_on_one_data_handle),
      cmocka_unit_test(eight_fits_with_workers_of_their_own),
      cmocka_unit_test(one_options_handle_with_a_warm_start),
      cmocka_unit_test(callbacks_of_a_fit_stay_on_the_calling_thread),
      cmocka_unit_test(folds_on_threads_score_as_on_one_and_call_back_on_the_caller),
      cmocka_unit_test(workers_of_the_other_engines),
      cmocka_unit_test(bits_do_not_depend_on_the_free_cores),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
