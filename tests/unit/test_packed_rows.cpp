// The quick forms of a matrix, against plain sums over its entries, on every instruction set.
#include "algebra/repeated_product.hpp"
#include "algebra/vectors.hpp"
#include "base/random.hpp"
#include "rows/row_passes.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

// Each column is of one kind, and the first few change theirs in the last rows.
double entry_at(Index row, Index column, Index rows, Random &random) {
  const double u = random.uniform();
  if (column < 4 && row == rows - 1) return std::array{256.0, -1.0, 0.1, 1e-300}[column];
  if (column < 6) return std::floor(256 * u);
  if (column < 9) return static_cast<float>(u - 0.5);
  if (column < 14) return u - 0.5;
  if (column < 20) return u < 0.2 ? std::floor(20 * u) / 3 : 0;
  return u < 6.0 / static_cast<double>(column) ? 1 : 0;
}

struct Matrix {
  Matrix(Index rows, Index cols) : offsets(1, 0) {
    Random random(rows);
    for (Index i = 0; i < rows; ++i) {
      for (Index j = 0; j < cols; ++j) {
        all.push_back(i % 97 == 5 ? 0 : entry_at(i, j, rows, random));
        if (all.back() == 0 && j != 30) continue;
        indices.push_back(static_cast<std::int32_t>(j));
        stored.push_back(all.back());
      }
      offsets.push_back(length(stored));
    }
    dense = {rows, cols, nullptr, nullptr, all.data(), cols};
    sparse = {rows, cols, offsets.data(), indices.data(), stored.data()};
    for (Index j = 0; j < cols; ++j) w.push_back(j % 5 == 1 ? 0 : random.uniform() - 0.5);
    for (Index i = 0; i < rows; ++i) factors.push_back(random.uniform() - 0.5);
  }

  void expect_products(const Vector &margins, const Vector &sums, double intercept) const {
    const Index cols = dense.cols;
    for (Index i = 0; i < dense.rows; ++i) {
      const double margin = sum_over(cols, [&](Index j) { return all[i * cols + j] * w[j]; });
      assert_near(margins[i], intercept + margin, 1e-11);
    }
    for (Index j = 0; j < cols; ++j) {
      const auto term = [&](Index i) { return all[i * cols + j] * factors[i]; };
      assert_near(sums[j], sum_over(dense.rows, term), 1e-9);
    }
  }

  Vector all, stored, w, factors;
  Buffer<Index> offsets;
  Buffer<std::int32_t> indices;
  MatrixView dense, sparse;
};

template <class Check>
void on_every_instruction_set(const Check &check) {
  for (const char *name : {"baseline", "avx2", "avx512"}) {
    if (const Kernels *kernels = find_kernels(name)) check(*kernels);
  }
}

void packed_passes_equal_the_sums(void ** /*state*/) {
  const Matrix matrix(9001, 200);
  on_every_instruction_set([&](const Kernels &kernels) {
    for (int run = 0; run < 4; ++run) {
      Collective alone;
      Context context(run < 2 ? 1 : 3, {}, alone);
      RowPasses passes(context, kernels, run % 2 == 0 ? matrix.dense : matrix.sparse, 256, 1);
      passes.pack(kInfinity);
      assert_non_null(passes.packed().get());
      Vector x = matrix.w;
      x.push_back(7);
      Vector margins(matrix.dense.rows);
      Vector sums;
      passes.for_blocks([&](int /*part*/, Index begin, Index end) {
        passes.multiply(begin, end, x.data(), &margins[begin]);
      });
      passes.weighted_sum(matrix.factors.data(), sums);
      matrix.expect_products(margins, sums, 7);
    }
  });
}

void rows_are_not_packed_into_scarce_memory(void ** /*state*/) {
  const Matrix matrix(9001, 200);
  Collective alone;
  Limits limits;
  limits.max_memory = 2e6;
  Context context(1, limits, alone);
  RowPasses passes(context, best_kernels(), matrix.sparse, 256, 1);
  passes.pack(5e5);
  assert_null(passes.packed().get());
  assert_near(context.memory_left(), 2e6, 0);
}

void repeated_products_stay_the_same_once_sliced(void ** /*state*/) {
  on_every_instruction_set([&](const Kernels &kernels) {
    Collective alone;
    Context context(1, {}, alone);
    RepeatedProduct product(context, kernels);
    for (const Index rows : {4099, 3}) {
      const Matrix matrix(rows, 70);
      product.forget();
      Vector margins;
      Vector sums;
      for (int use = 0; use < 10; ++use) {
        product.multiply(matrix.sparse, matrix.w, margins);
        product.multiply_transposed(matrix.sparse, matrix.factors, sums);
        if (use % 9 == 0) matrix.expect_products(margins, sums, 0);
      }
    }
  });
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(packed_passes_equal_the_sums),
                              cmocka_unit_test(rows_are_not_packed_into_scarce_memory),
                              cmocka_unit_test(repeated_products_stay_the_same_once_sliced)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
