// The engine for l1 on wide data: proximal Newton steps on a working set of columns.
//
// The working set holds the coefficients that are not 0 and those that most want to leave it. Only
// its columns are read until the next snapshot, which checks all the others.
#include "methods/column_models.hpp"
#include "methods/engine_limits.hpp"
#include "methods/lasso_solver.hpp"
#include "methods/line_search.hpp"
#include "methods/method.hpp"

namespace vrs {
namespace {

class Coordinate : public Method {
 public:
  explicit Coordinate(LinearProblem &problem)
      : problem_(problem),
        memory_(problem.context(), coordinate_bytes(problem), "the columns of method coordinate"),
        cache_(problem) {}

  [[nodiscard]] const char *name() const override { return "coordinate"; }

  InnerLoop advance(const Snapshot &current, Snapshot &next, double target) override {
    constexpr Index kMostIterations = 50;
    constexpr double kMostPasses = 100;  // between snapshots, where auto can change engine
    const double pause = problem_.context().passes() + kMostPasses;
    const double left_out = choose_working_set(current);
    gather(current);
    // There is no use in solving far past what the columns left out would change.
    const double enough = std::max(0.3 * target / std::abs(current.objective), 0.1 * left_out);
    Index iterations = 0;
    for (double distance = measure();
         iterations < kMostIterations && problem_.context().passes_left() >= 2;) {
      const double first_order = problem_.penalty().l2 > 0 ? 0.5 : 1;
      const double accuracy = std::clamp(std::max(std::pow(distance, first_order / 2),
                                                  0.3 * std::pow(enough / distance, first_order)),
                                         1e-4, 0.1);
      if (!take_step(accuracy)) break;
      ++iterations;
      distance = measure();
      if (distance <= enough || problem_.context().passes() > pause) break;
    }
    if (iterations == 0) return {Outcome::kStuck};
    scatter(current.x, next.x);
    problem_.evaluate(next);
    return {std::isfinite(next.objective) ? Outcome::kMoved : Outcome::kStuck, iterations, 1, 0};
  }

 private:
  // What a coefficient's subgradient adds to the relative gap, roughly.
  [[nodiscard]] double distance_of(double subgradient, double l1, double l2, double curvature,
                                   double objective) const {
    if (l2 > 0) return square(subgradient) / (2 * l2 * std::abs(objective));
    if (l1 > 0) return 2 * std::abs(subgradient) / l1;
    return curvature > 0 ? std::abs(subgradient) / std::sqrt(curvature * std::abs(objective)) : 0;
  }
  [[nodiscard]] double join(double distance, double more) const {
    return problem_.penalty().l2 > 0 ? distance + more : std::max(distance, more);
  }

  // Returns the distance that is due to the coefficients now at 0.
  double choose_working_set(const Snapshot &at) {
    constexpr Index kFewestAdded = 100;
    constexpr double kNearlyActive = 0.6;  // a gradient above this share of l1 makes a candidate
    const Penalty &penalty = problem_.penalty();
    Buffer<Index> &chosen = set_.coordinates;
    chosen.clear();
    candidates_.clear();
    Index violators = 0;
    for (Index j = 0; j < penalty.count; ++j) {
      const double l1 = penalty.l1_at(j);
      if (at.x[j] != 0 || l1 == 0) {
        chosen.push_back(j);
      } else if (const double pull = std::abs(at.gradient[j]); pull > kNearlyActive * l1) {
        candidates_.emplace_back(-pull / l1, j);
        violators += static_cast<Index>(pull > l1);
      }
    }
    const Index room = std::max(kFewestAdded, 2 * length(chosen));
    const Index added =
        std::min({room, length(candidates_), violators + violators / 2 + length(chosen) / 8 + 10});
    std::nth_element(candidates_.begin(), candidates_.begin() + added, candidates_.end());
    double left_out = 0;
    for (Index c = 0; c < length(candidates_); ++c) {
      const Index j = candidates_[c].second;
      if (c < added) chosen.push_back(j);
      if (c < added && violators <= length(chosen) / 100) continue;
      const double subgradient = penalty.subgradient(j, 0, at.gradient[j]);
      const double distance =
          distance_of(subgradient, penalty.l1_at(j), penalty.l2_at(j), 0, at.objective);
      left_out = join(left_out, (c < added ? 0.1 : 1) * distance);
    }
    for (Index j = penalty.count;
         !eliminates_intercept() && problem_.movable(j) && j < problem_.dimension(); ++j) {
      chosen.push_back(j);
    }
    std::sort(chosen.begin(), chosen.end());
    fetch_columns(added);
    return left_out;
  }

  // A fetch reads the whole matrix, so it also takes the candidates likely to be next.
  void fetch_columns(Index added) {
    const Index outputs = problem_.outputs();
    Buffer<Index> wanted = set_.coordinates;
    if (std::all_of(wanted.begin(), wanted.end(), [&](Index j) { return cache_.has(j / outputs); }))
      return;
    const Index ahead = std::min(length(candidates_), added + 4 * set_.size());
    std::nth_element(candidates_.begin() + added, candidates_.begin() + ahead, candidates_.end());
    for (Index c = added; c < ahead; ++c) wanted.push_back(candidates_[c].second);
    for (Index &j : wanted) j /= outputs;
    std::sort(wanted.begin(), wanted.end());
    wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
    cache_.fetch(wanted);
  }

  [[nodiscard]] bool eliminates_intercept() const {
    return problem_.has_intercept() && problem_.outputs() == 1;
  }

