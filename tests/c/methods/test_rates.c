/* The paper's convergence rates. */
#include <math.h>

#include "support/check.h"

static double rate(const char *method, const char *averaging, double kappa, double eta_l,
                   double m) {
  const double lipschitz = 3;
  double value = NAN;
  vrs_error error;
  assert_status(vrs_convergence_rate(method, averaging, lipschitz, lipschitz / kappa,
                                     eta_l / lipschitz, m, &value, &error),
                VRS_OK, &error);
  return value;
}

TEST(theorems_give_the_known_values) {
  const double kappa = 1e5;
  assert_near(rate("svrg", "weighted", kappa, 0.125, 24 * kappa + 1), 0.42066, 5e-6);
  assert_near(rate("sarah", "weighted", kappa, 0.5, 5 * kappa), 0.78931, 5e-6);
  assert_near(rate("sarah", "weighted", kappa, 0.5, 6 * kappa), 0.67476, 5e-6);
}

TEST(uniform_and_last_rates_match_exact_fractions) {
  assert_relative(rate("svrg", "uniform", 100, 0.1, 5000), 0.5, 1e-14);
  assert_relative(rate("sarah", "uniform", 100, 0.5, 500), 11.0 / 15, 1e-14);
  assert_relative(rate("sarah", "last", 3, 0.5, 2), 2.0 / 3 + 27.0 / 16, 1e-14);
}

/* The expected values are the theorems' formulas in 120-digit decimal arithmetic. */
TEST(extreme_conditioning_loses_no_digits) {
  assert_relative(rate("svrg", "weighted", 1e18, 0.125, 24e18), 0.4206594941521, 1e-10);
  assert_relative(rate("svrg", "weighted", 1, 0.125, 2), 11.125, 1e-10);
  assert_relative(rate("sarah", "weighted", 1e18, 0.5, 6e18), 0.6747629658931, 1e-10);
  assert_relative(rate("sarah", "weighted", 1e12, 0.5, 10), 1.185185185184e+23, 1e-10);
  assert_relative(rate("sarah", "weighted", 1e6, 0.5, 190), 297034129.1749, 1e-10);
  assert_relative(rate("sarah", "weighted", 1, 0.5, 6), 0.7751937984496, 1e-10);
}

TEST(values_outside_a_formula_are_refused) {
  const struct {
    const char *method;
    const char *averaging;
    double lipschitz, mu, step, length;
    vrs_status status;
    const char *words;
  } cases[] = {
      {"svrg", "last", 1, 0.1, 0.1, 100, VRS_ERROR_UNSUPPORTED, "svrg|last"},
      {"sgd", "weighted", 1, 0.1, 0.1, 100, VRS_ERROR_ARGUMENT, "sgd|sarah"},
      {"svrg", "mean", 1, 0.1, 0.1, 100, VRS_ERROR_ARGUMENT, "mean|uniform"},
      {"svrg", "weighted", 1, 0.1, 0.5, 100, VRS_ERROR_ARGUMENT, "step_size|0.5"},
      {"sarah", "weighted", 1, 0.1, 1, 100, VRS_ERROR_ARGUMENT, "step_size|below 1"},
      {"sarah", "weighted", 1, 2, 0.1, 100, VRS_ERROR_ARGUMENT, "strong_convexity|at most"},
      {"sarah", "weighted", 1, 0, 0.1, 100, VRS_ERROR_ARGUMENT, "strong_convexity|positive"},
      {"sarah", "weighted", NAN, 0.1, 0.1, 100, VRS_ERROR_ARGUMENT, "lipschitz|NaN"},
      {"sarah", "weighted", 1, 0.1, 0.1, 1, VRS_ERROR_ARGUMENT, "inner_length|at least 2"},
  };
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("case %d", k);
    double value = 7;
    vrs_error error;
    assert_status(vrs_convergence_rate(cases[k].method, cases[k].averaging, cases[k].lipschitz,
                                       cases[k].mu, cases[k].step, cases[k].length, &value, &error),
                  cases[k].status, &error);
    assert_mentions(error.message, cases[k].words);
    assert_near(value, 7, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(theorems_give_the_known_values),
      cmocka_unit_test(uniform_and_last_rates_match_exact_fractions),
      cmocka_unit_test(extreme_conditioning_loses_no_digits),
      cmocka_unit_test(values_outside_a_formula_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
