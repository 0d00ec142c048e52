// The ways of holding a Hessian, against its plain sum over the rows.
#include "algebra/outer_products.hpp"
#include "algebra/vectors.hpp"
#include "curvature/dense/dense_metric.hpp"
#include "curvature/split/exact_hessian.hpp"
#include "data/row_entries.hpp"
#include "losses/loss_catalog.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

constexpr Index kRows = 2000;
constexpr Index kNumbers = 4;            // the last is a copy of the first
constexpr Index kCols = kNumbers + 200;  // the others are the levels of a factor

Dataset make_table() {
  Random random(1);
  MatrixStorage storage;
  storage.offsets.push_back(0);
  Vector labels;
  for (Index i = 0; i < kRows; ++i) {
    const double first = random.uniform();
    for (const double value : {first, 3 + random.uniform(), -random.uniform(), first, 1.0})
      storage.doubles.push_back(value);
    for (const Index column :
         {Index{0}, Index{1}, Index{2}, Index{3}, kNumbers + i % (kCols - kNumbers)})
      storage.indices.push_back(static_cast<std::int32_t>(column));
    storage.offsets.push_back(length(storage.doubles));
    labels.push_back(random.uniform());
  }
  return adopt_csr(kCols, std::move(storage), std::move(labels));
}

struct Table {
  Collective alone;
  Context context{1, {}, alone};
  Dataset data = make_table();
  RowLoss loss{*find_loss_kernels(best_kernels(), "squared"), 0};
  Responses responses{data, nullptr, loss, alone};
  LinearProblem problem{context, best_kernels(), data.matrix, data.largest, responses, loss, true};
  Random random{2};

  Vector draw(Index count, double scale) {
    Vector values(count);
    for (double &value : values) value = scale * (0.1 + random.uniform());
    return values;
  }

  // (sum_i c_i a_i a_i^T + ridge) x
  [[nodiscard]] Vector times(const Vector &curvatures, const Vector &x) const {
    const MatrixStorage &rows = data.storage;
    Vector out(kCols + 1, 0);
    for (Index i = 0; i < kRows; ++i) {
      double margin = x[kCols];
      for (Index e = rows.offsets[i]; e < rows.offsets[i + 1]; ++e)
        margin += rows.doubles[e] * x[rows.indices[e]];
      for (Index e = rows.offsets[i]; e < rows.offsets[i + 1]; ++e)
        out[rows.indices[e]] += curvatures[i] * margin * rows.doubles[e];
      out[kCols] += curvatures[i] * margin;
    }
    for (Index j = 0; j < kCols; ++j) out[j] += problem.penalty().l2() * x[j];
    return out;
  }
};

void an_updated_table_equals_the_sum_over_its_rows(void ** /*state*/) {
  Table table;
  HessianTable hessian(table.problem, 0);
  hessian.avoid_floats();
  Vector curvatures = table.draw(kRows, 1.0 / kRows);
  for (Index round = 0; round < 5; ++round) {
    for (Index i = round; i < kRows; i += 17) curvatures[i] *= round % 2 == 0 ? 3 : 0.1;
    hessian.update(curvatures, kRows, 0);
    SplitHessian split;
    hessian.read(0, split);
    for (Index j = 0; j < kCols; ++j) {
      Vector unit(kCols + 1, 0);
      unit[j] = 1;
      const Vector column = table.times(curvatures, unit);
      assert_near(split.total * split.means[j], column[kCols], 1e-12);
      for (Index i = 0; i <= j; ++i) {
        assert_near(split.scatter.at(i, j) + split.total * split.means[i] * split.means[j],
                    column[i], 1e-11);
      }
    }
  }
}

// The copy, and the full factor beside the intercept, make it singular.
void a_metric_that_cannot_be_factored_still_solves(void ** /*state*/) {
  Table table;
  HessianTable hessian(table.problem, 0);
  const Vector curvatures = table.draw(kRows, 1.0 / kRows);
  hessian.update(curvatures, kRows, 0);
  DenseMetric metric(table.problem);
  metric.rebuild(hessian, false, false);
  const Vector gradient = table.times(curvatures, table.draw(kCols + 1, 1));
  Vector step(kCols + 1);
  metric.solve(gradient, step);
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
      .at(curvatures, all, 0)
      ->factor.solve(table.times(curvatures, x), found);
  for (Index j = 0; j <= kCols; ++j) assert_near(found[j], x[j], 1e-8);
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
                              cmocka_unit_test(the_dependent_columns_are_found),
                              cmocka_unit_test(threads_that_share_a_triangle_give_the_same_sum)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
