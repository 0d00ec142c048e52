// The engine for l1 on wide data: proximal Newton steps on a working set of columns.
//
// The working set holds the coefficients that are not 0 and those that most want to leave it. Only
// its columns are read until the next snapshot, which checks all the others.
#include "methods/column_cache.hpp"
#include "methods/engine_limits.hpp"
#include "methods/knob.hpp"
#include "methods/lasso_solver.hpp"
#include "methods/line_search.hpp"
#include "methods/method.hpp"

namespace vrs {
namespace {

using Column = ColumnCache::Column;

// Newton's model on the working set, for a LassoSolver. The intercept stays at its best value for
// the coefficients, which is the same as centring each column without making it dense.
struct ColumnModel {
  Context &context;
  const std::vector<Column> &columns;
  const Vector &second;
  const Vector &l2;
  const Vector &w;
  Vector slopes;  // of the model in each row's margin, before the intercept moves
  Vector means;
  Vector spread;
  double total = 0;      // curvature
  double imbalance = 0;  // the sum of the slopes
  Index entries_read = 0;

  double gradient(Index s) {
    entries_read += columns[s].size;
    return columns[s].dot(slopes.data()) - means[s] * imbalance + l2[s] * w[s];
  }
  void move(Index s, double change) {
    const Column column = columns[s];
    for (Index e = 0; e < column.size; ++e) {
      slopes[column.rows[e]] += change * column.values[e] * second[column.rows[e]];
    }
    imbalance += change * means[s] * total;
  }
  void multiply(const Buffer<Index> &support, const Vector &v, Vector &out) {
    spread.assign(slopes.size(), 0);
    double shift = 0;
    for (Index k = 0; k < length(support); ++k) {
      columns[support[k]].add_to(v[k], spread.data());
      shift += v[k] * means[support[k]];
    }
    for (Index i = 0; i < length(spread); ++i) spread[i] = second[i] * (spread[i] - shift);
    for (Index k = 0; k < length(support); ++k) {
      out[k] = columns[support[k]].dot(spread.data()) + l2[support[k]] * v[k];
      entries_read += columns[support[k]].size;
    }
  }
  void poll() { context.poll(); }
};

class Coordinate : public Method {
 public:
  explicit Coordinate(LinearProblem &problem)
      : problem_(problem),
        memory_(problem.context(), coordinate_bytes(problem), "the columns of method coordinate"),
        cache_(problem) {}

  [[nodiscard]] const char *name() const override { return "coordinate"; }

  InnerLoop advance(const Snapshot &current, Snapshot &next, double target) override {
    constexpr Index kMostIterations = 50;
    const double left_out = choose_working_set(current);
    gather(current);
    // There is no use in solving far past what the columns left out would change.
    const double enough =
        std::max(0.3 * target / std::abs(current.objective), KNOB(CIN, 0.1) * left_out);
    Index iterations = 0;
    for (double distance = measure();
         iterations < kMostIterations && problem_.context().passes_left() >= 2;) {
      const double first_order = problem_.penalty().l2 > 0 ? 0.5 : 1;
      const double accuracy =
          std::clamp(std::max(KNOB(CF, 1) * std::pow(distance, first_order * KNOB(CP, 0.5)),
                              0.3 * std::pow(enough / distance, first_order)),
                     1e-4, KNOB(CA, 0.1));
      if (!take_step(accuracy)) break;
      ++iterations;
      distance = measure();
      TRACE("  ws %zu acc %.1e dist %.2e enough %.1e passes %.1f\n", set_.size(), accuracy,
            distance, enough, problem_.context().passes());
      if (distance <= enough) break;
    }
    if (iterations == 0) return {Outcome::kStuck};
    next.x = current.x;
    for (Index s = 0; s < length(set_); ++s) next.x[set_[s]] = w_[s];
    next.x.back() = intercept_;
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
    const Penalty &penalty = problem_.penalty();
    set_.clear();
    candidates_.clear();
    Index violators = 0;
    for (Index j = 0; j < penalty.count; ++j) {
      if (at.x[j] != 0 || penalty.l1_at(j) == 0) {
        set_.push_back(j);
      } else if (const double pull = std::abs(at.gradient[j]) / penalty.l1_at(j);
                 pull > KNOB(NEAR, 0.6)) {
        candidates_.emplace_back(-pull, j);
        violators += static_cast<Index>(pull > 1);
      }
    }
    const Index room = std::max<Index>(kFewestAdded * KNOB(W0, 1), KNOB(WG, 2) * length(set_));
    const Index added =
        std::min({room, length(candidates_), violators + violators / 2 + length(set_) / 8 + 10});
    std::nth_element(candidates_.begin(), candidates_.begin() + added, candidates_.end());
    double left_out = 0;
    for (Index c = 0; c < length(candidates_); ++c) {
      const Index j = candidates_[c].second;
      if (c < added) set_.push_back(j);
      if (c < added && violators <= length(set_) / KNOB(FEW, 100)) continue;
      const double subgradient = penalty.subgradient(j, 0, at.gradient[j]);
      left_out = join(left_out, (c < added ? KNOB(INS, 0.1) : 1) *
                                    distance_of(subgradient, penalty.l1_at(j), penalty.l2_at(j), 0,
                                                at.objective));
    }
    std::sort(set_.begin(), set_.end());

    if (!std::all_of(set_.begin(), set_.end(), [&](Index j) { return cache_.has(j); })) {
      // A fetch reads the whole matrix, so it also takes the columns likely to be next.
      const Index ahead =
          std::min<Index>(length(candidates_), added + KNOB(AHEAD, 4) * length(set_));
      std::nth_element(candidates_.begin() + added, candidates_.begin() + ahead, candidates_.end());
      Buffer<Index> wanted = set_;
      for (Index c = added; c < ahead; ++c) wanted.push_back(candidates_[c].second);
      std::sort(wanted.begin(), wanted.end());
      cache_.fetch(wanted);
    }
    return left_out;
  }

