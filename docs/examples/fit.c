/* Logistic regression on four sparse rows, with every option at its default. */
#include <stdio.h>
#include <vrsolver.h>

int main(void) {
  const int32_t offsets[] = {0, 2, 3, 4, 6};
  const int32_t indices[] = {0, 1, 0, 1, 0, 1};
  const double values[] = {2, 1, 1, 3, 1, 2};
  const double labels[] = {1, 1, 0, 0};
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  vrs_error error;
  double w[2];

  vrs_status status = vrs_data_from_csr(4, 2, offsets, indices, values, labels, &data, &error);
  if (status == VRS_OK) status = vrs_fit(data, NULL, &model, NULL, &error);
  if (status == VRS_OK) status = vrs_model_coefficients(model, w, 2, &error);
  if (status == VRS_OK) printf("w = (%.2f, %.2f)\n", w[0], w[1]);
  if (status != VRS_OK) fprintf(stderr, "%s\n", error.message);

  vrs_model_free(model);
  vrs_data_free(data);
  return status != VRS_OK;
}
