#include "methods/coordinate/set_stepper.hpp"

#include "methods/shared/group_solver.hpp"
#include "methods/shared/lasso_solver.hpp"

namespace vrs {
namespace {

constexpr double kFoldsOfAPenalty = 14;  // factors of e, from one penalty of a path to the next

}  // namespace

// In the units of Costs, fitted to measured times.
double SetStepper::sweep_cost() const {
  return std::min(1.5 * set_.entries(), 0.7 * sparse_.entries()) +
         25 * static_cast<double>(set_.size());
}

bool SetStepper::metric_pays(double sweeps, bool built) const {
  constexpr double kFitsOfAParabola = 4;  // that it is counted on for; other Hessians go stale
  const auto size = static_cast<double>(set_.size());
  const double build = SetMetric::build_cost(problem_, set_);
  // Of the forms, only the metric has the Hessian of risk sets, and not a bound on it.
  sweeps += slow_sweeps_;
  if (!keeps_metric()) return build < sweeps * (sweep_cost() - 0.2 * square(size));
  const double share = !problem_.loss().quadratic() ? 0.7 : built ? 0 : 1 / kFitsOfAParabola;
  return share * (build + Costs::cholesky(size)) + SetMetric::upkeep(problem_, set_) <
         sweeps * sweep_cost();
}

void SetStepper::begin_fit(const Vector &start) {
  constexpr double kChangesAnEntry = 1.5;  // of the support's growth, since others leave
  ++fits_;
  if (fit_cost_ > 0) iterated_ = std::exchange(fit_cost_, 0);
  const Index support = length(start) - std::count(start.begin(), start.end(), 0.0);
  changes_ =
      kChangesAnEntry * std::abs(static_cast<double>(support - std::exchange(support_, support)));
}

// An order of elimination is sought once iterations on this set have cost as much as that does.
void SetStepper::consider_factoring() {
  Context &context = problem_.context();
  // A set can come back after another, when its Hessian is still there but its rows are not.
  if (!rows_ || !sparse_.is_of_the_set() || !keeps_metric() || problem_.loss().spans_rows()) {
    sparse_metric_.reset();
    set_cost_ = 0;
    pattern_entries_ = -1;
    factored_ = false;
    return;
  }
  const SparseSymmetric &apart = sparse_.apart();
  const double bytes = Elimination::search_bytes(set_.size());
  if (pattern_entries_ != length(apart.indices) &&
      set_cost_ > Elimination::search_cost(apart, set_.size()) &&
      bytes <= std::min(context.memory_left(), Triangle::bytes_for(kLargestDenseSide) * 4)) {
    sparse_metric_.reset();
    Elimination elimination(context, apart, set_.size());
    pattern_entries_ = length(apart.indices);
    set_cost_ = 0;
    if (static_cast<double>(elimination.tail()) <= kLargestDenseSide &&
        SparseFactor::bytes_for(elimination) <= context.memory_left())
      sparse_metric_.emplace(context, problem_.kernels(), sparse_, set_, std::move(elimination));
  }
  const bool was_factored = factored_;
  factored_ =
      sparse_metric_ && pattern_entries_ == length(apart.indices) &&
      (was_factored || sparse_metric_->upkeep(changes_, problem_.loss().quadratic()) < iterated_);
  if (factored_ && !was_factored) {
    metric_.reset();
    wasted_ = kInfinity;
  }
}

// False if the Hessian no longer has the pattern that was ordered, as where curvatures vanish.
bool SetStepper::prepare_factored(const Model &model) {
  if (wasted_ < kInfinity && sparse_metric_->suits_penalty()) return true;
  factored_ = false;  // in case of an interruption
  if (wasted_ == kInfinity && !problem_.loss().quadratic() &&
      !sparse_.prepare(*rows_, model.second, kInfinity))
    return false;
  if (pattern_entries_ != length(sparse_.apart().indices)) return false;
  sparse_metric_->refresh();
  wasted_ = 0;
  return factored_ = true;
}

void SetStepper::begin_set() {
  plain_ = false;
  if (rows_of_ != set_.coordinates) {
    rows_.reset();
    rows_memory_.reset();
    rows_product_.forget();
  }
  stale_ = !problem_.loss().quadratic();
  const bool worth_keeping = std::exchange(metric_sound_, false) && metric_ && metric_->kept() &&
                             keeps_metric() && wasted_ < kInfinity &&
                             metric_pays(kFoldsOfAPenalty * sweeps_per_e_, true);
  if (!worth_keeping || !metric_->follow()) metric_.reset();
  metric_sound_ = true;
  consider_factoring();
}

void SetStepper::prepare_metric(const Model &model) {
  if (!metric_) {
    if (plain_ || !(model.steady || slow_sweeps_ > 0) || !SetMetric::fits(problem_, set_) ||
        !metric_pays(-std::log(model.wanted) * sweeps_per_e_, false))
      return;
    metric_.emplace(problem_, set_, keeps_metric());
  } else if (wasted_ < kInfinity) {
    return;
  }
  metric_sound_ = false;
  metric_->refresh(model.second, model.margins);
  metric_sound_ = true;
  wasted_ = 0;
}

// A kept metric is made again once its steps have fallen short of a fresh one's by much of its
// cost.
void SetStepper::observe(double rate, double distance) {
  constexpr double kSteadyDistance = 0.02;  // a step from there changes the curvatures as little
  constexpr double kStaleRate = 0.15;       // a fresh metric leaves a tenth or less
  constexpr double kFreshRate = 0.005;
  constexpr double kWasteShare = 0.5;
  if (problem_.loss().quadratic()) return;
  stale_ = distance > kSteadyDistance || rate > kStaleRate;
  if (!metric_ && problem_.loss().spans_rows() && rate > kStaleRate)
    slow_sweeps_ += 1 + last_sweeps_;
  if (!metric_ && !factored_) return;
  const auto size = static_cast<double>(set_.size());
  const double step_cost =
      2 * set_.entries() + 20 * problem_.shape().rows + (factored_ ? 0 : 2 * square(size));
  if ((factored_ || metric_->kept()) && rate > 0)
    wasted_ += step_cost * std::clamp(1 - std::log(rate) / std::log(kFreshRate), 0.0, 1.0);
  const double renewal = factored_ ? rows_->pairs + sparse_metric_->factor_cost()
                                   : SetMetric::build_cost(problem_, set_) + Costs::cholesky(size);
  if (rate > kStaleRate || wasted_ > kWasteShare * renewal) wasted_ = kInfinity;
}

bool SetStepper::fall_back() {
  metric_.reset();
  plain_ = true;
  factored_ = false;
  return used_matrix_;
}

// Sorts the set's entries into rows where that pays. True if the sparse Hessian is to be used.
bool SetStepper::prepare_sparse(const Model &model, double products) {
  constexpr double kProductsOfSorting = 6;
  if (!plain_ && !stale_ && sparse_.is_of_the_set()) return true;
  const double bytes = 12 * set_.entries() + 8 * problem_.shape().rows;
  if (!rows_ && !problem_.shape().dense &&
      -std::log(model.wanted) * sweeps_per_e_ > 2 * kProductsOfSorting &&
      bytes <= problem_.context().memory_left()) {
    rows_memory_.emplace(problem_.context(), bytes, "the rows of its working set");
    rows_.emplace(set_, problem_.rows());
    rows_of_ = set_.coordinates;
  }
  if (!rows_ || plain_ || !sparse_.prepare(*rows_, model.second, products)) return false;
  fit_cost_ += rows_->pairs;
  return true;
}

void SetStepper::find_gradient(const Vector &first, Vector &out) {
  if (rows_) return rows_product_.multiply_transposed(rows_->view, first, out);
  out.resize(set_.size());
  for (Index s = 0; s < set_.size(); ++s)
    out[s] = set_.columns[s].dot(&first[set_.outputs[s]], problem_.outputs());
}

void SetStepper::find_margin_change(const Vector &move, double intercept_change, Vector &out) {
  if (rows_) {
    rows_product_.multiply(rows_->view, move, out);
    for (double &change : out) change += intercept_change;
    return;
  }
  out.assign(problem_.rows() * problem_.outputs(), intercept_change);
  for (Index s = 0; s < set_.size(); ++s) {
    if (move[s] != 0) set_.columns[s].add_to(move[s], &out[set_.outputs[s]], problem_.outputs());
  }
}

template <class Form>
double SetStepper::iterate(Form form, double accuracy) {
  constexpr Index kMostSweeps = 1000;
  const auto run = [&](auto &&solver) {
    solver.solve(accuracy, kMostSweeps);
    last_sweeps_ = static_cast<double>(solver.sweeps());
    fit_cost_ += last_sweeps_ * sweep_cost();
    set_cost_ += last_sweeps_ * sweep_cost();
    sweeps_per_e_ = last_sweeps_ / -std::log(accuracy);
  };
  if (set_.penalty.grouped()) {
    run(GroupSolver(form, set_.diagonal, set_.penalty, set_.goal));
  } else {
    LassoSolver solver(form, set_.diagonal, set_.penalty, set_.goal);
    if constexpr (!std::is_same_v<Form, ClassModel>) {
      // Comparing dense columns costs what a SetMetric does.
      if (!problem_.shape().dense)
        solver.use_clusters([&] { return clusters_.find(form.curvatures(), form.centring()); },
                            clusters_.in_use());
    }
    run(solver);
  }
  problem_.context().count_passes(form.passes());
  return form.intercept_change();
}

Vector SetStepper::step(const Model &model) {
  if (factored_ && prepare_factored(model)) {
    used_matrix_ = true;
    problem_.context().count_passes(set_.entries() / entries_of_a_pass(problem_));
    return sparse_metric_->step(model.w, model.gradient, model.imbalance,
                                problem_.loss().quadratic());
  }
  prepare_metric(model);
  used_matrix_ = metric_.has_value();
  if (metric_) {
    const double finest = problem_.loss().quadratic() ? 1e-5 : 0.01;  // that the metric is good for
    problem_.context().count_passes(set_.entries() / entries_of_a_pass(problem_));
    return metric_->step(model.w, model.gradient, model.imbalance,
                         std::clamp(model.wanted, finest, 0.1));
  }
  set_.goal = model.w;
  const double products = -std::log(model.accuracy) * sweeps_per_e_;
  double intercept_change = 0;
  if (problem_.outputs() > 1) {
    iterate(ClassModel(problem_, set_, model.first, model.second), model.accuracy);
  } else if (prepare_sparse(model, products)) {
    used_matrix_ = true;
    intercept_change =
        iterate(SparseModel(sparse_, model.gradient, model.imbalance), model.accuracy);
  } else {
    intercept_change = iterate(ScalarModel(problem_, set_, model.first, model.second,
                                           rows_ ? &*rows_ : nullptr, rows_product_),
                               model.accuracy);
  }
  Vector move;
  combine(set_.goal, -1, model.w, move);
  move.push_back(intercept_change);
  return move;
}

}  // namespace vrs