  void gather(const Snapshot &at) {
    const Index size = set_.size();
    for (Vector *array : {&w_, &set_.l1, &set_.l2, &gradient_}) array->resize(size);
    set_.diagonal.assign(size, 0);
    set_.columns.resize(size);
    set_.outputs.resize(size);
    for (Index s = 0; s < size; ++s) {
      const Index j = set_.coordinates[s];
      set_.columns[s] = cache_[j / problem_.outputs()];
      set_.outputs[s] = j % problem_.outputs();
      set_.l1[s] = problem_.penalty().l1_at(j);
      set_.l2[s] = problem_.penalty().l2_at(j);
      w_[s] = at.x[j];
    }
    intercept_move_ = 0;
    at_.margins = at.margins;
    at_.first = at.first;
    at_.second = at.second;
    at_.room = at.room;
    at_.loss = at.loss;
    at_.objective = at.objective;
  }

  void scatter(const Vector &start, Vector &x) const {
    x = start;
    for (Index s = 0; s < set_.size(); ++s) x[set_.coordinates[s]] = w_[s];
    for (Index s = 0; s < set_.size(); ++s) {
      x[problem_.penalty().count + set_.outputs[s]] -=
          set_.columns[s].centre * (w_[s] - start[set_.coordinates[s]]);
    }
    x.back() += intercept_move_;
  }

  // Updates the gradient on the working set, and returns the relative gap of that smaller problem.
  double measure() {
    double distance = 0;
    for (Index s = 0; s < set_.size(); ++s) {
      gradient_[s] =
          set_.columns[s].dot(&at_.first[set_.outputs[s]], problem_.outputs()) + set_.l2[s] * w_[s];
      const double subgradient =
          problem_.penalty().subgradient(set_.coordinates[s], w_[s], gradient_[s]);
      distance = join(distance, distance_of(subgradient, set_.l1[s], set_.l2[s], set_.diagonal[s],
                                            at_.objective));
    }
    if (!eliminates_intercept()) return distance;
    imbalance_ = sum_over(problem_.rows(), [&](Index i) { return at_.first[i]; });
    return join(distance, square(imbalance_) / (at_.room * std::abs(at_.objective)));
  }

  // Leaves the minimum in set_.goal, and returns the change of an eliminated intercept.
  template <class Model>
  double minimise_model(double accuracy) {
    constexpr Index kMostSweeps = 1000;
    set_.goal = w_;
    Model model(problem_, set_, at_.first, damping_.curvatures(problem_, at_));
    LassoSolver(model, set_.diagonal, set_.l1, set_.goal).solve(accuracy, kMostSweeps);
    Context &context = problem_.context();
    const double entries = (problem_.shape().entries + problem_.shape().rows) *
                           static_cast<double>(problem_.outputs());
    context.count_passes(std::min(static_cast<double>(model.entries_read()) / entries,
                                  context.passes_left() - 1.001));
    return model.intercept_change();
  }

  bool take_step(double accuracy) {
    const double intercept_change = problem_.outputs() == 1 ? minimise_model<ScalarModel>(accuracy)
                                                            : minimise_model<ClassModel>(accuracy);
    Vector &change = set_.goal;
    add_scaled(-1, w_, change);
    margin_change_.assign(at_.margins.size(), intercept_change);
    for (Index s = 0; s < set_.size(); ++s) {
      if (change[s] != 0)
        set_.columns[s].add_to(change[s], &margin_change_[set_.outputs[s]], problem_.outputs());
    }
    return search(change, intercept_change);
  }

  bool search(const Vector &change, double intercept_change) {
    const auto penalty = [&](double step) {
      PenaltyOnLine line{};
      for (Index s = 0; s < set_.size(); ++s)
        add_coordinate(line, w_[s], change[s], step, set_.l1[s], set_.l2[s]);
      return line;
    };
    const double slope = dot(gradient_, change) + imbalance_ * intercept_change +
                         sum_over(set_.size(), [&](Index s) {
                           return set_.l1[s] * (std::abs(w_[s] + change[s]) - std::abs(w_[s]));
                         });
    if (!(slope < 0)) return false;
    const bool far = -slope > 0.05 * std::abs(at_.objective);
    const double step =
        search_margins(problem_, {at_, margin_change_, slope, penalty}, far, trial_);
    damping_.observe(step);
    if (step == 0) return false;
    add_scaled(step, change, w_);
    intercept_move_ += step * intercept_change;
    std::swap(at_, trial_);
    return true;
  }

  LinearProblem &problem_;
  Reservation memory_;
  ColumnCache cache_;
  Damping damping_;
  std::vector<std::pair<double, Index>> candidates_;
  WorkingSet set_;
  Vector w_, gradient_;  // by place in the set
  Vector margin_change_;
  Snapshot at_, trial_;  // margins and their derivatives; no x
  double intercept_move_ = 0;
  double imbalance_ = 0;
};

}  // namespace

double coordinate_bytes(const LinearProblem &problem) {
  return (problem.outputs() > 1 ? 52 : 28) * problem.shape().entries +
         8.0 * static_cast<double>(problem.outputs() * (12 * problem.rows() + 20 * problem.cols()));
}

const char *coordinate_obstacle(Problem &problem) {
  const LinearProblem *linear = problem.linear();
  if (linear == nullptr) return "a linear model";
  return linear->rows() > std::numeric_limits<std::int32_t>::max() ? "fewer than 2^31 rows"
                                                                   : nullptr;
}

std::unique_ptr<Method> make_coordinate(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<Coordinate>(*problem.linear());
}

}  // namespace vrs
