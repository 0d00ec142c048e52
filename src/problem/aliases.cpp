#include "problem/aliases.hpp"

#include "problem/exact_hessian.hpp"

namespace vrs {

Aliases::Aliases(LinearProblem &problem, bool hold) : problem_(problem), hold_(hold) {
  if (!problem.has_intercept()) return;
  for (const auto &[column, value] : problem.columns().find_constants()) {
    if (problem.penalty().admits(column * problem.outputs(), 0))
      add({column, {{column, problem.cols()}, {1, -value}}});
  }
}

void Aliases::add(NullDirection alias) {
  if (hold_) problem_.hold(alias.coordinate);
  found_.push_back(std::move(alias));
}

bool Aliases::search() {
  const Penalty &penalty = problem_.penalty();
  if (penalty.free_count() == searched_) return false;
  const Index cols = problem_.cols();
  Mask columns(cols + 1, static_cast<char>(problem_.has_intercept()));
  // A column with limits cannot stand in for another.
  for (Index j = 0, start = 0; j < cols; ++j, start += problem_.outputs())
    columns[j] = static_cast<char>(penalty.free_at(start) && !penalty.limited_at(start));
  for (const NullDirection &known : found_) columns[known.coordinate] = 0;

  auto dependent = problem_.exact_hessian().find_dependent_columns(columns);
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
  const Index outputs = problem_.outputs();
  bool changed = false;
  // A column's stand-ins may have been found aliased themselves in a later search.
  for (int round = 0; hold_ && round < 2; ++round) {
    for (const auto &[column, direction] : found_) {
      for (Index k = 0; k < outputs; ++k) {
        const double coefficient = x[column * outputs + k];
        for (Index e = 0; coefficient != 0 && e < length(direction.weights); ++e) {
          x[direction.coordinates[e] * outputs + k] -= coefficient * direction.weights[e];
          changed = true;
        }
      }
    }
  }
  return changed;
}

}  // namespace vrs
