// The ways of holding a Hessian, against its plain sum over the rows.
#include "algebra/outer_products.hpp"
#include "curvature/dense/dense_metric.hpp"
#include "curvature/refresh_policy.hpp"
#include "curvature/split/exact_hessian.hpp"
#include "data/row_entries.hpp"
#include "table.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

void an_updated_table_equals_the_sum_over_its_rows(void ** /*state*/) {
  Table table;
  HessianTable hessian(table.problem, 0);
  hessian.avoid_floats();
  Vector curvatures = table.draw(kRows, 1.0 / kRows);
  for (Index round = 0; round < 5; ++round) {
    for (Index i = round; i < kRows; i += 17) curvatures[i] *= round % 2 == 0 ? 3 : 0.1;
    hessian.update(curvatures, kRows, 0);
    DenseBlock block;
    hessian.read(0, block);
    const Centring &split = block.centrings[0];
    for (Index j = 0; j < kCols; ++j) {
      Vector unit(kCols + 1, 0);
      unit[j] = 1;
      const Vector column = table.times(curvatures, unit);
      assert_near(split.total * split.means[j], column[kCols], 1e-12);
      for (Index i = 0; i <= j; ++i) {
        assert_near(block.scatter.at(i, j) + split.total * split.means[i] * split.means[j],
                    column[i], 1e-11);
      }
    }
  }
}

// The copy, and the full factor beside the intercept, make it singular.
void a_metric_that_cannot_be_factored_still_solves(void ** /*state*/) {
  Table table;
  const Vector curvatures = table.draw(kRows, 1.0 / kRows);
  DenseMetric metric(table.problem, 0);
  metric.form_from_sample(MarginHessian(curvatures, 1), kRows, 0);
  const Vector gradient = table.times(curvatures, table.draw(kCols + 1, 1));
  Vector step = gradient;
  metric.solve(step);
  assert_true(largest_magnitude(step) < 100);
  const Vector found = table.times(curvatures, step);
  for (Index j = 0; j <= kCols; ++j) assert_near(found[j], gradient[j], 1e-4);
}

void eliminating_the_levels_gives_the_inverse(void ** /*state*/) {
  Table table;
  table.problem.penalty().set_strengths({0, 1e-4});
  const Mask all(kCols + 1, 1);
  assert_int_equal(split_off_levels(table.problem, masked_columns(all, 1)).levels.size(),
                   kCols - kNumbers - 1);  // the last stays with the rest
  const Vector curvatures = table.draw(kRows, 1.0 / kRows);
  const Vector x = table.draw(kCols + 1, 1);
  Vector found(kCols + 1);
  exact_hessian(table.problem)
      .at(MarginHessian(curvatures, 1), all, 0)
      ->factor.solve(table.times(curvatures, x), found);
  for (Index j = 0; j <= kCols; ++j) assert_near(found[j], x[j], 1e-8);
}

// The product, the exact factor and the whole dense form all come from one MarginHessian. Central
// differences of the gradient know nothing of that.
void every_form_agrees_with_differences_of_the_gradient(void ** /*state*/) {
  constexpr double kNudge = 1e-5;
  for (const auto &[name, classes] :
       {std::pair("logistic", 2.0), {"multinomial", 3.0}, {"cox", 0.0}}) {
    Table table(name, classes);
    LinearProblem &problem = table.problem;
    problem.penalty().set_strengths({0, 1e-2});
    const Snapshot at = table.evaluated(table.draw(problem.dimension(), 0.3));
    Vector move = table.draw(problem.dimension(), 1);
    problem.remove_flat_part(move.data(), length(move));
    Vector ahead, behind, change;
    combine(at.x, kNudge, move, ahead);
    combine(at.x, -kNudge, move, behind);
    combine(table.evaluated(ahead).gradient, -1, table.evaluated(behind).gradient, change);
    scale(change, 1 / (2 * kNudge));

    const auto rows = problem.curvature(at);
    DenseMetric metric(problem, 0);
    metric.form_whole(*rows);
    Vector dense = change;
    metric.solve(dense);
    Vector exact, product;
    exact_hessian(problem).at(*rows, Mask(move.size(), 1), 0)->inverse()(change, exact);
    problem.hessian (*rows)(exact, product);
    // The Cox loss ignores the intercept, so only the coefficients are determined.
    for (Index j = 0; j < problem.penalty().count(); ++j) {
      assert_near(dense[j], move[j], 1e-6);
      assert_near(exact[j], move[j], 1e-6);
      assert_near(product[j], change[j], 1e-9);
    }
  }
}

