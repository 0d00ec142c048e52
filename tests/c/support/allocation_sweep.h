/* Repeats a call, failing each of its allocations or thread starts in turn. */
#ifndef VRS_TESTS_ALLOCATION_SWEEP_H
#define VRS_TESTS_ALLOCATION_SWEEP_H

#include "failing_heap.h"
#include "fit.h"

enum { CAPACITY = 1024 };

/* What the calls read, made before any failure is arranged. */
typedef struct {
  Problem problem;
  vrs_data *data;
  vrs_options *options;
  Fit fit;
  vrs_path *path;
  char bytes[CAPACITY];
  int64_t byte_count;
  char file[64];
} Inputs;

/* What the calls write. */
typedef struct {
  vrs_data *data;
  vrs_options *options;
  vrs_model *model;
  vrs_report *report;
  vrs_path *path;
  double numbers[CAPACITY];
  vrs_error error;
} Outputs;

typedef vrs_status (*Call)(Inputs *in, Outputs *out);

static Inputs inputs_for(Problem problem, const char *settings) {
  Inputs in = {
      .problem = problem, .data = problem_data(&problem), .options = options_from("%s", settings)};
  in.fit = fit_by_default(&problem);
  assert_ok(vrs_model_serialize(in.fit.model, in.bytes, CAPACITY, &in.byte_count, NULL));
  return in;
}

static Inputs small_inputs(Loss loss, const char *settings) {
  return inputs_for(problem_random(loss, 24, 4, 0.7, 0), settings);
}

static void inputs_free(Inputs *in) {
  vrs_data_free(in->data);
  vrs_options_free(in->options);
  vrs_path_free(in->path);
  fit_free(&in->fit);
  problem_free(&in->problem);
}

/* Releases the handles, keeping the numbers that identify the result. */
static void digest(Outputs *out) {
  if (out->model) assert_ok(vrs_model_coefficients(out->model, out->numbers, CAPACITY, NULL));
  if (out->path) assert_ok(vrs_path_values(out->path, "objective", out->numbers, CAPACITY, NULL));
  if (out->data) assert_ok(vrs_data_labels(out->data, out->numbers, CAPACITY, NULL));
  vrs_data_free(out->data);
  vrs_options_free(out->options);
  vrs_model_free(out->model);
  vrs_report_free(out->report);
  vrs_path_free(out->path);
}

static void expect_clean_failure(vrs_status status, const Outputs *out, const Schedule *schedule) {
  /* Starting a thread allocates too. */
  if (status != VRS_ERROR_THREAD) {
    assert_status(status, schedule == &allocations ? VRS_ERROR_MEMORY : VRS_ERROR_THREAD,
                  &out->error);
  }
  assert_mentions(out->error.message, status == VRS_ERROR_THREAD ? "thread" : "memory");
  assert_true(!out->data && !out->options && !out->model && !out->report && !out->path);
}

/* Returns how many of the schedule's calls an undisturbed run makes, rounded up to a step. */
static int64_t sweep_schedule(Schedule *schedule, const char *name, Call call, Inputs *in) {
  Outputs usual = {0};
  const vrs_status usual_status = call(in, &usual);
  digest(&usual);
  int64_t failure = 0;
  for (int persistent = 0; persistent < 2; ++persistent) {
    bool struck = true;
    for (failure = 0; struck; failure += sweep_step()) {
      describe_case("%s, failure %d, persistent %d", name, (int)failure, persistent);
      Outputs out = {0};
      const int64_t blocks_before = live_blocks;
      *schedule = (Schedule){0, failure, persistent ? INT64_MAX : failure};
      const vrs_status status = call(in, &out);
      struck = schedule->calls > failure;
      schedule->first_failure = INT64_MAX;

      if (struck && status != usual_status) expect_clean_failure(status, &out, schedule);
      digest(&out);
      if (!struck || status == usual_status) {
        assert_status(status, usual_status, &out.error);
        for (int i = 0; i < CAPACITY; ++i) assert_near(out.numbers[i], usual.numbers[i], 0);
      }
#ifndef __SANITIZE_ADDRESS__ /* which has its own leak check, and allocates behind the count */
      assert_near((double)live_blocks, (double)blocks_before, 0);
#endif
      (void)blocks_before;
    }
  }
  return failure - sweep_step();
}

#define sweep(call, in) sweep_schedule(&allocations, #call, call, in)

#define CALL(name) static vrs_status name(__attribute__((unused)) Inputs *in, Outputs *out)

#endif
