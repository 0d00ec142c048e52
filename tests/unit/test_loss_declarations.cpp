// What each loss declares, against its textbook form and its true conjugate. The certificate takes
// these declarations on trust, so a loss that has no row here fails. test_risk_shares.cpp has the
// Cox loss.
#include <array>
#include <cmath>
#include <string_view>
#include <vector>

#include "base/types.hpp"
#include "kernels/kernels.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;
using Real = long double;

constexpr Real kOutside = kInfinity;

Real x_log_x(Real x) { return x < 0 ? kOutside : x == 0 ? 0 : x * logl(x); }

Real poisson(Real z, Real y, Real /*unused*/) { return expl(z) - y * z + x_log_x(y) - y; }
Real poisson_conjugate(Real a, Real y, Real /*unused*/) { return x_log_x(a + y) - a - x_log_x(y); }

Real gamma_loss(Real z, Real y, Real /*unused*/) { return y * expl(-z) - 1 - logl(y) + z; }
Real gamma_conjugate(Real a, Real y, Real /*unused*/) { return x_log_x(1 - a) + a + a * logl(y); }

Real tweedie(Real z, Real y, Real p) {
  return powl(y, 2 - p) / ((1 - p) * (2 - p)) - y * expl((1 - p) * z) / (1 - p) +
         expl((2 - p) * z) / (2 - p);
}

// It has no closed form, so bisection finds the margin whose slope is a.
Real tweedie_conjugate(Real a, Real y, Real p) {
  if (y == 0) return (x_log_x(a) - a) / (2 - p);
  double z = 0;
  for (double step = 32; step > 1e-10; step /= 2) {
    const auto power = static_cast<double>(p);
    z += std::exp((2 - power) * z) - y * std::exp((1 - power) * z) < a ? step : -step;
  }
  return a * z - tweedie(z, y, p);
}

Real negative_binomial(Real z, Real y, Real k) {
  return x_log_x(y) - y * z - (y + k) * (log1pl(y / k) - log1pl(expl(z) / k));
}
Real negative_binomial_conjugate(Real a, Real y, Real k) {
  return a >= k ? kOutside : x_log_x(a + y) - x_log_x(y) + (k - a) * log1pl(-a / k);
}

struct Textbook {
  std::string_view name;
  double parameter;
  std::array<double, 3> targets;
  Real (*value)(Real z, Real y, Real parameter);
  Real (*conjugate)(Real a, Real y, Real parameter);
};

constexpr Textbook kTextbook[] = {
    {"logistic",
     0,
     {-1, 1, 1},
     [](Real z, Real y, Real) { return log1pl(expl(-y * z)); },
     [](Real a, Real y, Real) { return x_log_x(-y * a) + x_log_x(1 + y * a); }},
    {"squared_hinge",
     0,
     {-1, 1, 1},
     [](Real z, Real y, Real) { return powl(fmaxl(1 - y * z, 0), 2); },
     [](Real a, Real y, Real) { return y * a > 0 ? kOutside : y * a + a * a / 4; }},
    {"squared",
     0,
     {-2, 0, 0.3},
     [](Real z, Real y, Real) { return (z - y) * (z - y) / 2; },
     [](Real a, Real y, Real) { return a * y + a * a / 2; }},
    {"huber",
     1.5,
     {-2, 0, 0.3},
     [](Real z, Real y, Real delta) {
       return fabsl(z - y) <= delta ? (z - y) * (z - y) / 2 : delta * (fabsl(z - y) - delta / 2);
     },
     [](Real a, Real y, Real delta) {
       return fabsl(a) > delta + 1e-15 ? kOutside : a * y + a * a / 2;
     }},
    {"poisson", 0, {0, 0.2, 7}, poisson, poisson_conjugate},
    {"binomial",
     0,
     {0, 0.3, 1},
     [](Real z, Real y, Real) {
       return y * log1pl(expl(-z)) + (1 - y) * log1pl(expl(z)) + (x_log_x(y) + x_log_x(1 - y));
     },
     [](Real a, Real y, Real) {
       return x_log_x(y + a) + x_log_x(1 - y - a) - x_log_x(y) - x_log_x(1 - y);
     }},
    {"gamma", 0, {1e-3, 1, 7}, gamma_loss, gamma_conjugate},
    {"tweedie", 1, {0, 0.2, 7}, poisson, poisson_conjugate},
    {"tweedie", 1.01, {0, 0.2, 7}, tweedie, tweedie_conjugate},
    {"tweedie", 1.5, {0, 0.2, 7}, tweedie, tweedie_conjugate},
    {"tweedie", 1.99, {0, 0.2, 7}, tweedie, tweedie_conjugate},
    {"tweedie", 2, {1e-3, 1, 7}, gamma_loss, gamma_conjugate},
    {"negative_binomial", 1e-6, {0, 0.2, 7}, negative_binomial, negative_binomial_conjugate},
    {"negative_binomial", 2.5, {0, 0.2, 7}, negative_binomial, negative_binomial_conjugate},
    {"negative_binomial", 1e6, {0, 0.2, 7}, negative_binomial, negative_binomial_conjugate},
    {"negative_binomial", 1e100, {0, 0.2, 7}, negative_binomial, negative_binomial_conjugate},
};

