#include "path.h"

#include <stdio.h>
#include <stdlib.h>

int path_int(const vrs_path *path, const char *name) {
  int64_t value = 0;
  assert_ok(vrs_path_get_int(path, name, &value, NULL));
  return (int)value;
}

double path_value(const vrs_path *path, const char *name, int index) {
  const int length = path_int(path, "length");
  assert_that(index >= 0 && index < length, "index %d is off a path of %d", index, length);
  double *values = new_doubles(length);
  assert_ok(vrs_path_values(path, name, values, length, NULL));
  const double value = values[index];
  free(values);
  return value;
}

double *path_point(const vrs_path *path, int index) {
  vrs_model *model = NULL;
  assert_ok(vrs_path_model(path, index, &model, NULL));
  double *point = model_point(model);
  vrs_model_free(model);
  return point;
}

Fit path_fit(const vrs_path *path, int index) {
  Fit fit = {0};
  assert_ok(vrs_path_model(path, index, &fit.model, NULL));
  assert_ok(vrs_path_report(path, index, &fit.report, NULL));
  fit.point = model_point(fit.model);
  fit.status = (vrs_status)report_real(fit.report, "status");
  if (fit.status != VRS_OK) {
    (void)snprintf(fit.error.message, sizeof fit.error.message, "%s",
                   report_text(fit.report, "message"));
  }
  return fit;
}

void assert_scores_of_peer(const vrs_path *path, const char *measure, const double *peer) {
  const int length = path_int(path, "length");
  char mean[32];
  char standard_error[32];
  (void)snprintf(mean, sizeof mean, "cv_%s", measure);
  (void)snprintf(standard_error, sizeof standard_error, "cv_%s_se", measure);
  const double *peer_errors = peer + length;
  const double *peer_choices = peer_errors + length;
  for (int k = 0; k < length; ++k) {
    assert_near(path_value(path, mean, k), peer[k], 1e-5);
    assert_near(path_value(path, standard_error, k), peer_errors[k], 1e-5);
  }
  assert_near(path_int(path, "best_index"), peer_choices[0], 0);
  assert_near(path_int(path, "one_se_index"), peer_choices[1], 0);
}
