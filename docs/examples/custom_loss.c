/* A linear model with a loss of your own: log cosh, which an outlier barely moves. */
#include <math.h>
#include <stdio.h>
#include <vrsolver.h>

static int32_t log_cosh(void *user, int64_t count, const int64_t *rows, const double *labels,
                        const double *margins, double *values, double *first, double *second) {
  (void)user;
  (void)rows;
  for (int64_t k = 0; k < count; ++k) {
    const double residual = margins[k] - labels[k];
    values[k] = fabs(residual) + log1p(exp(-2 * fabs(residual))) - log(2);
    first[k] = tanh(residual);
    if (second) second[k] = 1 - first[k] * first[k];
  }
  return 0;
}

int main(void) {
  const double x[] = {1, 2, 3, 4, 5, 6, 7};
  const double y[] = {3.1, 4.9, 7, 60, 11.1, 12.9, 15};
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_ROW_MAJOR,
                             .value_type = VRS_TYPE_FLOAT64,
                             .rows = 7,
                             .cols = 1,
                             .values = x};
  const int32_t flags = VRS_LOSS_HAS_SECOND;
  vrs_data *data = NULL;
  vrs_options *options = NULL;
  vrs_model *model = NULL;
  vrs_error error;
  double slope = 0;
  double intercept = 0;

  vrs_status status = vrs_data_from_matrix(&matrix, y, &data, &error);
  if (status == VRS_OK) status = vrs_check_loss(data, log_cosh, NULL, flags, NULL, NULL, &error);
  if (status == VRS_OK) status = vrs_options_create(&options, &error);
  if (status == VRS_OK) status = vrs_options_set_loss(options, log_cosh, NULL, flags, &error);
  if (status == VRS_OK) status = vrs_options_set_real(options, "l2", 0.01, &error);
  if (status == VRS_OK) status = vrs_fit(data, options, &model, NULL, &error);
  if (status == VRS_OK) status = vrs_model_coefficients(model, &slope, 1, &error);
  if (status == VRS_OK) status = vrs_model_intercepts(model, &intercept, 1, &error);
  if (status == VRS_OK) printf("y = %.2f x + %.2f\n", slope, intercept);
  if (status != VRS_OK) fprintf(stderr, "%s\n", error.message);

  vrs_model_free(model);
  vrs_options_free(options);
  vrs_data_free(data);
  return status != VRS_OK;
}
