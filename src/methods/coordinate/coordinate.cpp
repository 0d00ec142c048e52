// The engine for a lasso on wide data: proximal Newton steps on a working set of columns.
//
// Model:  the objective's parabola in the set's coordinates, plus the penalty's terms. It is held
//         as the set's columns, or as their Hessian where that is cheaper (SetStepper).
// Step:   its minimum, then a line search on the margins. Only the set's columns
//         are read until the next snapshot, which checks all the others.
// Source: Yuan, Ho and Lin, "An Improved GLMNET" (2012); the working sets follow Johnson and
//         Guestrin (2015).
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "methods/coordinate/set_stepper.hpp"
#include "methods/coordinate/trend.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton_loop/newton_loop.hpp"

namespace vrs {
namespace {

// Shares of its error that a model's solver may leave. It aims at a third of what the set must
// reach, but Newton's model is itself no better than the root of the distance.
constexpr double kAim = 0.3;
constexpr double kRoughestModel = 0.1;
constexpr double kFinestModel = 1e-4;
constexpr double kFinestParabola = 1e-9;

// At most; usually far less.
double coordinate_bytes(const Profile &profile) {
  const Shape &shape = profile.shape;
  return (profile.has(kOutputs) ? 52 : 28) * shape.entries +
         8 * shape.outputs * (12 * shape.rows + 20 * shape.cols);
}

const char *coordinate_obstacle(const Profile &profile) {
  return profile.shape.rows > std::numeric_limits<std::int32_t>::max() ? "fewer than 2^31 rows"
                                                                       : nullptr;
}

// On tall data the support is most of the columns, and every sweep a pass. Otherwise it is a few.
Forecast coordinate_forecast(const Profile &profile) {
  constexpr double kTall = 5;
  constexpr double kPassesIfTall = 30;
  constexpr double kPassesIfWide = 2;
  constexpr double kEntryCost = 2.3;  // gathered and scattered, and for each output apart
  const Shape &shape = profile.shape;
  if (!profile.has(kKinks)) return {};
  const double pass_time =
      kEntryCost * (shape.entries + shape.rows) * shape.outputs / Costs(shape).pass;
  // Whole columns are quicker, but they are also more correlated, and need more passes.
  const bool whole = shape.dense && !profile.has(kOutputs);
  return {pass_time * (shape.rows > kTall * shape.cols ? kPassesIfTall : kPassesIfWide), false,
          kInfinity, pass_time / (whole ? ColumnCache::kWholeAdvantage : 1)};
}

class Coordinate : public NewtonLoop {
 public:
  explicit Coordinate(LinearProblem &problem)
      : problem_(problem),
        memory_(problem.context(), coordinate_bytes(profile_of(problem)),
                "the columns of method coordinate"),
        set_(problem),
        stepper_(set_) {}

  [[nodiscard]] const char *name() const override { return kCoordinate.name; }
  void restart(const Snapshot &start) override {
    stepper_.begin_fit(start.x);
    trend_.begin_fit(start.x, problem_.penalty().strengths());
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    constexpr Index kMostIterations = 50;
    constexpr double kMostPasses = 100;   // between snapshots, where auto can change engine
    constexpr double kPassesOfAStep = 4;  // at the least, with the snapshot
    Context &context = problem_.context();
    const double pause = std::min(context.passes() + kMostPasses, goal.deadline);
    const double left_out = set_.choose(current);
    stepper_.begin_set();
    gather(current);
    // There is no use in solving far past what the columns left out would change.
    enough_ = std::max(goal.target / gap_scale(current) / 2, left_out / 10);
    context.check_passes(kPassesOfAStep + search_passes());
    Index iterations = follow_trend(current) ? 1 : 0;
    distance_ = measure();
    while (iterations < kMostIterations &&
           context.passes_left() >= kPassesOfAStep + search_passes()) {
      context.count_passes(search_passes());
      if (take_step(at_, trial_) == 0) break;
      accept_trial();
      ++iterations;
      const double before = std::exchange(distance_, measure());
      stepper_.observe(as_error(distance_ / before), as_error(before));
      if (distance_ <= enough_ || context.passes() > pause) break;
    }
    if (iterations == 0) {
      context.check_passes(kPassesOfAStep + search_passes());
      return {Outcome::kStuck};
    }
    scatter(current.x, next.x);
    evaluate(next);
    return {std::isfinite(next.objective) ? Outcome::kMoved : Outcome::kStuck, iterations, 1, 0};
  }

