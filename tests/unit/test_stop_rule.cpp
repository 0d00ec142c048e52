// SlopeBound and StopRule, against minima from plain proximal gradient descent.
#include "methods/driver/stop_rule.hpp"
#include "table.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

// The table's Hessian is below 20 for every loss here. Momentum shortens the wait (Nesterov, 1983).
Snapshot descend(Table &table) {
  constexpr double kStep = 0.05;
  Vector x(table.problem.dimension(), 0);
  Vector ahead = x;
  for (int k = 0; k < 3000; ++k) {
    Vector next;
    combine(ahead, -kStep, table.evaluated(ahead).gradient, next);
    table.problem.penalty().prox(kStep, next);
    for (Index j = 0; j < length(x); ++j) ahead[j] = next[j] + 0.95 * (next[j] - x[j]);
    x = next;
  }
  return table.evaluated(x);
}

Snapshot near(Table &table, const Snapshot &best, double distance) {
  Vector x = table.draw(length(best.x), distance);
  for (Index j = 0; j < length(x); ++j) x[j] = best.x[j] != 0 ? best.x[j] + x[j] : 0;
  return table.evaluated(x);
}

struct Idle : Method {
  [[nodiscard]] const char *name() const override { return "idle"; }
  InnerLoop advance(const Snapshot & /*current*/, Snapshot & /*next*/, Goal /*goal*/) override {
    return {Outcome::kStuck};
  }
  const Vector *duals(const Snapshot & /*at*/, double /*target*/) override {
    ++requests;
    return nullptr;
  }
  int requests = 0;
};

void slope_bounds_hold_and_vanish_at_the_minimum(void ** /*state*/) {
  for (const auto &[name, classes] :
       {std::pair("squared", 0.0), {"logistic", 2.0}, {"multinomial", 3.0}}) {
    for (const Strengths strengths : {Strengths{0, 0.1}, {0.01, 0.1}}) {
      Table table(name, classes);
      table.problem.penalty().set_strengths(strengths);
      const Snapshot best = descend(table);
      SlopeBound bound(table.problem);
      for (const double distance : {1e-2, 1e-4, 1e-6}) {
        const Snapshot at = near(table, best, distance);
        const double excess = at.objective - best.objective;
        for (const double gap : {bound.quick(at, 0).gap, bound.summed(at, 0),
                                 bound.blended(at, best.first, kInfinity)}) {
          assert_that(gap >= excess - 1e-15, "%s: %g is below the excess %g", name, gap, excess);
          assert_that(gap <= 1e5 * square(distance), "%s: %g at %g", name, gap, distance);
        }
      }
    }
  }
}

void the_optimal_duals_give_a_sharper_bound_than_the_slopes(void ** /*state*/) {
  Table table("logistic", 2);
  table.problem.penalty().set_strengths({0, 0.1});
  const Snapshot best = descend(table);
  const Snapshot at = near(table, best, 1e-3);
  SlopeBound bound(table.problem);
  assert_true(bound.blended(at, best.first, kInfinity) <= 1.1 * (at.objective - best.objective));
}

void the_stop_rule_ends_a_fit_only_within_the_tolerance(void ** /*state*/) {
  Table table("logistic", 2);
  table.problem.penalty().set_strengths({0, 0.1});
  const Snapshot best = descend(table);
  MethodSettings settings;
  settings.tolerance = 1e-8;
  for (const double distance : {1e-2, 1e-4, 1e-7}) {
    const Snapshot at = near(table, best, distance);
    const double excess = at.objective - best.objective;
    Existence existence;
    StopRule rule(table.problem, existence, settings, at);
    Idle method;
    rule.observe(at);
    rule.scrutinise(at, method, true);
    assert_true(rule.gap() >= excess);
    assert_int_equal(rule.verdict() == VRS_OK, excess <= 1e-8 * at.objective);
    assert_false(rule.settle_for(Exactness::kIfAllEnginesStall));
    assert_int_equal(method.requests, 0);
  }
}

void far_from_the_minimum_the_stop_rule_spends_no_pass(void ** /*state*/) {
  Table table("logistic", 2);
  table.problem.penalty().set_strengths({0, 0.1});
  const Snapshot at = table.evaluated(Vector(kCols + 1, 0.1));
  Existence existence;
  StopRule rule(table.problem, existence, MethodSettings(), at);
  Idle method;
  const double passes = table.context.passes();
  rule.observe(at);
  rule.scrutinise(at, method, false);
  assert_false(rule.verdict().has_value());
  assert_near(table.context.passes(), passes, 0);
  assert_int_equal(method.requests, 1);
  assert_false(rule.idle_for(1));
  rule.observe(at);
  assert_true(rule.idle_for(1));
}

// Each level has ten rows, and with labels of 0 for all of one, its coefficient can fall for ever.
void the_stop_rule_sees_that_there_is_no_minimum(void ** /*state*/) {
  Table table("poisson", 3);
  for (Index i = 0; i < kRows; i += kCols - kNumbers) table.data.labels[i] = 0;
  Vector x(kCols + 1, 0);
  x[kNumbers] = -40;
  const Snapshot at = table.evaluated(x);
  Existence existence;
  StopRule rule(table.problem, existence, MethodSettings(), at);
  Idle method;
  rule.observe(at);
  rule.scrutinise(at, method, true);
  assert_true(rule.verdict() == VRS_STOPPED_NO_MINIMUM);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(slope_bounds_hold_and_vanish_at_the_minimum),
      cmocka_unit_test(the_optimal_duals_give_a_sharper_bound_than_the_slopes),
      cmocka_unit_test(the_stop_rule_ends_a_fit_only_within_the_tolerance),
      cmocka_unit_test(far_from_the_minimum_the_stop_rule_spends_no_pass),
      cmocka_unit_test(the_stop_rule_sees_that_there_is_no_minimum)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
