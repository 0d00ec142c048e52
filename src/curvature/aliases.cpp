#include "curvature/aliases.hpp"

#include "curvature/split/exact_hessian.hpp"

namespace vrs {

namespace {

bool fold_along(const std::vector<NullDirection> &aliases, const LinearProblem &problem,
                Vector &x) {
  const Index outputs = problem.outputs();
  bool changed = false;
  for (const auto &[column, direction] : aliases) {
    for (Index k = 0; k < outputs; ++k) {
      const double coefficient =
          x[column * outputs + k] - problem.penalty().nearest_to_zero(column * outputs);
      for (Index e = 0; coefficient != 0 && e < length(direction.weights); ++e) {
        x[direction.coordinates[e] * outputs + k] -= coefficient * direction.weights[e];
        changed = true;
      }
    }
  }
  return changed;
}

}  // namespace

Aliases::Aliases(LinearProblem &problem, bool hold) : problem_(problem), hold_(hold) {
  if (!problem.has_intercept()) return;
  for (const auto &[column, value] : problem.columns().find_constants())
    add({column, {{column, problem.cols()}, {1, -value}}});
}

void Aliases::add(NullDirection alias) {
  if (hold_) problem_.hold(alias.coordinate);
  found_.push_back(std::move(alias));
}

Mask Aliases::free_columns(bool with_limits) const {
  const Penalty &penalty = problem_.penalty();
  Mask columns(problem_.cols() + 1, static_cast<char>(problem_.has_intercept()));
  for (Index j = 0, start = 0; j < problem_.cols(); ++j, start += problem_.outputs()) {
    columns[j] =
        static_cast<char>(penalty.free_at(start) && (with_limits || !penalty.limited_at(start)));
  }
  for (const NullDirection &known : found_) columns[known.coordinate] = 0;
  return columns;
}

bool Aliases::search() {
  const Penalty &penalty = problem_.penalty();
  if (penalty.free_count() == searched_) return false;
  const Index cols = problem_.cols();
  const Mask columns = free_columns(false);  // one with limits cannot always stand in for another

  auto dependent = exact_hessian(problem_).find_dependent_columns(columns);
  complete_ = dependent.has_value();
  if (!dependent) {
    dependent.emplace();
    const Vector &sizes = problem_.columns().sizes();
    for (Index j = 0; j < cols; ++j) {
      if (columns[j] != 0 && sizes[j] == 0) dependent->push_back({j, {{j}, {1}}});
    }
  }
  searched_ = penalty.free_count();
  const std::size_t before = found_.size();
  for (NullDirection &alias : *dependent) {
    if (alias.coordinate < cols) add(std::move(alias));
  }
  std::sort(found_.begin(), found_.end(),
            [](const auto &left, const auto &right) { return left.coordinate < right.coordinate; });
  return found_.size() > before;
}

bool Aliases::fold(Vector &x) const {
  if (!hold_ || !fold_along(found_, problem_, x)) return false;
  // A column's stand-ins may have been found aliased themselves in a later search.
  fold_along(found_, problem_, x);
  return true;
}

void Aliases::fold_within_limits(Vector &x) {
  const Penalty &penalty = problem_.penalty();
  const Mask columns = hold_ && penalty.limited() ? free_columns(true) : Mask();
  if (columns.empty() || columns == free_columns(false)) return;
  for (Index j = 0; j < penalty.count(); ++j) {
    if (penalty.free_at(j) && problem_.movable(j) && penalty.at_limit(j, x[j])) return;
  }
  const auto dependent = exact_hessian(problem_).find_dependent_columns(columns);
  Vector folded = x;
  if (!dependent || !fold_along(*dependent, problem_, folded)) return;
  problem_.fix_flat_part(folded);
  for (Index j = 0; j < penalty.count(); ++j) {
    if (!penalty.admits(j, folded[j])) return;
  }
  x = std::move(folded);
}

}  // namespace vrs