 private:
  // What a step spends on the margins, however few its columns.
  [[nodiscard]] double search_passes() const {
    constexpr double kEntriesAMargin = 8;
    return set_.passes(kEntriesAMargin * problem_.shape().rows * problem_.shape().outputs);
  }

  // The gap at a distance of 1. Where SlopeBound can leave the loss out of a lasso's, that is the
  // penalty, and a little more for safety.
  [[nodiscard]] double gap_scale(const Snapshot &at) const {
    const double objective = std::abs(at.objective);
    const Penalty &penalty = problem_.penalty();
    if (!penalty.first_order_gap() || problem_.loss().has_flats() || penalty.free_count() > 0)
      return objective;
    return std::min(objective, 1.2 * (at.objective - at.loss) + objective / 1000);
  }

  void gather(const Snapshot &at) {
    w_.resize(set_.size());
    for (Index s = 0; s < set_.size(); ++s) w_[s] = at.x[set_.coordinates[s]];
    intercept_move_ = 0;
    at_.copy_rows_from(at);
    if (!set_.one_output()) return update_gradient();  // its columns may be centred
    gradient_.resize(set_.size());
    for (Index s = 0; s < set_.size(); ++s) gradient_[s] = at.gradient[set_.coordinates[s]];
    imbalance_ = at.gradient.back();
  }

  void scatter(const Vector &start, Vector &x) const {
    x = start;
    for (Index s = 0; s < set_.size(); ++s) x[set_.coordinates[s]] = w_[s];
    for (Index s = 0; s < set_.size(); ++s) {
      x[problem_.penalty().count() + set_.outputs[s]] -=
          set_.columns[s].centre * (w_[s] - start[set_.coordinates[s]]);
    }
    x.back() += intercept_move_;
    problem_.fix_flat_part(x);
  }

  // Where the support is a small part of the matrix, its columns give the margins sooner.
  void evaluate(Snapshot &at) {
    constexpr double kDenseAdvantage = 4;  // of a vectorised row over a gathered column
    const double support = sum_over(set_.size(), [&](Index s) {
      const ColumnCache::Column &column = set_.columns[s];
      const Index speed = column.whole != nullptr ? ColumnCache::kWholeAdvantage : 1;
      return w_[s] != 0 ? static_cast<double>(column.size) / static_cast<double>(speed) : 0;
    });
    const bool quick_rows = problem_.shape().dense || problem_.passes().packed() != nullptr;
    const Buffer<Index> &held = problem_.held_columns();
    const bool beyond_set =
        std::any_of(held.begin(), held.end(), [&](Index j) { return at.x[j] != 0; });
    if (!set_.one_output() || problem_.precise() || beyond_set ||
        support * (quick_rows ? kDenseAdvantage : 1) > problem_.shape().entries ||
        !all_finite(w_)) {
      problem_.evaluate(at);
      return;
    }
    at.margins.assign(problem_.rows(), 0);
    for (Index s = 0; s < set_.size(); ++s) {
      if (w_[s] != 0) set_.columns[s].add_to(w_[s], at.margins.data());
    }
    problem_.evaluate_from_products(at);
  }

  void update_gradient() {
    balance_intercept();
    set_.multiply_transposed(at_.first, gradient_);
    set_.penalty.add_l2_gradient(w_, gradient_);
  }

  // A slope that is left in the intercept costs the proof a pass. Newton's step for it alone takes
  // none, once it is so short that the rows' slopes follow it to rounding error.
  void balance_intercept() {
    constexpr double kLinearMove = 1e-7;
    if (!set_.eliminates_intercept()) return;
    imbalance_ = sum_of(at_.first);
    const RowLoss &loss = problem_.loss();
    const double move = -imbalance_ / at_.room;
    if (loss.custom() || loss.has_flats() || !(std::abs(move) < kLinearMove)) return;
    for (double &margin : at_.margins) margin += move;
    add_scaled(move, at_.second, at_.first);
    intercept_move_ += move;
    imbalance_ = 0;
  }

  // The relative gap of the working set's smaller problem.
  double measure() {
    const double distance = set_.distance(w_, gradient_, at_.objective);
    if (!set_.eliminates_intercept()) return distance;
    return std::max(distance, square(imbalance_) / (at_.room * std::abs(at_.objective)));
  }

