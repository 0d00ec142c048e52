#include "methods/coordinate/set_metric.hpp"

#include "algebra/costs.hpp"
#include "methods/coordinate/set_products.hpp"

namespace vrs {
namespace {

double bytes_of(const LinearProblem &problem, const WorkingSet &set) {
  return 12 * set.entries() +
         8.0 * static_cast<double>((10 + SetProducts::kRows) * problem.rows() + 240 * set.size()) +
         7 * Triangle::bytes_for(set.size() + 1);
}

}  // namespace

bool SetMetric::fits(const LinearProblem &problem, const WorkingSet &set) {
  constexpr Index kLargestSet = 2048;
  return problem.outputs() == 1 && !problem.penalty().smooth() && set.size() <= kLargestSet &&
         bytes_of(problem, set) <= problem.context().memory_left();
}

// Both are fitted to measured times.
double SetMetric::build_cost(const LinearProblem &problem, const WorkingSet &set) {
  const auto size = static_cast<double>(set.size());
  const double rows = problem.shape().rows;
  const double entries = set.entries();
  const double row =
      std::min(Costs::scattered(size, 0.7 * square(entries / rows)), Costs::tiled(size));
  // Risk sets are summed in doubles, and each adds a dense row.
  const RiskSets *sets = problem.risk_sets();
  const double means =
      sets != nullptr ? rows * row + 2 * length(sets->times()) * Costs::tiled(size) : 0;
  return 2e4 + 6 * entries + rows * row + means + 10 * square(size);
}

double SetMetric::upkeep(const LinearProblem &problem, const WorkingSet &set) {
  constexpr double kNewShare = 0.1;  // of the set, at each penalty
  const auto size = static_cast<double>(set.size());
  return square(size) * (4 + size / 60) +
         kNewShare * size * (0.2 * set.entries() + 3 * problem.shape().rows);
}

SetMetric::Table::Table(LinearProblem &whole, const WorkingSet &set)
    : rows(set, whole.rows()),
      problem(whole.context(), whole.kernels(), rows.view, whole.shape().largest, whole.responses(),
              whole.loss(), whole.has_intercept()),
      table(problem, 0) {}

SetMetric::SetMetric(LinearProblem &problem, const WorkingSet &set, bool kept)
    : problem_(problem),
      set_(set),
      kept_(kept),
      memory_(std::in_place, problem.context(), bytes_of(problem, set),
              "the metric of its working set"),
      lasso_(problem.context(), problem.kernels(), hessian_.scatter) {}

void SetMetric::refresh(const Vector &second, const Vector *margins) {
  coordinates_ = set_.coordinates;
  slots_.resize(set_.size());
  std::iota(slots_.begin(), slots_.end(), 0);
  penalty_ = set_.penalty;
  l2_ = set_.penalty.l2();
  shares_.reset();
  if (problem_.loss().spans_rows() && margins != nullptr)
    shares_.emplace(problem_.shares_at(*margins));
  // Along a path a table would serve only once, and whole columns need no sorting into rows.
  if (kept_ && !shares_ && problem_.shape().dense &&
      ColumnCache::kWholeAdvantage * set_.entries() >
          problem_.shape().rows * static_cast<double>(set_.size())) {
    sum_columns(second);
  } else {
    sum_rows(second);
  }
  capacity_ = set_.size();
  lasso_.reset(kept_);
}

void SetMetric::sum_columns(const Vector &second) {
  curvatures_ = second;
  hessian_.set_total(sum_over(problem_.rows(), [&](Index i) { return second[i]; }));
  hessian_.means.resize(set_.size());
  hessian_.scatter = Triangle(set_.size());
  add_rows(slots_);
}

void SetMetric::sum_rows(const Vector &second) {
  constexpr double kSlack = 0.03;  // the table is built to be used for many steps
  if (!table_) {
    table_.emplace(problem_, set_);
    if (kept_ && problem_.loss().quadratic())
      table_->table.avoid_floats();  // so one step solves it
  }
  table_->problem.penalty() = set_.penalty;
  if (shares_) {
    table_->table.update_exactly(*shares_);
  } else {
    table_->table.update(second, problem_.shape().rows, kSlack);
  }
  table_->table.read(0, hessian_);
  add_penalty_to(table_->problem, hessian_, 0, 1, false);
  hessian_.scatter.mirror();
  if (kept_) curvatures_ = shares_ ? second : table_->table.curvatures(0);
}

bool SetMetric::follow() {
  const Index vacant = problem_.dimension();
  const double change = set_.penalty.l2() - std::exchange(l2_, set_.penalty.l2());
  for (Index slot = 0; change != 0 && slot < length(coordinates_); ++slot) {
    if (coordinates_[slot] != vacant)
      hessian_.scatter.row(slot)[slot] += change * problem_.penalty().l2_factor(coordinates_[slot]);
  }
  if (change != 0) lasso_.reset(true);

  slots_.assign(set_.size(), -1);
  Buffer<Index> vacancies;
  for (Index slot = length(coordinates_) - 1; slot >= 0; --slot) {
    const auto found =
        std::lower_bound(set_.coordinates.begin(), set_.coordinates.end(), coordinates_[slot]);
    if (found != set_.coordinates.end() && *found == coordinates_[slot]) {
      slots_[found - set_.coordinates.begin()] = slot;
      continue;
    }
    if (std::exchange(coordinates_[slot], vacant) != vacant) lasso_.vacate(slot);
    hessian_.scatter.row(slot)[slot] = kHeldCurvature;
    vacancies.push_back(slot);
  }
  Buffer<Index> newcomers;
  for (Index s = 0; s < set_.size(); ++s) {
    if (slots_[s] >= 0) continue;
    newcomers.push_back(s);
    slots_[s] = vacancies.empty() ? length(coordinates_) : vacancies.back();
    if (vacancies.empty())
      coordinates_.push_back(vacant);
    else
      vacancies.pop_back();
    coordinates_[slots_[s]] = set_.coordinates[s];
    lasso_.vacate(slots_[s]);
  }
  penalty_ = problem_.penalty().on(coordinates_);
  table_.reset();
  if (!make_room()) return false;
  add_rows(newcomers);
  return true;
}

bool SetMetric::make_room() {
  const Index size = length(coordinates_);
  memory_.reset();
  if (!fits(problem_, set_)) return false;
  memory_.emplace(problem_.context(), bytes_of(problem_, set_), "the metric of its working set");
  if (size > capacity_) {
    Triangle larger(size + size / 3);
    const Index old = hessian_.scatter.size();
    for (Index i = 0; i < old; ++i) std::copy_n(hessian_.scatter.row(i), old, larger.row(i));
    capacity_ = larger.size();
    hessian_.scatter = std::move(larger);
  }
  hessian_.scatter.set_size(size);
  hessian_.means.resize(size);
  return true;
}

void SetMetric::add_rows(const Buffer<Index> &newcomers) {
  SetProducts products(problem_, set_, curvatures_, hessian_.total, shares_ ? &*shares_ : nullptr);
  Triangle &matrix = hessian_.scatter;
  for (Index done = 0; done < length(newcomers); done += SetProducts::kRows) {
    const Index *places = &newcomers[done];
    const Index count = std::min(SetProducts::kRows, length(newcomers) - done);
    const Index first = length(newcomers) == set_.size() ? done : 0;
    products.find(places, count, first);
    for (Index s = first; s < set_.size(); ++s) {
      for (Index k = 0; k < count; ++k) {
        const Index slot = slots_[places[k]];
        matrix.row(slots_[s])[slot] = matrix.row(slot)[slots_[s]] = products.entry(k, s);
      }
    }
    for (Index k = 0; k < count; ++k) {
      const Index s = places[k];
      hessian_.means[slots_[s]] = products.mean(k);
      const double centre = problem_.has_intercept() ? products.mean(k) : 0;
      double &diagonal = matrix.row(slots_[s])[slots_[s]];
      const double noise =
          HessianTable::kDoubleNoise * (diagonal + hessian_.total * square(centre));
      diagonal = std::max(diagonal, 0.0) + noise + set_.penalty.l2_at(s);
      if (!(diagonal > kLooseCurvature))
        diagonal = set_.penalty.free_at(s) ? kHeldCurvature : kLooseCurvature;
    }
  }
}

Vector SetMetric::step(const Vector &w, const Vector &gradient, double imbalance, double accuracy) {
  Vector point(coordinates_.size(), 0);
  Vector slope(coordinates_.size(), 0);
  for (Index s = 0; s < length(w); ++s) {
    point[slots_[s]] = w[s];
    slope[slots_[s]] = hessian_.gradient(slots_[s], gradient[s], imbalance);
  }
  if (kept_ && !problem_.loss().quadratic()) lasso_.path().learn_from(point, slope);
  point = lasso_.step(penalty_, point, std::move(slope), accuracy);
  Vector move(w.size() + 1, 0);
  for (Index s = 0; s < length(w); ++s) move[s] = point[slots_[s]];
  if (problem_.has_intercept())
    move.back() = hessian_.intercept_move(-imbalance, dot(hessian_.means, point));
  return move;
}

}  // namespace vrs
