#include "curvature/set/set_metric.hpp"

#include <algorithm>
#include <utility>

#include "curvature/set/set_products.hpp"
#include "curvature/split/hessian_factor.hpp"

namespace vrs {
namespace {

double bytes_of(const ColumnSet &set) {
  return 12 * set.entries() +
         8.0 * static_cast<double>((10 + SetProducts::kRows) * set.problem().rows() +
                                   240 * set.size()) +
         7 * Triangle::bytes_for(set.size() + 1);
}

}  // namespace

bool SetMetric::fits(const ColumnSet &set) {
  constexpr Index kLargestSet = 2048;
  return !set.penalty.smooth() && set.size() <= kLargestSet &&
         bytes_of(set) <= set.problem().context().memory_left();
}

// Both are fitted to measured times.
double SetMetric::build_cost(const ColumnSet &set) {
  const auto size = static_cast<double>(set.size());
  const double rows = set.problem().shape().rows;
  const double entries = set.entries();
  const double row =
      std::min(Costs::scattered(size, 0.7 * square(entries / rows)), Costs::tiled(size));
  // With terms across rows the sum is in doubles, and each term adds a dense row.
  const double terms = set.problem().responses().terms_across_rows();
  const double means = terms > 0 ? rows * row + 2 * terms * Costs::tiled(size) : 0;
  return 2e4 + 6 * entries + rows * row + means + 10 * square(size);
}

double SetMetric::upkeep(const ColumnSet &set) {
  constexpr double kNewShare = 0.1;  // of the set, at each penalty
  const auto size = static_cast<double>(set.size());
  return square(size) * (4 + size / 60) +
         kNewShare * size * (0.2 * set.entries() + 3 * set.problem().shape().rows);
}

SetMetric::Table::Table(const ColumnSet &set, LinearProblem &whole)
    : rows(set, whole.rows()),
      problem(whole.context(), whole.kernels(), rows.view, whole.shape().largest, whole.responses(),
              whole.loss(), whole.has_intercept()),
      table(problem, 0) {}

SetMetric::SetMetric(const ColumnSet &set, bool kept)
    : problem_(set.problem()),
      set_(set),
      kept_(kept),
      memory_(std::in_place, problem_.context(), bytes_of(set), "the metric of its working set"),
      lasso_(problem_.context(), problem_.kernels(), hessian_.scatter) {}

bool SetMetric::refresh(const MarginHessian &rows) {
  coordinates_ = set_.coordinates;
  slots_ = indices(set_.size());
  penalty_ = set_.penalty;
  l2_ = set_.penalty.l2();
  // Along a path a table would serve only once, and whole columns need no sorting into rows.
  if (kept_ && rows.is_diagonal() && problem_.shape().dense &&
      ColumnCache::kWholeAdvantage * set_.entries() >
          problem_.shape().rows * static_cast<double>(set_.size())) {
    sum_columns(rows);
  } else {
    sum_rows(rows);
  }
  capacity_ = set_.size();
  lasso_.reset(kept_);
  return true;
}

void SetMetric::sum_columns(const MarginHessian &rows) {
  rows_ = rows.copy();
  hessian_.centrings.resize(1);
  centring().set_total(sum_of(rows.bound()));
  centring().means.resize(set_.size());
  hessian_.scatter = Triangle(set_.size());
  add_rows(slots_);
}

void SetMetric::sum_rows(const MarginHessian &rows) {
  constexpr double kSlack = 0.03;  // the table is built to be used for many steps
  if (!table_) {
    table_.emplace(set_, problem_);
    if (kept_ && problem_.loss().quadratic())
      table_->table.avoid_floats();  // so one step solves it
  }
  table_->problem.penalty() = set_.penalty;
  if (rows.is_diagonal()) {
    table_->table.update(rows.bound(), problem_.shape().rows, kSlack);
    table_->table.read(0, hessian_);
    if (kept_) rows_ = MarginHessian(table_->table.curvatures(0), 1).copy();
  } else {
    hessian_.eliminate(HessianFactor::form_whole({table_->problem.passes(), rows, set_.penalty}), 1,
                       DenseBlock::kDoubleNoise);
    if (kept_) rows_ = rows.copy();
  }
  hessian_.add_penalty(table_->problem, 0, 1, false);
  hessian_.scatter.mirror();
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
  if (!fits(set_)) return false;
  memory_.emplace(problem_.context(), bytes_of(set_), "the metric of its working set");
  if (size > capacity_) {
    Triangle larger(size + size / 3);
    const Index old = hessian_.scatter.size();
    for (Index i = 0; i < old; ++i) std::copy_n(hessian_.scatter.row(i), old, larger.row(i));
    capacity_ = larger.size();
    hessian_.scatter = std::move(larger);
  }
  hessian_.scatter.set_size(size);
  centring().means.resize(size);
  return true;
}

void SetMetric::add_rows(const Buffer<Index> &newcomers) {
  SetProducts products(set_, *rows_, centring().total);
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
      centring().means[slots_[s]] = products.mean(k);
      const double centre = problem_.has_intercept() ? products.mean(k) : 0;
      double &diagonal = matrix.row(slots_[s])[slots_[s]];
      const double noise =
          DenseBlock::kDoubleNoise * (diagonal + centring().total * square(centre));
      diagonal = usable_curvature(std::max(diagonal, 0.0) + noise + set_.penalty.l2_at(s),
                                  set_.penalty.free_at(s));
    }
  }
}

Vector SetMetric::step(const Vector &w, const Vector &gradient, double imbalance, double accuracy) {
  const double finest = problem_.loss().quadratic() ? 1e-5 : 0.01;  // that the matrix is good for
  Vector point(coordinates_.size(), 0);
  Vector slope(coordinates_.size(), 0);
  for (Index s = 0; s < length(w); ++s) {
    point[slots_[s]] = w[s];
    slope[slots_[s]] = centring().gradient(slots_[s], gradient[s], imbalance);
  }
  if (kept_ && !problem_.loss().quadratic()) lasso_.path().learn_from(point, slope);
  point = lasso_.step(penalty_, point, std::move(slope), std::clamp(accuracy, finest, 0.1));
  Vector move(w.size() + 1, 0);
  for (Index s = 0; s < length(w); ++s) move[s] = point[slots_[s]];
  if (problem_.has_intercept())
    move.back() = centring().intercept_move(-imbalance, dot(centring().means, point));
  return move;
}

}  // namespace vrs
