// A term's closed forms, against searches that use nothing but its value.
#include "penalties/face.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

constexpr double kPoints[] = {-3, -0.7, -0.1, 0, 0.1, 0.7, 3};

template <class Convex>
double minimiser(const Convex &function, Piece range) {
  double low = std::max(range.lower, -100.0), high = std::min(range.upper, 100.0);
  for (int k = 0; k < 200; ++k) {
    const double third = (high - low) / 3;
    if (function(low + third) < function(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return low;
}

Piece range_of(const AbsoluteTerm & /*term*/) { return {}; }
Piece range_of(const LimitedTerm &term) { return {0, term.lower, term.upper}; }

template <class Check>
void for_terms(const Check &check) {
  for (const double weight : {0.0, 0.5, 2.0}) {
    for (const double x : kPoints) {
      for (const double other : kPoints) {
        check(AbsoluteTerm{weight}, x, other);
        for (const Piece range :
             {Piece{0, 0, kInfinity}, {0, -0.7, 0.1}, {0, 0.1, 3}, {0, -3, -3}}) {
          if (x >= range.lower && x <= range.upper)
            check(LimitedTerm{{weight}, range.lower, range.upper}, x, other);
        }
      }
    }
  }
}

void prox_minimises(void ** /*state*/) {
  for_terms([](auto term, double x, double other) {
    const double step = 0.1 + std::abs(other);
    const auto objective = [&](double u) { return term.value(u) + (u - x) * (u - x) / (2 * step); };
    assert_near(term.prox(x, step), minimiser(objective, range_of(term)), 1e-6);
    assert_near(term.change(x, other), term.value(other) - term.value(x), 1e-14);
  });
}

void the_gap_is_that_of_the_true_conjugate(void ** /*state*/) {
  for_terms([](auto term, double x, double g) {
    for (const double l2 : {0.0, 0.3}) {
      if (l2 == 0 && !(term.strain(x, g, 0) <= 1)) continue;
      const auto tilted = [&](double u) { return l2 * u * u / 2 + term.value(u) + g * u; };
      const double gap = l2 > 0 ? term.fenchel_gap(x, g + l2 * x, l2) : term.fenchel_gap(x, g);
      assert_near(gap, tilted(x) - tilted(minimiser(tilted, range_of(term))), 1e-11);
    }
  });
}

void a_piece_is_linear_and_holds_only_a_minimum(void ** /*state*/) {
  for_terms([](auto term, double x, double g) {
    const Piece piece = term.piece(x, g);
    const double there = std::clamp(x - g, piece.lower, piece.upper);
    assert_near(term.value(there) - term.value(x), piece.slope * (there - x), 1e-14);
    const auto tilted = [&](double u) { return (u - x) * (u - x) + term.value(u) + g * u; };
    const bool stays = std::abs(minimiser(tilted, range_of(term)) - x) < 1e-6;
    assert_int_equal(term.subgradient(x, g) == 0, stays);
    assert_int_equal(piece.held(), stays && term.at_kink(x));
  });
}

void a_face_ends_where_a_coefficient_meets_zero(void ** /*state*/) {
  Penalty penalty(4);
  penalty.set_strengths({1, 0});
  penalty.weigh_columns({1, 1, 1, 0}, 1);
  const Vector x = {2, 0, 0, 0.1, 0.1};
  const Vector gradient = {0, 0.5, -3, 0, 0};
  const Face face(penalty, x, &gradient);
  assert_true(face.mask() == Mask({1, 0, 1, 1, 1}));
  const Face::Exit exit = face.first_exit(x, {-4, 0, 1, -1, -1});
  assert_int_equal(exit.coordinate, 0);
  assert_near(exit.step, 0.5, 0);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(prox_minimises),
                              cmocka_unit_test(the_gap_is_that_of_the_true_conjugate),
                              cmocka_unit_test(a_piece_is_linear_and_holds_only_a_minimum),
                              cmocka_unit_test(a_face_ends_where_a_coefficient_meets_zero)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