  // Iterations are slowest along the directions in which a path keeps moving, so it starts with
  // those.
  bool follow_trend(const Snapshot &at) {
    const double share = trend_.take_share();
    if (share == 0 || !set_.one_output() || !stepper_.iterates_slowly()) return false;
    const Face face(set_.penalty, w_, nullptr);
    move_.resize(set_.size());
    for (Index s = 0; s < set_.size(); ++s)
      move_[s] =
          face.project(s, w_[s] + share * (w_[s] - trend_.earlier()[set_.coordinates[s]])) - w_[s];
    move_.push_back(share * (at.x.back() - trend_.earlier().back()));
    if (search(at_, trial_) == 0) return false;
    accept_trial();
    return true;
  }

  // The share of the error that goes with a share of the distance.
  [[nodiscard]] double as_error(double share) const {
    return problem_.penalty().l2() > 0 ? std::sqrt(share) : share;
  }

  void minimise_model(const Snapshot &at) override {
    constexpr double kSteadyHessian = 0.3;  // a distance from which steps change it little
    const bool quadratic = problem_.loss().quadratic();
    // Slow iterations gain most at their end, and each new model starts them again.
    const double error = as_error(distance_);
    const double wanted = as_error(enough_ / distance_);
    const double worth = quadratic && distance_ < kSteadyHessian ? 0
                         : stepper_.iterates_slowly()            ? error
                                                                 : std::sqrt(error);
    const MarginHessian &rows = damping_.hessian(problem_, at);
    const SetStepper::Model model{
        w_,
        gradient_,
        imbalance_,
        at.first,
        rows,
        quadratic || (distance_ < kSteadyHessian && !damping_.active()),
        std::clamp(std::max(worth, kAim * wanted), quadratic ? kFinestParabola : kFinestModel,
                   kRoughestModel),
        kAim * wanted};
    move_ = stepper_.step(model);
    // Where no penalty holds the loss's flat direction, it would drift until margins lose digits.
    for (Index s = 0; s < set_.size(); ++s) {
      if (set_.outputs[s] == 0 && set_.penalty.free_at(s) && !set_.penalty.limited_at(s))
        problem_.remove_flat_part(&move_[s], problem_.outputs());
    }
  }

  bool sharpen() override { return stepper_.fall_back(); }

  // It also moves the coefficients, which the snapshots lack.
  double search(const Snapshot &from, Snapshot &to) override {
    const double intercept_change = move_.back();
    move_.pop_back();
    const double slope = dot(gradient_, move_) + imbalance_ * intercept_change +
                         set_.penalty.terms_change(w_, move_);
    if (!(slope < 0)) return 0;
    set_.multiply(move_, margin_change_);
    for (double &change : margin_change_) change += intercept_change;
    constexpr double kFar = 0.05;  // of the objective; nearer, the trials cost more than they gain
    const bool far = damping_.active() || -slope > kFar * std::abs(from.objective);
    const auto on_line = [&](double step) { return set_.penalty.on_line(w_, move_, step); };
    const MarginLine line{from, margin_change_, slope, on_line,
                          set_.penalty.longest_step(w_, move_)};
    const double step = search_margins(problem_, line, far, to);
    if (step == 0) return 0;
    add_scaled(step, move_, w_);
    set_.penalty.confine(w_);
    intercept_move_ += step * intercept_change;
    return step;
  }

  void accept_trial() {
    std::swap(at_, trial_);
    update_gradient();
  }

  LinearProblem &problem_;
  Reservation memory_;
  WorkingSet set_;
  SetStepper stepper_;
  Trend trend_;
  Vector w_, gradient_;  // by place in the set
  Vector move_;          // the same, and last the intercept's
  Vector margin_change_;
  Snapshot at_, trial_;  // margins and their derivatives; no x
  double intercept_move_ = 0;
  double imbalance_ = 0;  // the intercept's gradient
  double distance_ = 0;   // see WorkingSet::distance
  double enough_ = 0;     // the distance at which this set is solved
};

std::unique_ptr<Method> make_coordinate(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<Coordinate>(*problem.linear());
}

}  // namespace

const Engine kCoordinate = {"coordinate",
                            kAnyLoss | kAnyPenalty,
                            coordinate_obstacle,
                            coordinate_bytes,
                            coordinate_forecast,
                            make_coordinate,
                            true,
                            ""};

}  // namespace vrs
