#include "study.h"

#include <stdlib.h>
#include <string.h>

#include "peers/study.h"

static const double *labels_for(const char *loss) {
  const struct {
    const char *loss;
    const double *labels;
  } outcomes[] = {{"logistic", study_binary},          {"squared_hinge", study_binary},
                  {"multinomial", study_classes},      {"poisson", study_counts},
                  {"negative_binomial", study_counts}, {"gamma", study_amounts},
                  {"tweedie", study_claims},           {"cox", study_times}};
  for (int k = 0; k < COUNT(outcomes); ++k) {
    if (strcmp(loss, outcomes[k].loss) == 0) return outcomes[k].labels;
  }
  return study_real;
}

int32_t *study_integers(const double *column) {
  int32_t *integers = allocate(STUDY_ROWS, sizeof *integers);
  for (int i = 0; i < STUDY_ROWS; ++i) integers[i] = (int32_t)column[i];
  return integers;
}

vrs_data *study_data_with(const char *loss, int extras, const double *x, int cols) {
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_ROW_MAJOR,
                             .value_type = VRS_TYPE_FLOAT64,
                             .flags = VRS_MATRIX_COPY,
                             .rows = STUDY_ROWS,
                             .cols = cols,
                             .values = x};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_matrix(&matrix, labels_for(loss), &data, NULL));
  if (extras & WEIGHTS) assert_ok(vrs_data_set_weights(data, study_weights, STUDY_ROWS, NULL));
  if (extras & OFFSETS) assert_ok(vrs_data_set_offsets(data, study_offsets, STUDY_ROWS, NULL));
  if (strcmp(loss, "cox") == 0)
    assert_ok(vrs_data_set_events(data, study_events, STUDY_ROWS, NULL));
  if (extras & STRATA) {
    int32_t *strata = study_integers(study_strata);
    assert_ok(vrs_data_set_strata(data, strata, STUDY_ROWS, NULL));
    free(strata);
  }
  if (strcmp(loss, "binomial") == 0) {
    double failures[STUDY_ROWS];
    for (int i = 0; i < STUDY_ROWS; ++i) failures[i] = study_trials[i] - study_successes[i];
    assert_ok(vrs_data_set_counts(data, study_successes, failures, STUDY_ROWS, NULL));
  }
  return data;
}

vrs_data *study_data(const char *loss, int extras) {
  return study_data_with(loss, extras, study_x, STUDY_COLS);
}