void a_refresh_waits_until_the_waste_is_half_of_its_cost(void ** /*state*/) {
  RefreshPolicy policy;
  assert_true(policy.due(kInfinity));
  policy.note_refresh();
  policy.note_step(10, 1e-4, 1e-4);  // as good as fresh
  policy.note_step(10, 1e-6, 1e-4);
  assert_false(policy.due(1e-9));
  policy.note_step(10, 1e-1, 1e-4);  // a quarter of the digits, so 7.5 is wasted
  assert_true(policy.due(14.9));
  assert_false(policy.due(15.1));
  policy.note_step(10, 2, 1e-4);  // no more than all of it
  policy.note_waste(2.5);
  assert_true(policy.due(39.9));
  assert_false(policy.due(40.1));
  policy.note_refresh();
  assert_false(policy.due(1e-9));
  policy.expire();
  assert_true(policy.due(kInfinity, 0));
}

void a_forecast_refresh_must_repay_itself(void ** /*state*/) {
  RefreshPolicy policy;
  policy.note_refresh();
  policy.note_step(1, 1e-2, 1e-4);  // half is wasted
  assert_true(policy.due(1.9, 4));
  assert_false(policy.due(1.9, 3));     // the fit ends too soon
  assert_false(policy.due(2.1, 1000));  // more than twice the work so far
}

void the_dependent_columns_are_found(void ** /*state*/) {
  Table table;
  const auto found = exact_hessian(table.problem).find_dependent_columns(Mask(kCols + 1, 1));
  assert_int_equal(found.value_or(std::vector<NullDirection>()).size(), 2);
}

// So little work for so large a triangle that the threads share one.
void threads_that_share_a_triangle_give_the_same_sum(void ** /*state*/) {
  Table table;
  const MatrixView &matrix = table.data.matrix;
  const Vector weights = table.draw(kRows, 1);
  const Vector x = table.draw(kCols + 1, 1);
  const Vector wanted = table.times(weights, x);
  // Its rows many times over, which is work enough for three threads.
  constexpr Index kCopies = 12;
  MatrixStorage storage;
  Vector shares;
  for (Index i = 0; i < kCopies * kRows; ++i) {
    storage.offsets.push_back(length(storage.doubles));
    RowEntries(matrix, i % kRows).for_nonzeros([&](Index j, double value) {
      storage.indices.push_back(static_cast<std::int32_t>(j));
      storage.doubles.push_back(value);
    });
    shares.push_back(weights[i % kRows] / kCopies);
  }
  storage.offsets.push_back(length(storage.doubles));
  const Dataset copies = adopt_csr(kCols, std::move(storage), Vector(kCopies * kRows, 0));
  Context context(3, {}, table.alone);
  GramSum sum(context, best_kernels(), kCols + 1, 0);
  sum.add(copies.matrix, shares.data(), -1);
  assert_int_equal(context.pool().threads_used(), 3);
  const Triangle gram = sum.take();
  for (Index j = 0; j <= kCols; ++j)
    assert_near(-sum_over(kCols + 1, [&](Index k) { return gram.at(j, k) * x[k]; }), wanted[j],
                1e-7);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(an_updated_table_equals_the_sum_over_its_rows),
                              cmocka_unit_test(a_metric_that_cannot_be_factored_still_solves),
                              cmocka_unit_test(eliminating_the_levels_gives_the_inverse),
                              cmocka_unit_test(every_form_agrees_with_differences_of_the_gradient),
                              cmocka_unit_test(a_refresh_waits_until_the_waste_is_half_of_its_cost),
                              cmocka_unit_test(a_forecast_refresh_must_repay_itself),
                              cmocka_unit_test(the_dependent_columns_are_found),
                              cmocka_unit_test(threads_that_share_a_triangle_give_the_same_sum)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
