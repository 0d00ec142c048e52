// What each loss declares for inference, which fits have any, and the special functions under it.
#include <cmath>
#include <string>

#include "base/names.hpp"
#include "inference/distributions.hpp"
#include "inference/families.hpp"
#include "inference/request.hpp"
#include "losses/loss_catalog.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

void every_loss_has_a_family(void ** /*state*/) {
  for (const std::string_view name : split_names(loss_names()))
    assert_that(find_family(name) != nullptr, "%s has none", std::string(name).c_str());
  assert_non_null(find_family("custom"));
}

// A curvature is linear in the label, so its expectation is its value where the label is the mean.
// Only a loss whose curvature ignores the label may declare no information of its own.
void the_information_is_the_expected_curvature(void ** /*state*/) {
  constexpr double kParameter = 1.3;
  for (const std::string_view name : split_names(loss_names())) {
    const Family &family = *find_family(name);
    const SlopeFunction slope = find_loss_kernels(baseline_kernels(), name)->slope;
    if (family.dispersion == Dispersion::kNone || slope == nullptr) continue;
    for (const double z : {-3.0, 0.2, 4.0}) {
      const bool declared = family.information != nullptr;
      const double other = find_loss(name)->labels == LabelKind::kBinary ? -1 : 0.5;
      const double wanted = slope(z, declared ? std::exp(z) : other, kParameter).second;
      assert_near(declared ? family.information(z, kParameter) : slope(z, 1, kParameter).second,
                  wanted, 1e-12 * wanted);
    }
  }
}

void the_remainder_completes_log_gamma(void ** /*state*/) {
  for (const long double x : {1e-9L, 0.5L, 1.0L, 7.25L, 15.9L, 16.0L, 300.0L}) {
    const long double stirling = (x - 0.5L) * logl(x) - x + logl(kTwoPi) / 2;
    assert_near(stirling_remainder(static_cast<double>(x)), lgammal(x) - stirling, 5e-14);
  }
}

// Recorded from R's 2 * pt(-abs(t), df).
void p_values_are_those_of_r(void ** /*state*/) {
  const struct {
    double t, df, p;
  } cases[] = {
      {0, 3, 1},
      {1e-09, 3, 0.999999999265},
      {-1, 1, 0.5},
      {1e+08, 1, 6.36619772368e-09},
      {2.5, 2, 0.129611720222},
      {-1.7, 40, 0.0968954576236},
      {1.8, 40, 0.079406024284},
      {30, 40, 4.85090766059e-29},
      {0.3, 100000, 0.76417777919},
      {1.7, 100000, 0.0891340352487},
      {1.75, 1e+08, 0.0801183167945},
      {6, 1e+08, 1.97318203432e-09},
      {-37, 1e+08, 1.15049997768e-299},
      {2, kInfinity, 0.0455002638964},
  };
  for (const auto &[t, df, p] : cases) assert_near(two_sided_p_value(t, df), p, 1e-8 * p);
  assert_true(std::isnan(two_sided_p_value(1, 0)) && std::isnan(two_sided_p_value(kNaN, 5)));
  assert_true(two_sided_p_value(kInfinity, 5) == 0);
}

std::string refusal_of(const Model &model, const Options &options) {
  const Dataset data;
  Collective alone;
  try {
    accept_request({model, data, options, VRS_COVARIANCE_MODEL, nullptr}, alone);
  } catch (const Error &error) {
    assert_int_equal(error.status(), VRS_ERROR_UNSUPPORTED);
    return error.what();
  }
  return "";
}

void limits_are_refused_but_not_a_penalty_on_no_column(void ** /*state*/) {
  Model model;
  model.loss = "squared";
  model.cols = 2;
  model.l2 = 1;
  Options options;
  options.penalty_factors = {0, 1};
  assert_true(refusal_of(model, options).find("penalised") != std::string::npos);
  options.penalty_factors = {0, 0};
  assert_true(refusal_of(model, options).empty());
  options.lower_limits = {0, 0};
  options.upper_limits = {1, 1};
  assert_true(refusal_of(model, options).find("refit without limits") != std::string::npos);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(every_loss_has_a_family),
                              cmocka_unit_test(the_information_is_the_expected_curvature),
                              cmocka_unit_test(the_remainder_completes_log_gamma),
                              cmocka_unit_test(p_values_are_those_of_r),
                              cmocka_unit_test(limits_are_refused_but_not_a_penalty_on_no_column)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
