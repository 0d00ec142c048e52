/* Fails each allocation of inference, scores and class weights in turn, and cancels inference at
 * each poll. A call must fail cleanly or give its usual result, and leak nothing. */
#define _GNU_SOURCE /* for RTLD_NEXT */

#include <math.h>
#include <stdlib.h>

#include "peers/study.h"
#include "support/failing_heap.h"
#include "support/inference.h"
#include "support/study.h"

typedef struct {
  vrs_data *data;
  vrs_options *options;
  Fit fit;
  int32_t kind;
  int32_t *clusters;
  const char *measure;
} Inputs;

/* Leaves one number that stands for the result. */
typedef vrs_status (*Call)(const Inputs *in, double *result, vrs_error *error);

static Inputs inputs_for(vrs_data *data, const char *loss, int32_t *clusters) {
  Inputs in = {.data = data, .options = options_from("loss=%s l2=0", loss), .clusters = clusters};
  in.fit = fit_data(data, in.options);
  return in;
}

static Inputs study_inputs(const char *loss) {
  return inputs_for(study_data(loss, WEIGHTS), loss, study_integers(study_clusters));
}

static void inputs_free(Inputs *in) {
  fit_free(&in->fit);
  free(in->clusters);
  vrs_options_free(in->options);
  vrs_data_free(in->data);
}

static vrs_status call_infer(const Inputs *in, double *result, vrs_error *error) {
  static double covariance[160 * 160];
  vrs_inference *inference = NULL;
  const int32_t *clusters = in->kind == VRS_COVARIANCE_CLUSTERED ? in->clusters : NULL;
  const vrs_status status =
      vrs_infer(in->fit.model, in->data, in->options, in->kind, clusters, &inference, error);
  assert_true((inference == NULL) == (status < 0));
  if (status < 0) return status;
  vrs_error reading;
  const vrs_status read =
      vrs_inference_covariance(inference, covariance, COUNT(covariance), &reading);
  vrs_inference_free(inference);
  if (read < 0) *error = reading;
  *result = covariance[1];
  return read < 0 ? read : status;
}

static vrs_status call_score(const Inputs *in, double *result, vrs_error *error) {
  return vrs_score(in->fit.model, in->data, in->measure, result, error);
}

static int32_t ignore_progress(void *user, const vrs_record *record) { return user == record; }

static vrs_status call_weighted_folds(const Inputs *in, double *result, vrs_error *error) {
  vrs_path *path = NULL;
  vrs_status status =
      vrs_options_set_class_weights(in->options, (double[]){1}, (double[]){2}, 1, error);
  if (status == VRS_OK)
    status = vrs_cross_validate(in->data, in->options, (double[]){9}, 1, NULL, &path, error);
  double margins[STUDY_ROWS] = {0};
  if (status == VRS_OK) status = vrs_path_predictions(path, 0, margins, STUDY_ROWS, error);
  vrs_path_free(path);
  *result = margins[0];
  return status;
}

static void sweep_allocations(Call call, const Inputs *in) {
  double usual = NAN;
  vrs_error error;
  assert_status(call(in, &usual, &error), VRS_OK, &error);
  for (int persistent = 0; persistent < 2; ++persistent) {
    bool struck = true;
    for (int64_t failure = 0; struck; ++failure) {
      double result = NAN;
      const int64_t blocks_before = live_blocks;
      allocations = (Schedule){0, failure, persistent ? INT64_MAX : failure};
      const vrs_status status = call(in, &result, &error);
      struck = allocations.calls > failure;
      allocations.first_failure = INT64_MAX;
      if (status == VRS_OK) assert_near(result, usual, 0);
      if (status != VRS_OK) assert_status(status, struck ? VRS_ERROR_MEMORY : VRS_OK, &error);
#ifndef __SANITIZE_ADDRESS__ /* which has its own leak check, and allocates behind the count */
      assert_near((double)live_blocks, (double)blocks_before, 0);
#endif
      (void)blocks_before;
    }
  }
}

static int32_t count_down(void *user) { return --*(int *)user == 0; }

/* Polls follow the clock, so a later run may have fewer. It ends when a cancel comes too late. */
static void sweep_cancels(const Inputs *in) {
  int poll = 1;
  for (vrs_status status = VRS_STOPPED_CANCELLED; status != VRS_OK; ++poll) {
    int left = poll;
    assert_ok(vrs_options_set_cancel(in->options, count_down, &left, NULL));
    double result = 0;
    vrs_error error;
    status = call_infer(in, &result, &error);
    assert_status(status, left <= 0 ? VRS_STOPPED_CANCELLED : VRS_OK, &error);
    assert_true(!isnan(result) == (status == VRS_OK));
  }
  assert_true(poll > 2);
  assert_ok(vrs_options_set_cancel(in->options, NULL, NULL, NULL));
}

static void sweep_kinds(Inputs in, int32_t first_kind, const char *name) {
  for (in.kind = first_kind; in.kind <= VRS_COVARIANCE_CLUSTERED; ++in.kind) {
    describe_case("%s, kind %d", name, in.kind);
    sweep_allocations(call_infer, &in);
    sweep_cancels(&in);
  }
  inputs_free(&in);
}

TEST(inference) {
  sweep_kinds(study_inputs("gamma"), VRS_COVARIANCE_MODEL, "gamma");
  sweep_kinds(study_inputs("multinomial"), VRS_COVARIANCE_ROBUST, "multinomial");
  sweep_kinds(study_inputs("cox"), VRS_COVARIANCE_ROBUST, "cox");
  Problem problem = problem_with_factor(SQUARED, 400, 135);
  sweep_kinds(inputs_for(problem_data(&problem), "squared", clusters_in_runs(problem.rows, 2, 9)),
              VRS_COVARIANCE_ROBUST, "a factor");
  problem_free(&problem);
}

TEST(max_seconds_leaves_the_estimates) {
  Inputs in = study_inputs("poisson");
  options_apply(in.options, "max_seconds=1e-9");
  vrs_inference *inference = NULL;
  vrs_error error;
  assert_status(
      vrs_infer(in.fit.model, in.data, in.options, VRS_COVARIANCE_MODEL, NULL, &inference, &error),
      VRS_STOPPED_MAX_SECONDS, &error);
  assert_mentions(error.message, "max_seconds");
  double *estimates = inference_values(inference, "estimate");
  assert_memory_equal(estimates, in.fit.point, in.fit.size * sizeof(double));
  assert_true(isnan(inference_real(inference, "deviance")));
  free(estimates);
  vrs_inference_free(inference);
  inputs_free(&in);
}

TEST(scores_and_class_weights) {
  Inputs in = study_inputs("cox");
  in.measure = "concordance";
  sweep_allocations(call_score, &in);
  inputs_free(&in);
  in = study_inputs("logistic");
  in.measure = "auc";
  sweep_allocations(call_score, &in);
  vrs_options_free(in.options);
  in.options = options_from("class_weight=balanced folds=2 cv_measure=auc keep_predictions=true");
  assert_ok(vrs_options_set_progress(in.options, ignore_progress, NULL, NULL));
  sweep_allocations(call_weighted_folds, &in);
  inputs_free(&in);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(inference),
                                     cmocka_unit_test(max_seconds_leaves_the_estimates),
                                     cmocka_unit_test(scores_and_class_weights)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