  void gather(const Snapshot &at) {
    const Index size = length(set_);
    for (Vector *array : {&w_, &l1_, &l2_, &gradient_}) array->resize(size);
    diagonal_.assign(size, 0);
    columns_.resize(size);
    for (Index s = 0; s < size; ++s) {
      columns_[s] = cache_[set_[s]];
      w_[s] = at.x[set_[s]];
      l1_[s] = problem_.penalty().l1_at(set_[s]);
      l2_[s] = problem_.penalty().l2_at(set_[s]);
    }
    intercept_ = at.x.back();
    at_.margins = at.margins;
    at_.first = at.first;
    at_.second = at.second;
    at_.room = at.room;
    at_.loss = at.loss;
    at_.objective = at.objective;
  }

  // Updates the gradient on the working set, and returns the relative gap of that smaller problem.
  double measure() {
    imbalance_ = problem_.has_intercept()
                     ? sum_over(problem_.rows(), [&](Index i) { return at_.first[i]; })
                     : 0;
    double distance = 0;
    for (Index s = 0; s < length(set_); ++s) {
      gradient_[s] = columns_[s].dot(at_.first.data()) + l2_[s] * w_[s];
      const double subgradient = problem_.penalty().subgradient(set_[s], w_[s], gradient_[s]);
      distance =
          join(distance, distance_of(subgradient, l1_[s], l2_[s], diagonal_[s], at_.objective));
    }
    if (problem_.has_intercept())
      distance = join(distance, square(imbalance_) / (at_.room * std::abs(at_.objective)));
    return distance;
  }

  bool take_step(double accuracy) {
    constexpr Index kMostSweeps = 1000;
    const Index size = length(set_);
    const Vector &second = damping_.curvatures(problem_, at_);
    goal_ = w_;
    ColumnModel model{problem_.context(), columns_,        second, l2_, goal_,
                      at_.first,          Vector(size, 0), {}};
    model.total = std::max(sum_over(problem_.rows(), [&](Index i) { return second[i]; }), 1e-200);
    model.imbalance = imbalance_;
    for (Index s = 0; s < size; ++s) {
      const Column column = columns_[s];
      double moment = 0;
      const double squares = sum_over(column.size, [&](Index e) {
        const double weighted = column.values[e] * second[column.rows[e]];
        moment += weighted;
        return weighted * column.values[e];
      });
      if (problem_.has_intercept()) model.means[s] = moment / model.total;
      diagonal_[s] = std::max(squares - moment * model.means[s], 1e-12 * squares) + l2_[s];
      if (diagonal_[s] == 0 && l1_[s] > 0) diagonal_[s] = 1e-100;  // so that l1 can still zero it
    }
    LassoSolver(model, diagonal_, l1_, goal_).solve(accuracy, kMostSweeps);
    Context &context = problem_.context();
    context.count_passes(
        std::min(static_cast<double>(model.entries_read) / (problem_.shape().entries + 1),
                 context.passes_left() - 1.001));

    add_scaled(-1, w_, goal_);
    const double intercept_change = problem_.has_intercept() ? -model.imbalance / model.total : 0;
    margin_change_.assign(problem_.rows(), intercept_change);
    for (Index s = 0; s < size; ++s) {
      if (goal_[s] != 0) columns_[s].add_to(goal_[s], margin_change_.data());
    }
    return search(goal_, intercept_change);
  }

  bool search(const Vector &change, double intercept_change) {
    const auto penalty = [&](double step) {
      PenaltyOnLine line{};
      for (Index s = 0; s < length(set_); ++s)
        add_coordinate(line, w_[s], change[s], step, l1_[s], l2_[s]);
      return line;
    };
    const double slope = dot(gradient_, change) + imbalance_ * intercept_change +
                         sum_over(length(set_), [&](Index s) {
                           return l1_[s] * (std::abs(w_[s] + change[s]) - std::abs(w_[s]));
                         });
    if (!(slope < 0)) return false;
    const bool far = -slope > KNOB(CFAR, 0.05) * std::abs(at_.objective);
    const double step =
        search_margins(problem_, {at_, margin_change_, slope, penalty}, far, trial_);
    damping_.observe(step);
    if (step == 0) return false;
    add_scaled(step, change, w_);
    intercept_ += step * intercept_change;
    std::swap(at_, trial_);
    return true;
  }

  LinearProblem &problem_;
  Reservation memory_;
  ColumnCache cache_;
  Damping damping_;
  std::vector<std::pair<double, Index>> candidates_;
  Buffer<Index> set_;
  std::vector<Column> columns_;
  Vector w_, l1_, l2_, gradient_, diagonal_, goal_,
      margin_change_;    // all but the last by place in set_
  Snapshot at_, trial_;  // margins and their derivatives; no x
  double intercept_ = 0;
  double imbalance_ = 0;
};

}  // namespace

double coordinate_bytes(const LinearProblem &problem) {
  return 28 * problem.shape().entries +
         8.0 * static_cast<double>(10 * problem.rows() + 20 * problem.cols());
}

const char *coordinate_obstacle(Problem &problem) {
  const LinearProblem *linear = problem.linear();
  if (linear == nullptr || linear->outputs() > 1) return "a linear model with one output";
  return linear->rows() > std::numeric_limits<std::int32_t>::max() ? "fewer than 2^31 rows"
                                                                   : nullptr;
}

std::unique_ptr<Method> make_coordinate(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<Coordinate>(*problem.linear());
}

}  // namespace vrs
