/* Fits a Poisson model to named columns, and predicts another table by name. */
#include <stdio.h>
#include <stdlib.h>
#include <vrsolver.h>

static vrs_error error;

static void check(vrs_status status) {
  if (status == VRS_OK) return;
  (void)fprintf(stderr, "%s\n", error.message);
  exit(1);
}

int main(void) {
  const double units[] = {8, 4, 24, 12};
  const double price[] = {1, 2, 1, 2};
  const char *city[] = {"Oslo", "Oslo", "Rome", "Rome"};
  vrs_table *table = NULL;
  check(vrs_table_create(0, &table, &error));
  check(vrs_table_append_numbers(table, "units", units, 4, &error));
  check(vrs_table_append_numbers(table, "price", price, 4, &error));
  check(vrs_table_append_texts(table, "city", city, NULL, 4, &error));
  check(vrs_table_declare(table, "units", "target", &error));

  vrs_options *options = NULL;
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  check(vrs_options_create(&options, &error));
  check(vrs_options_set(options, "loss", "poisson", &error));
  check(vrs_options_set(options, "l2", "0", &error));
  check(vrs_data_from_table(table, options, 0, &data, &error));
  check(vrs_fit(data, options, &model, NULL, &error));
  vrs_data_free(data);

  const char *names[2];
  double w[2];
  int64_t count = 0;
  check(vrs_model_names(model, "coefficients", names, 2, &count, &error));
  check(vrs_model_coefficients(model, w, 2, &error));
  for (int j = 0; j < count; ++j) printf("%s: %.2f\n", names[j], w[j]);

  double expected = 0;
  check(vrs_table_clear(table, &error));
  check(vrs_table_append_texts(table, "city", (const char *[]){"Rome"}, NULL, 1, &error));
  check(vrs_table_append_numbers(table, "price", (double[]){3}, 1, &error));
  check(vrs_data_for_model(table, model, 0, &data, &error));
  check(vrs_predict(model, data, VRS_PREDICT_RESPONSE, &expected, 1, &error));
  printf("Rome at a price of 3: %.1f units\n", expected);

  vrs_data_free(data);
  vrs_model_free(model);
  vrs_options_free(options);
  vrs_table_free(table);
  return 0;
}
