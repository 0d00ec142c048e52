/* Watches a fit through the progress callback, and stops it through the cancel callback. */
#include <stdio.h>
#include <vrsolver.h>

/* A real program would set this flag from its stop button, through an atomic. */
typedef struct {
  int stop_requested;
} Window;

static int32_t show(void *user, const vrs_record *record) {
  Window *window = user;
  printf("snapshot %d: objective %.4f\n", (int)record->snapshot, record->objective);
  window->stop_requested = 1;
  return 0;
}

static int32_t should_stop(void *user) { return ((const Window *)user)->stop_requested; }

int main(void) {
  const double x[] = {2, 1, 1, 0, 0, 3, 1, 2};
  const double y[] = {1, 1, 0, 0};
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_ROW_MAJOR,
                             .value_type = VRS_TYPE_FLOAT64,
                             .rows = 4,
                             .cols = 2,
                             .values = x};
  Window window = {0};
  vrs_data *data = NULL;
  vrs_options *options = NULL;
  vrs_model *model = NULL;
  vrs_error error;

  vrs_status status = vrs_data_from_matrix(&matrix, y, &data, &error);
  if (status == VRS_OK) status = vrs_options_create(&options, &error);
  if (status == VRS_OK) status = vrs_options_set_progress(options, show, &window, &error);
  if (status == VRS_OK) status = vrs_options_set_cancel(options, should_stop, &window, &error);
  if (status == VRS_OK) status = vrs_fit(data, options, &model, NULL, &error);

  /* A positive status is an early stop, which still returns the best model found. */
  if (status >= 0) printf("%s, %s a model\n", vrs_status_name(status), model ? "with" : "without");
  if (status < 0) fprintf(stderr, "%s\n", error.message);

  vrs_model_free(model);
  vrs_options_free(options);
  vrs_data_free(data);
  return status < 0;
}
