/* A weighted logistic fit whose optimum is known, shared by the programs that embed the library. */
#ifndef KNOWN_FIT_H
#define KNOWN_FIT_H

#include <stdio.h>
#include <string.h>

#include <vrsolver.h>

/* A program that loads the library at run time calls through its own pointers. */
#ifndef CALL
#define CALL(function) function
#endif

static int is_within(double value, double expected, double distance) {
  return value >= expected - distance && value <= expected + distance;
}

/* NOLINTBEGIN(modernize-use-nullptr): C programs include this too. */

/* Returns 0 if the fit is right, and otherwise says why not. */
static int run_known_fit(void) {
  static const int32_t offsets[] = {0, 1, 2, 3, 4};
  static const int32_t indices[] = {0, 0, 0, 0};
  static const double values[] = {1, 2, 3, 4};
  static const double labels[] = {0, 1, 0, 1};
  static const double weights[] = {1, 1, 1000, 1};
  vrs_data *data = NULL;
  vrs_options *options = NULL;
  vrs_model *model = NULL;
  vrs_error error = {""};
  double slope = 0;
  double intercept = 0;

  /* The refusal travels as a C++ exception, so it shows that unwinding survived the link. */
  const int right =
      CALL(vrs_options_create)(&options, &error) == VRS_OK &&
      CALL(vrs_options_set)(options, "l2", "-1", &error) == VRS_ERROR_OPTION &&
      strstr(error.message, "l2") != NULL &&
      CALL(vrs_options_set)(options, "tolerance", "1e-12", &error) == VRS_OK &&
      CALL(vrs_options_set)(options, "threads", "2", &error) == VRS_OK &&
      CALL(vrs_data_from_csr)(4, 1, offsets, indices, values, labels, &data, &error) == VRS_OK &&
      CALL(vrs_data_set_weights)(data, weights, 4, &error) == VRS_OK &&
      CALL(vrs_fit)(data, options, &model, NULL, &error) == VRS_OK &&
      CALL(vrs_model_coefficients)(model, &slope, 1, &error) == VRS_OK &&
      CALL(vrs_model_intercepts)(model, &intercept, 1, &error) == VRS_OK &&
      is_within(slope, 0.00394113, 1e-5) && is_within(intercept, -6.227423, 1e-4);
  if (!right) fprintf(stderr, "w = %.9g, b = %.9g: %s\n", slope, intercept, error.message);

  CALL(vrs_model_free)(model);
  CALL(vrs_data_free)(data);
  CALL(vrs_options_free)(options);
  return !right;
}

/* NOLINTEND(modernize-use-nullptr) */

#endif
