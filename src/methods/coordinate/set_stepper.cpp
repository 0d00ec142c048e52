#include "methods/coordinate/set_stepper.hpp"

#include <algorithm>
#include <utility>

#include "subproblem/lasso_solver.hpp"

namespace vrs {

// In the units of Costs, fitted to measured times.
double SetStepper::sweep_cost() const {
  return std::min(1.5 * set_.entries(), 0.7 * sparse_.entries()) +
         25 * static_cast<double>(set_.size());
}

// Whether a SetMetric costs less than so many sweeps. A single fit's is swept too, but cheaply.
bool SetStepper::dense_pays(double sweeps, bool built) const {
  constexpr double kFitsOfAParabola = 4;  // that it is counted on for
  constexpr double kRefreshesAFit = 0.7;  // of any other loss
  const auto size = static_cast<double>(set_.size());
  const double build = SetMetric::build_cost(set_);
  sweeps += record_.lost_sweeps;
  if (!on_path()) return build < sweeps * (sweep_cost() - 0.2 * square(size));
  const double share = !problem_.loss().quadratic() ? kRefreshesAFit
                       : built                      ? 0
                                                    : 1 / kFitsOfAParabola;
  return share * (build + Costs::cholesky(size)) + SetMetric::upkeep(set_) < sweeps * sweep_cost();
}

void SetStepper::begin_fit(const Vector &start) {
  constexpr double kChangesAnEntry = 1.5;  // of the support's growth, since others leave
  ++fits_;
  if (record_.this_fit > 0) record_.last_fit = std::exchange(record_.this_fit, 0);
  const Index support = length(start) - std::count(start.begin(), start.end(), 0.0);
  changes_ =
      kChangesAnEntry * std::abs(static_cast<double>(support - std::exchange(support_, support)));
}

void SetStepper::begin_set() {
  last_ = Last::kColumns;
  sparse_.set_current(problem_.loss().quadratic());
  const bool was_sparse = std::exchange(factor_, nullptr) == &sparse_metric_;
  if (dense_follows_set()) factor_ = dense_.get();
  if (!sparse_factor_pays(was_sparse)) return;
  dense_.reset();
  factor_ = &sparse_metric_;
  if (!was_sparse) policy_.expire();
}

// Carries a SetMetric over to the new set, or drops it.
bool SetStepper::dense_follows_set() {
  constexpr double kFoldsOfAPenalty = 14;  // factors of e, from one penalty of a path to the next
  std::unique_ptr<SetMetric> dense = std::move(dense_);  // so that an interruption drops it too
  if (dense && dense->kept() && on_path() && !policy_.expired() &&
      dense_pays(kFoldsOfAPenalty * record_.sweeps_per_e, true) && dense->follow())
    dense_ = std::move(dense);
  return dense_ != nullptr;
}

bool SetStepper::sparse_factor_pays(bool in_use) {
  // A set can come back after another, when its Hessian is still there but its rows are not.
  const bool applies = set_.rows() != nullptr && sparse_.is_of_the_set() && on_path() &&
                       problem_.responses().terms_across_rows() == 0;
  if (!applies) sparse_metric_.forget();
  if (!applies || sparse_metric_.seek_order(record_.unordered)) record_.unordered = 0;
  return sparse_metric_.ordered() && (in_use || sparse_metric_.upkeep(changes_) < record_.last_fit);
}

// True if a factor is ready for this step. A sparse one that fails makes way for a dense one.
bool SetStepper::prepare_factor(const Model &model) {
  for (;;) {
    if (factor_ == nullptr) {
      const bool useful = model.steady || record_.lost_sweeps > 0;
      if (last_ == Last::kFailedMatrix || !useful || !SetMetric::fits(set_) ||
          !dense_pays(record_.sweeps_for(model.wanted), false))
        return false;
      dense_ = std::make_unique<SetMetric>(set_, on_path());
      factor_ = dense_.get();
      policy_.expire();
    }
    if (!policy_.expired()) return true;
    if (factor_->refresh(model.rows)) {
      policy_.note_refresh();
      return true;
    }
    factor_ = nullptr;
  }
}

// True if a SparseHessian is ready for this step.
bool SetStepper::prepare_sparse(const Model &model) {
  constexpr double kProductsOfSorting = 6;
  const bool allowed = last_ != Last::kFailedMatrix;
  if (allowed && sparse_.current()) return true;
  if (!problem_.shape().dense && record_.sweeps_for(model.wanted) > 2 * kProductsOfSorting)
    set_.sort_into_rows();
  if (!allowed || set_.rows() == nullptr ||
      !sparse_.prepare(model.rows.bound(), record_.sweeps_for(model.accuracy)))
    return false;
  record_.this_fit += set_.rows()->pairs;
  return true;
}

Vector SetStepper::step(const Model &model) {
  if (problem_.loss().coupled())
    return iterate(ClassModel(set_, model.w, model.first, model.rows), model);
  if (prepare_factor(model)) {
    last_ = Last::kMatrix;
    problem_.context().count_passes(set_.passes(set_.entries()));
    return factor_->step(model.w, model.gradient, model.imbalance, model.wanted);
  }
  if (prepare_sparse(model)) {
    last_ = Last::kMatrix;
    return iterate(SparseModel(sparse_, model.w, model.gradient, model.imbalance, clusters_),
                   model);
  }
  if (last_ == Last::kMatrix) last_ = Last::kColumns;
  return iterate(ScalarModel(set_, model.w, model.first, model.rows.bound(), clusters_), model);
}

Vector SetStepper::iterate(ColumnModel &&form, const Model &model) {
  constexpr Index kMostSweeps = 1000;
  const auto sweeps =
      static_cast<double>(minimise(form, set_.penalty, model.accuracy, kMostSweeps));
  record_.last_sweeps = sweeps;
  record_.sweeps_per_e = sweeps / -std::log(model.accuracy);
  record_.this_fit += sweeps * sweep_cost();
  record_.unordered += sweeps * sweep_cost();
  problem_.context().count_passes(form.passes());
  set_.diagonal = std::move(form.diagonal);
  Vector move;
  combine(form.point, -1, model.w, move);
  move.push_back(form.intercept_move());
  return move;
}

void SetStepper::observe(double rate, double distance) {
  constexpr double kSteadyDistance = 0.02;  // a step from there changes the curvatures as little
  constexpr double kStaleRate = 0.15;       // a fresh Hessian leaves a tenth or less
  constexpr double kFreshRate = 0.005;
  if (problem_.loss().quadratic()) return;
  const bool slow = rate > kStaleRate;
  sparse_.set_current(!slow && !(distance > kSteadyDistance));
  if (factor_ == nullptr) {
    // Only a SetMetric has the terms that span rows.
    if (slow && problem_.responses().terms_across_rows() > 0)
      record_.lost_sweeps += 1 + record_.last_sweeps;
    return;
  }
  const double step_cost = 2 * set_.entries() + 20 * problem_.shape().rows + factor_->step_cost();
  policy_.note_step(step_cost, rate, kFreshRate);
  if (slow || policy_.due(factor_->refresh_cost())) policy_.expire();
}

bool SetStepper::fall_back() {
  factor_ = nullptr;
  dense_.reset();
  return std::exchange(last_, Last::kFailedMatrix) == Last::kMatrix;
}

}  // namespace vrs
