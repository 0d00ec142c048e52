// The solvers of the subproblem, on quadratics that are built around a known minimum: the point and
// a subgradient there are drawn first, and the gradient is set to cancel that.
#include "algebra/vectors.hpp"
#include "base/random.hpp"
#include "subproblem/dense_lasso.hpp"
#include "subproblem/group_solver.hpp"
#include "subproblem/group_sweeps.hpp"
#include "subproblem/lasso_solver.hpp"
#include "subproblem/projected_cg.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

constexpr double kL1 = 0.3;
constexpr Index kMostSweeps = 5000;

// Entry (i, j) of the Hessian is correlation^|i - j|, in unequal units. Every third run of
// `group_size` coordinates is 0 at the minimum.
struct Planted {
  Planted(Index size, double correlation, Index group_size = 1)
      : hessian(size), penalty(size), minimum(size), slope(size) {
    const auto unit = [](Index j) { return static_cast<double>(1 + j % 7); };
    for (Index i = 0; i < size; ++i) {
      for (Index j = 0; j < size; ++j)
        hessian.row(i)[j] = unit(i) * unit(j) * std::pow(correlation, std::abs(i - j));
    }
    penalty.set_strengths({kL1, 0});
    Buffer<Index> homes(size);
    for (Index j = 0; j < size; ++j) homes[j] = j / group_size;
    if (group_size > 1) penalty.set_groups({homes, Vector(size / group_size, 1)});

    Random random(7);
    for (Index start = 0; start < size; start += group_size) {
      Vector ray(group_size);
      for (double &entry : ray) entry = random.uniform() - 0.5;
      scale(ray, 1 / std::sqrt(dot(ray, ray)));
      const bool zero = homes[start] % 3 == 0;
      const double norm = zero ? 0 : 0.5 + random.uniform();
      for (Index m = 0; m < group_size; ++m) {
        minimum[start + m] = norm * ray[m];
        slope[start + m] = -kL1 * ray[m] * (zero ? 0.8 : 1);
      }
    }
    for (Index i = 0; i < size; ++i)
      slope[i] -= best_kernels().dot(hessian.row(i), minimum.data(), size);
  }

  DenseQuadratic model() {
    return {context, best_kernels(), hessian, Vector(minimum.size(), 0), slope};
  }

  void check(const Vector &point, double tolerance) const {
    for (Index j = 0; j < length(minimum); ++j)
      assert_near(point[j], minimum[j], minimum[j] == 0 ? 0 : tolerance);
  }

  Collective alone;
  Context context{1, {}, alone};
  Triangle hessian;
  Penalty penalty;
  Vector minimum;
  Vector slope;  // at 0
};

void lasso_solver_needs_only_sweeps_on_orthogonal_columns(void ** /*state*/) {
  Planted planted(60, 0);
  DenseQuadratic model = planted.model();
  assert_true(LassoSolver(model, planted.penalty, kMostSweeps).solve(1e-10) <= 3);
  planted.check(model.point, 1e-14);
}

// Coordinate descent alone would take tens of thousands of sweeps.
void lasso_solver_finishes_on_correlated_columns(void ** /*state*/) {
  for (const Index size : {30, 600}) {
    Planted planted(size, 0.99);
    DenseQuadratic model = planted.model();
    assert_true(LassoSolver(model, planted.penalty, kMostSweeps).solve(1e-11) < 300);
    planted.check(model.point, 1e-6);
  }
}

void lasso_solver_keeps_to_limits_and_to_its_sweeps(void ** /*state*/) {
  Planted planted(30, 0.5);
  planted.penalty.limit_columns(Vector(30, -0.2), Vector(30, kInfinity), 1);
  DenseQuadratic model = planted.model();
  assert_int_equal(LassoSolver(model, planted.penalty, 2).solve(1e-12), 2);
  LassoSolver(model, planted.penalty, kMostSweeps).solve(1e-10);
  Index pressed = 0;
  for (Index j = 0; j < 30; ++j) {
    const double x = model.point[j];
    const double pull = model.gradient(j) + (x == 0 ? 0 : std::copysign(kL1, x));
    pressed += Index{x == -0.2};
    assert_true(x >= -0.2);
    assert_true(x == -0.2 ? pull > 0 : std::abs(pull) <= (x == 0 ? kL1 : 1e-8));
  }
  assert_true(pressed > 0);
}

// From 0, so that it must itself bring in every coordinate of the support.
void projected_cg_crosses_faces(void ** /*state*/) {
  Planted planted(300, 0.8);
  DenseQuadratic model = planted.model();
  ProjectedCg solver(model, planted.penalty);
  Index products = 0;
  while (solver.iterate(1e-20, nullptr) == ProjectedCg::Result::kMoved) ++products;
  assert_true(products < 300);
  planted.check(model.point, 1e-8);
}

void projected_cg_solves_a_cluster_as_one_block(void ** /*state*/) {
  Planted planted(30, 0.999);
  DenseQuadratic model = planted.model();
  Clusters clusters;
  clusters.add(model, indices(30));
  ProjectedCg solver(model, planted.penalty);
  ProjectedCg::Result result = ProjectedCg::Result::kMoved;
  for (int products = 0; products < 4 && result != ProjectedCg::Result::kSolved; ++products)
    result = solver.iterate(1e-16, &clusters);
  planted.check(model.point, 1e-6);
}

void group_solver_finds_the_groups_and_their_rays(void ** /*state*/) {
  for (const Index group_size : {3, 40}) {
    Planted planted(120, 0.7, group_size);
    DenseQuadratic model = planted.model();
    assert_true(GroupSolver(model, planted.penalty, kMostSweeps).solve(1e-10) < 400);
    planted.check(model.point, 1e-7);
  }
}

void group_sweeps_solve_groups_that_do_not_interact_at_once(void ** /*state*/) {
  Planted planted(24, 0.95, 8);
  for (Index i = 0; i < 24; ++i) {
    for (Index j = 0; j < 24; ++j) {
      if (i / 8 != j / 8)
        planted.slope[i] += std::exchange(planted.hessian.row(i)[j], 0) * planted.minimum[j];
    }
  }
  DenseQuadratic model = planted.model();
  assert_true(GroupSweeps(model, planted.penalty).solve(1e-9, kMostSweeps) <= 2);
  planted.check(model.point, 1e-7);
}

void group_sweeps_hand_over_when_groups_interact(void ** /*state*/) {
  Planted planted(120, 0.9, 2);
  DenseQuadratic model = planted.model();
  assert_true(GroupSweeps(model, planted.penalty).solve(1e-10, kMostSweeps) < 1000);
  planted.check(model.point, 1e-6);
}

void the_active_set_is_exact_however_correlated_the_columns(void ** /*state*/) {
  Planted planted(90, 0.999);
  DenseQuadratic model = planted.model();
  minimise_block(model, planted.penalty, indices(90), planted.hessian);
  planted.check(model.point, 1e-6);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(lasso_solver_needs_only_sweeps_on_orthogonal_columns),
      cmocka_unit_test(lasso_solver_finishes_on_correlated_columns),
      cmocka_unit_test(lasso_solver_keeps_to_limits_and_to_its_sweeps),
      cmocka_unit_test(projected_cg_crosses_faces),
      cmocka_unit_test(projected_cg_solves_a_cluster_as_one_block),
      cmocka_unit_test(group_solver_finds_the_groups_and_their_rays),
      cmocka_unit_test(group_sweeps_solve_groups_that_do_not_interact_at_once),
      cmocka_unit_test(group_sweeps_hand_over_when_groups_interact),
      cmocka_unit_test(the_active_set_is_exact_however_correlated_the_columns)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
