// The engine for tables with large factors, and auto's rescue: TruncatedNewton under a factor of
// the Hessian itself.
//
// Model and step: see shared/truncated_newton.hpp. The levels of the largest factor are eliminated,
//         and the Schur complement of the rest is factored (problem/hessian_factor.hpp). A fresh
//         factor gives Newton's step at once, and a stale one preconditions conjugate gradients.
//         Where the rest is too wide, a SplitMetric does.
// Source: block elimination, as statistics packages use it to absorb fixed effects.
#include "methods/driver/engine.hpp"
#include "methods/schur/group_faces.hpp"
#include "methods/schur/split_metric.hpp"
#include "methods/shared/truncated_newton.hpp"

namespace vrs {
namespace {

// In passes. An exact factor that costs more is put off until iterations have cost as much.
constexpr double kDearestFirstFactor = 80;
// In passes, for each refresh of a SplitMetric.
constexpr double kSplitBudget = 10;
// The factor is made again once the iterations since the last have cost this share of it.
constexpr double kRefreshShare = 0.5;

// The factor reserves for itself, and shrinks to fit.
double schur_bytes(const Profile &profile) {
  constexpr double kVectors = 17;  // the model, its face, the solver and the preconditioner
  return 8 * (kVectors * profile.dimension() + 6 * profile.own_rows * profile.shape.outputs);
}

// A parabola needs one factor and one step; other losses, three factors and twenty passes. Beside a
// large factor, or on a tall table of small ones, a SplitMetric takes about a hundred, and more
// with classes, which it leaves uncoupled.
Forecast schur_forecast(const Profile &profile) {
  constexpr double kPassesWithSplit = 90;
  const Shape &shape = profile.shape;
  if (profile.has(kKinks) || schur_bytes(profile) > profile.memory) return {};
  const bool exact = profile.split.rest <= kLargestDenseSide && !profile.has(kSoftmax) &&
                     schur_bytes(profile) + profile.split.bytes(shape) <= profile.memory;
  // The search for aliased columns leaves the factor behind.
  if (exact && profile.quadratic && profile.unpenalised) return {2, true};
  const double factor = exact ? profile.split.cost(shape) / Costs(shape).pass : kInfinity;
  const bool splits = profile.split.levels > 0 || (shape.tall() && shape.even_sparse_rows());
  const double split = splits ? kPassesWithSplit * (profile.has(kSoftmax) ? 2 : 1) : kInfinity;
  return {std::min(split, profile.quadratic ? 18 + factor : 20 + 3 * factor), true};
}

class Schur : public TruncatedNewton {
 public:
  explicit Schur(LinearProblem &problem)
      : TruncatedNewton(problem),
        problem_(problem),
        memory_(problem.context(), schur_bytes(profile_of(problem)), "method schur") {}

  [[nodiscard]] const char *name() const override { return kSchur.name; }

  // The certificate asks only under a smooth penalty, where the mask does not change.
  Operator metric() override {
    const bool ready = split_ && !split_->mask().empty() && problem_.penalty().smooth();
    return ready ? Operator(std::ref(*split_)) : nullptr;
  }

  void restart(const Snapshot &start) override {
    TruncatedNewton::restart(start);
    spent_ = kInfinity;
  }

 private:
  Preconditioner precondition(const Snapshot &at, const Vector &second, const Mask &mask,
                              bool /*same_model*/) override {
    ExactHessian &exact = problem_.exact_hessian();
    const Vector *margins = margins_for(second, at);
    const double cost = exact.cost(mask);
    const bool wanted = problem_.precise() || cost <= std::max(kDearestFirstFactor, iterated_) ||
                        exact.has(second, mask, 0, margins);
    if (wanted && cost < kInfinity) {
      split_.reset();
      // A stale factor's null directions may have gained curvature since.
      const bool refresh = spent_ >= kRefreshShare * cost - 1 || singular_;
      if (const ExactFactor *factor = exact.at(second, mask, refresh ? 0 : kInfinity, margins)) {
        fresh_ = exact.has(second, mask, 0, margins);
        singular_ = !factor->nulls.empty();
        if (fresh_) spent_ = 0;
        if (factor->ill_conditioned) problem_.use_precise_passes();
        return {factor->inverse(), fresh_, &factor->nulls};
      }
    }
    if (!split_) split_.emplace(problem_, SplitMetric::choose_split(problem_, kSplitBudget));
    fresh_ = spent_ >= kRefreshShare * split_->cost() || mask != split_->mask();
    if (fresh_) {
      split_->refresh(second, mask);
      spent_ = 0;
    }
    return {std::ref(*split_)};
  }

  Index step_groups(const Snapshot &at, const Vector &second, Vector &move) override {
    const double most_passes =
        problem_.precise() ? kInfinity : std::max(kDearestFirstFactor, iterated_);
    fresh_ = true;
    if (descend_group_faces(problem_, at, second, most_passes, move)) return 0;
    return TruncatedNewton::step_groups(at, second, move);
  }

  bool review(Index iterations, bool failed) override {
    spent_ = failed ? kInfinity : spent_ + static_cast<double>(iterations);
    iterated_ += static_cast<double>(iterations);
    // An exact factor is the last thing to try, whatever it costs.
    const bool was_split = failed && split_ && std::exchange(iterated_, kInfinity) < kInfinity;
    return was_split || (failed && !fresh_);
  }

  LinearProblem &problem_;
  Reservation memory_;
  std::optional<SplitMetric> split_;
  double spent_ = kInfinity;  // on iterations, since the last refresh
  double iterated_ = 0;       // in all
  bool fresh_ = false;
  bool singular_ = false;
};

std::unique_ptr<Method> make_schur(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<Schur>(*problem.linear());
}

}  // namespace

const Engine kSchur = {
    "schur",        kLossCallback | kSoftmax | kRiskSets | kKinks | kGroups | kNoRidge | kShards,
    no_obstacle,    schur_bytes,
    schur_forecast, make_schur,
    true,           ""};

}  // namespace vrs