struct Row {
  double value, first, second, room;
};

// One loss at one parameter and one label.
struct Case {
  const LossKernels &loss;
  const Textbook &book;
  double y;

  [[nodiscard]] Row at(double z) const {
    Row row{};
    row.value = loss.evaluate({1, 1, &z, &y, nullptr, 1, book.parameter, &row.first, &row.second,
                               &row.room})
                    .value;
    return row;
  }
  [[nodiscard]] Real value(Real z) const { return book.value(z, y, book.parameter); }
};

template <class Check>
void for_losses(Coupling coupling, const Check &check) {
  for (const Kernels *kernels : {&baseline_kernels(), &best_kernels()}) {
    for (Index k = 0; k < kernels->loss_count; ++k) {
      if (kernels->losses[k].traits.coupling == coupling) check(kernels->losses[k]);
    }
  }
}

template <class Check>
void for_cases(const Check &check) {
  for_losses(Coupling::kNone, [&](const LossKernels &loss) {
    bool listed = false;
    for (const Textbook &book : kTextbook) {
      if (book.name != loss.traits.name) continue;
      listed = true;
      for (const double y : book.targets) check(Case{loss, book, y});
    }
    assert_that(listed, "%s has no row in kTextbook", loss.traits.name);
  });
}

template <class Check>
void for_margins(const Check &check) {
  for_cases([&](const Case &c) {
    for (int k = -1000; k <= 1000; ++k) check(c, 0.00803 * k + 1e-4);
  });
}

void derivatives_are_those_of_the_textbook_form(void ** /*state*/) {
  for_margins([](const Case &c, double z) {
    constexpr Real kStep = 1e-6;
    const Row row = c.at(z);
    const double size = 1 + std::abs(row.value);
    assert_near(row.value, c.value(z), 1e-14 * size);
    assert_near(row.first, (c.value(z + kStep) - c.value(z - kStep)) / (2 * kStep), 1e-9 * size);
    assert_near(row.second, (c.at(z + 1e-6).first - row.first) / 1e-6, 1e-5 * size);
    const Slope slope = c.loss.slope(z, c.y, c.book.parameter);
    assert_near(slope.first, row.first, 1e-14 * size);
    assert_near(slope.second, row.second, 1e-14 * size);
  });
}

void curvature_is_as_declared(void ** /*state*/) {
  for_margins([](const Case &c, double z) {
    const Row row = c.at(z);
    assert_true(0 <= row.room && row.room <= row.second);
    assert_true(row.second <= c.loss.traits.curvature_bound);
    if (c.loss.traits.curvature != Curvature::kVanishing)
      assert_true(row.room == row.second && row.second > 0);
    if (c.loss.traits.curvature == Curvature::kConstant) assert_true(row.second == c.at(0).second);
  });
}

