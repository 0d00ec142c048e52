// A factor that members join and leave, against products with the matrix itself.
#include <memory>

#include "algebra/growing_factor.hpp"
#include "algebra/sparse_factor.hpp"
#include "base/random.hpp"
#include "subproblem/active_set.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

constexpr Index kLevels = 150;  // of the first factor; the second has the other columns but one
constexpr Index kSize = kLevels + 41;

// The covariances of two crossed factors and a number, with a ridge, in both forms.
struct Covariances {
  explicit Covariances(double ridge) : diagonal(kSize), means(kSize, 0), dense(kSize) {
    Random random(3);
    for (Index i = 0; i < 4 * kLevels; ++i) {
      const double weight = 0.5 + random.uniform();
      const Index columns[] = {i % kLevels, kLevels + static_cast<Index>(random.next() % 40),
                               kSize - 1};
      const double values[] = {1, 1, 2 + random.uniform()};
      total += weight;
      for (int a = 0; a < 3; ++a) {
        means[columns[a]] += weight * values[a];
        for (int b = 0; b < 3; ++b)
          dense.row(columns[a])[columns[b]] += weight * values[a] * values[b];
      }
    }
    scale(means, 1 / total);
    apart.offsets.push_back(0);
    for (Index j = 0; j < kSize; ++j) {
      diagonal[j] = dense.row(j)[j] += ridge;
      for (Index k = 0; k < kSize; ++k) {
        if (k != j && dense.row(j)[k] != 0) {
          apart.indices.push_back(static_cast<std::int32_t>(k));
          apart.values.push_back(dense.row(j)[k]);
        }
        dense.row(j)[k] -= total * means[j] * means[k];
      }
      apart.offsets.push_back(length(apart.indices));
    }
  }

  std::unique_ptr<BlockFactor> factor(bool sparse) {
    if (sparse) {
      Elimination order(context, apart, kSize);
      assert_true(order.leading() >= kLevels && order.tail() > 1);
      return std::make_unique<SparseFactor>(context, best_kernels(),
                                            SparseFactor::Matrix{apart, diagonal, means, total},
                                            std::move(order));
    }
    auto growing = std::make_unique<GrowingFactor>(context, best_kernels());
    growing->use(dense);
    return growing;
  }

  [[nodiscard]] double product(Index j, const Vector &x) const {
    return sum_over(kSize, [&](Index k) { return dense.row(j)[k] * x[k]; });
  }

  Collective alone;
  Context context{1, {}, alone};
  SparseSymmetric apart;
  Vector diagonal, means;
  double total = 0;
  Triangle dense;
};

void expect_solves(const Covariances &matrix, const BlockFactor &factor, const Mask &wanted) {
  const Buffer<Index> &members = factor.members();
  Vector values(members.size());
  for (Index p = 0; p < length(values); ++p) values[p] = members[p] >= 0 ? std::sin(members[p]) : 0;
  factor.solve(values);
  Vector x(kSize, 0);
  for (Index p = 0; p < length(values); ++p) {
    if (members[p] >= 0) x[members[p]] = values[p];
  }
  for (Index j = 0; j < kSize; ++j)
    assert_near(wanted[j] != 0 ? matrix.product(j, x) - std::sin(j) : x[j], 0, 1e-6);
}

void a_factor_follows_its_members(void ** /*state*/) {
  for (const bool sparse : {false, true}) {
    Covariances matrix(0.1);
    const auto factor = matrix.factor(sparse);
    Mask wanted(kSize, 0);
    Buffer<Index> first;
    for (Index j = 0; j < kSize; j += 2) wanted[first.emplace_back(j)] = 1;
    factor->factor(first);
    Random random(5);
    for (int change = 0; change < 160; ++change) {
      expect_solves(matrix, *factor, wanted);
      const auto j = static_cast<Index>(random.next() % kSize);
      const Buffer<Index> &members = factor->members();
      if (wanted[j] != 0) {
        factor->leave(std::find(members.begin(), members.end(), j) - members.begin());
      } else {
        factor->join(j);
      }
      wanted[j] = static_cast<char>(wanted[j] == 0);
    }
  }
}

// Without a ridge each factor's levels add up to the constant, so full faces are singular.
void faces_lead_to_the_lasso_conditions(void ** /*state*/) {
  for (const bool sparse : {false, true}) {
    Covariances matrix(0);
    const auto factor = matrix.factor(sparse);
    Vector truth(kSize);
    for (Index j = 0; j < kSize; ++j) truth[j] = std::cos(3.0 * static_cast<double>(j));
    Vector x(kSize, 0);
    Vector error;
    Vector slope(kSize);
    Penalty penalty(kSize);
    for (const double l1 : {5.0, 2.0, 1.5, 0.1, 1e-3, 1.0}) {
      penalty.set_strengths({l1, 0});
      for (const bool solved : {false, true}) {
        combine(x, -1, truth, error);
        for (Index j = 0; j < kSize; ++j) slope[j] = matrix.product(j, error);
        if (!solved) minimise_by_faces(matrix.context, *factor, penalty, slope, x);
      }
      for (Index j = 0; j < kSize; ++j)
        assert_near(AbsoluteTerm{l1}.subgradient(x[j], slope[j]), 0, 1e-6);
    }
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(a_factor_follows_its_members),
                              cmocka_unit_test(faces_lead_to_the_lasso_conditions)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
