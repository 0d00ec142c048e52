// Whichever form a SetStepper takes, its step must meet the model's conditions of optimality. For
// least squares those are the problem's own, which a fresh pass over the rows shows.
#include "methods/coordinate/set_stepper.hpp"
#include "table.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

struct Fit {
  void begin(double l1) {
    table.problem.change_penalty(at, {l1, 0});
    stepper.begin_fit(at.x);
  }

  // Returns the largest violation that is left on the set, over l1.
  double step(bool choose = true) {
    if (choose) {
      set.choose(at);
      stepper.begin_set();
    }
    Vector w, gradient;
    for (const Index j : set.coordinates) {
      w.push_back(at.x[j]);
      gradient.push_back(at.gradient[j]);
    }
    const auto rows = table.problem.curvature(at);
    const Vector move =
        stepper.step({w, gradient, at.gradient.back(), at.first, *rows, true, 1e-9, 1e-9});
    Vector x = at.x;
    for (Index s = 0; s < set.size(); ++s) x[set.coordinates[s]] += move[s];
    x.back() += move.back();
    at = table.evaluated(x);

    const double l1 = table.problem.penalty().strengths().l1;
    double worst = std::abs(at.gradient.back());
    for (const Index j : set.coordinates) {
      const double slope = at.gradient[j];
      worst = std::max(
          worst, x[j] == 0 ? std::abs(slope) - l1 : std::abs(slope + std::copysign(l1, x[j])));
    }
    return worst / l1;
  }

  Table table;
  Snapshot at = table.evaluated(Vector(kCols + 1, 0));
  WorkingSet set{table.problem};
  SetStepper stepper{set};
};

void the_first_step_comes_from_the_columns(void ** /*state*/) {
  Fit fit;
  fit.begin(1e-4);
  assert_true(fit.step() < 1e-4);
  assert_false(fit.stepper.fall_back());
}

// Towards the end the factor is nearly full beside the intercept, and iterations are slow.
void a_path_turns_to_a_matrix_and_stays_right(void ** /*state*/) {
  Fit fit;
  for (int k = 0; k < 30; ++k) {
    fit.begin(1e-3 * std::pow(0.8, k));
    assert_true(fit.step() < 1e-3);
  }
  assert_true(fit.set.size() > kCols / 2);
  assert_true(fit.stepper.fall_back());
}

void after_a_failure_only_the_columns_are_used(void ** /*state*/) {
  Fit fit;
  for (int k = 0; k < 30; ++k) {
    fit.begin(1e-3 * std::pow(0.8, k));
    fit.step();
  }
  fit.begin(5e-7);
  fit.set.choose(fit.at);
  fit.stepper.begin_set();
  fit.stepper.fall_back();
  assert_true(fit.step(false) < 1e-3);
  assert_false(fit.stepper.fall_back());
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(the_first_step_comes_from_the_columns),
                              cmocka_unit_test(a_path_turns_to_a_matrix_and_stays_right),
                              cmocka_unit_test(after_a_failure_only_the_columns_are_used)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