void a_stretch_within_reach_costs_no_more_than_declared(void ** /*state*/) {
  for_margins([](const Case &c, double z) {
    const Row row = c.at(z);
    const double reach = c.loss.reach(c.book.parameter);
    for (const double share : {-1.0, -0.4, 0.0, 0.01, 0.4, 1.0}) {
      const Real stretch = share * std::fmin(reach, 10);
      const Real dual = row.first + row.room * stretch * (1 - 1e-13L);
      const Real gap = c.value(z) + c.book.conjugate(dual, c.y, c.book.parameter) - dual * z;
      const Real bound = row.room * stretch * stretch / (2 - fabsl(stretch) / reach);
      assert_that(gap <= bound + 1e-12 * (1 + row.value), "%s at %g, stretched %Lg: %Lg > %Lg",
                  c.loss.traits.name, z, stretch, gap, bound);
    }
  });
}

void only_a_loss_that_falls_for_ever_can_separate(void ** /*state*/) {
  for_margins([](const Case &c, double z) {
    if (c.loss.traits.infimum != Infimum::kApproached) return;
    for (const double side : {-1, 1}) {
      const bool falls = c.value(40 * side) < c.value(39 * side);
      assert_int_equal(falls, c.loss.flat_side(z, c.y, 0) == side);
    }
  });
}

// There the textbook forms cancel, and the loss is its own parabola.
void a_deviance_keeps_its_digits_near_a_perfect_fit(void ** /*state*/) {
  for_cases([](const Case &c) {
    if (c.loss.traits.link == Link::kIdentity || !std::isfinite(c.loss.null_margin(c.y))) return;
    for (const double miss : {-1e-9, 1e-6}) {
      const Row row = c.at(c.loss.null_margin(c.y) + miss);
      assert_near(row.value, row.second * miss * miss / 2, 1e-5 * row.value);
    }
  });
}

// Beyond the range of exp, a loss that is too low would draw a line search there.
void far_out_a_loss_is_right_or_overflows(void ** /*state*/) {
  for_cases([](const Case &c) {
    for (const double z : {-5000.0, -600.0, -400.0, 400.0, 600.0, 5000.0}) {
      const double value = c.at(z).value;
      if (!(value < 1e150) && c.value(z) > 1e150) continue;
      assert_near(value, c.value(z), 1e-10 * c.value(z) + 1e-200);
    }
  });
}

// Its Fenchel gap is the Kullback-Leibler divergence of the moved probabilities from the row's.
void the_softmax_keeps_to_its_reach(void ** /*state*/) {
  for_losses(Coupling::kSoftmax, [](const LossKernels &loss) {
    constexpr int kClasses = 5;
    for (int trial = 0; trial < 200; ++trial) {
      std::array<double, kClasses> z{}, first{}, chances{}, stretches{};
      Real sum = 0;
      for (int k = 0; k < kClasses; ++k) {
        z[k] = 6 * std::sin(trial * (k + 1.3));
        stretches[k] = loss.reach(0) / 2 * std::cos(trial * (k + 2.7));
        sum += expl(z[k]);
      }
      const double target = trial % kClasses;
      const LossSums sums = loss.evaluate(
          {1, kClasses, z.data(), &target, nullptr, 1, 0, first.data(), chances.data(), nullptr});
      assert_near(sums.value, logl(sum) - z[trial % kClasses], 1e-14);
      loss.couple(chances.data(), 1, kClasses, stretches.data());
      Real total = 0, gap = 0, bound = 0;
      for (int k = 0; k < kClasses; ++k) {
        const Real s = stretches[k];
        assert_near(chances[k], expl(z[k]) / sum, 1e-14 * chances[k]);
        assert_near(first[k], chances[k] - (k == target), 1e-15);
        total += chances[k] * (1 + s);
        gap += chances[k] * x_log_x(1 + s);
        bound += chances[k] * s * s / (2 - fabsl(s) / loss.reach(0));
      }
      assert_near(total, 1, 1e-15);
      assert_true(gap <= bound + 1e-15);
    }
  });
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(derivatives_are_those_of_the_textbook_form),
                              cmocka_unit_test(curvature_is_as_declared),
                              cmocka_unit_test(a_stretch_within_reach_costs_no_more_than_declared),
                              cmocka_unit_test(only_a_loss_that_falls_for_ever_can_separate),
                              cmocka_unit_test(a_deviance_keeps_its_digits_near_a_perfect_fit),
                              cmocka_unit_test(far_out_a_loss_is_right_or_overflows),
                              cmocka_unit_test(the_softmax_keeps_to_its_reach)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
