#include "inference/information.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Marks in `zeros` the columns whose coefficients are exactly 0, as a fit's aliased columns are.
// None of those is made a level, and the empty ones among them are left out.
ColumnSplit split_columns(LinearProblem &problem, const Vector &x, Mask &zeros) {
  const Index outputs = problem.outputs();
  Buffer<Index> used;
  for (Index j = 0; j < problem.cols(); ++j) {
    const double *own = &x[j * outputs];
    zeros[j] = static_cast<char>(std::count(own, own + outputs, 0.0) == outputs);
    if (zeros[j] == 0) used.push_back(j);
  }
  ColumnSplit split = outputs == 1 ? split_off_levels(problem, used) : ColumnSplit{{}, used};
  for (Index j = 0; j < problem.cols(); ++j) {
    if (zeros[j] != 0 && problem.columns().sizes()[j] > 0) split.rest.push_back(j);
  }
  std::sort(split.rest.begin(), split.rest.end());
  return split;
}

// A softmax determines only differences, so the largest class is the baseline and has no unknowns.
Mask mask_of_unknowns(const LinearProblem &problem) {
  const Index outputs = problem.outputs();
  const Vector &sizes = problem.responses().null_intercepts;  // rise with the classes' weights
  const Index baseline =
      outputs > 1 ? std::max_element(sizes.begin(), sizes.end()) - sizes.begin() : -1;
  Mask mask(problem.dimension());
  for (Index j = 0; j < length(mask); ++j)
    mask[j] = static_cast<char>(problem.movable(j) && j % outputs != baseline);
  return mask;
}

}  // namespace

Information::Information(FittedRows &fitted, bool sandwich)
    : problem_(fitted.problem()),
      contrasts_(std::max<Index>(problem_.outputs() - 1, 1)),
      has_intercept_(fitted.has_intercept()) {
  const Snapshot &at = fitted.snapshot();
  Mask zeros(problem_.cols() + 1, 0);
  const ColumnSplit split = split_columns(problem_, at.x, zeros);
  reserve_memory(split, sandwich);
  const Reservation forming(problem_.context(), size_of(problem_, split).bytes(problem_.shape()),
                            "its information");

  const std::unique_ptr<MarginHessian> curvature = problem_.curvature(at);
  const RowHessian hessian{problem_.passes(), *curvature, problem_.penalty()};
  HessianFactor factor(std::make_shared<SplitRows>(problem_.passes(), split));
  factor.form(hessian, mask_of_unknowns(problem_), {0, problem_.outputs()}, zeros);
  PivotResolver resolver(factor, hessian, problem_.columns(), false, PivotResolver::kEightDigits);
  const Resolution resolution = resolver.run().value_or(Resolution{});  // it makes no guess
  check_dependent(resolution.nulls, zeros);
  problem_.use_precise_passes(resolution.ill_conditioned);
  problem_.context().poll_now();

  Vector step(at.x.size(), 0);
  factor.solve(at.gradient, step);
  newton_decrement_ = dot(at.gradient, step);
  basis_ = std::move(factor).into_basis();
  for (Index row = 0; row < length(basis_.coordinates); ++row) rank_ += Index{is_estimate(row)};
}

void Information::reserve_memory(const ColumnSplit &split, bool sandwich) {
  // Of the numbers in the largest dense array: 512 MB, and about a minute of work.
  constexpr double kMostDenseEntries = 8192.0 * 8192;
  const Index columns = length(split.rest) + Index{problem_.has_intercept()};
  const Index side = contrasts_ * columns;
  const Index levels = length(split.levels);
  if (static_cast<double>(side) * static_cast<double>(side + levels) > kMostDenseEntries) {
    fail(VRS_ERROR_LIMIT, "the covariance has ", side, " unknowns beside ", levels,
         " levels; the unknowns times the sum of both must be at most ",
         static_cast<Index>(kMostDenseEntries));
  }
  // The factor; the directions and the covariance's F; for a sandwich also the meat and R.
  const auto entries = static_cast<double>(side * (problem_.outputs() * columns + levels));
  memory_.emplace(problem_.context(), Triangle::bytes_for(side) + (sandwich ? 32 : 16) * entries,
                  "its covariance");
}

// A column is aliased if it has no coefficient, and each of its unknowns depends on the others.
void Information::check_dependent(const std::vector<NullDirection> &nulls, const Mask &zeros) {
  Buffer<Index> counts(zeros.size(), 0);
  for (const NullDirection &null : nulls) ++counts[null.coordinate / problem_.outputs()];
  for (Index j = length(counts) - 1; j >= 0; --j) {
    if (counts[j] > 0 && (zeros[j] == 0 || counts[j] < contrasts_)) singular_column_ = j;
  }
}

bool Information::is_estimate(Index row) const {
  return !basis_.dropped(row) &&
         (has_intercept_ || basis_.coordinates[row] < problem_.penalty().count());
}

Estimates Information::estimates() const {
  const Index outputs = problem_.outputs();
  const Index side = basis_.places();
  Estimates found{{}, Dense(rank_ / contrasts_ * outputs, side)};
  // A column's unknowns are neighbours in the basis.
  problem_.context().for_each(length(basis_.coordinates) / contrasts_, [&](Index column) {
    const Index first = column * contrasts_;
    if (!is_estimate(first)) return;
    double *rows = found.weights.row(length(found.coordinates));
    for (Index k = 0; k < outputs; ++k)
      found.coordinates.push_back(basis_.coordinates[first] / outputs * outputs + k);
    for (Index row = first; row < first + contrasts_; ++row) {
      const double mean = outputs > 1 ? 1 / static_cast<double>(outputs) : 0;
      for (Index k = 0; k < outputs; ++k) {
        const double share = (basis_.coordinates[row] % outputs == k ? 1 : 0) - mean;
        problem_.kernels().add_scaled(share, basis_.directions.row(row), rows + k * side, side);
      }
    }
  });
  return found;
}

}  // namespace vrs
