// The engine for tables with large factors, and auto's fallback: TruncatedNewton under a factor of
// the Hessian itself.
//
// Model and step: see newton_loop/truncated_newton.hpp. The levels of the largest factor are
// eliminated,
//         and the Schur complement of the rest is factored (curvature/split/hessian_factor.hpp). A
//         fresh factor gives Newton's step at once, and a stale one preconditions conjugate
//         gradients. Where the rest is too wide, a SplitMetric does.
// Source: block elimination, as statistics packages use it to absorb fixed effects.
#include "curvature/refresh_policy.hpp"
#include "curvature/split/split_metric.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton_loop/truncated_newton.hpp"

namespace vrs {
namespace {

// In passes. An exact factor that costs more is put off until iterations have cost as much.
constexpr double kDearestFirstFactor = 80;
// In passes, for each refresh of a SplitMetric.
constexpr double kSplitBudget = 10;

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
  const bool exact = profile.split.rest <= kLargestDenseSide && !profile.has(kOutputs) &&
                     schur_bytes(profile) + profile.split.bytes(shape) <= profile.memory;
  // The search for aliased columns leaves the factor behind.
  if (exact && profile.quadratic && profile.unpenalised) return {2, true};
  const double factor = exact ? profile.split.cost(shape) / Costs(shape).pass : kInfinity;
  const bool splits = profile.split.levels > 0 || (shape.tall() && shape.even_sparse_rows());
  const double split = splits ? kPassesWithSplit * (profile.has(kOutputs) ? 2 : 1) : kInfinity;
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
    policy_.expire();
  }

 private:
  [[nodiscard]] double affordable_factor() const {
    return problem_.precise() ? kInfinity : std::max(kDearestFirstFactor, iterated_);
  }

  // With no inverse if there is no factor.
  Preconditioner invert(const ExactFactor *factor) {
    if (factor == nullptr) return {};
    if (factor->ill_conditioned) problem_.use_precise_passes();
    return {factor->inverse(), fresh_, &factor->nulls};
  }

  Preconditioner precondition(const Snapshot & /*at*/, const MarginHessian *rows, const Mask &mask,
                              bool /*again*/) override {
    ExactHessian &exact = exact_hessian(problem_);
    const double cost = exact.cost(mask);
    if (cost < kInfinity && (cost <= affordable_factor() || exact.has(*rows, mask, 0))) {
      split_.reset();
      // A stale factor takes at least one iteration, and its null directions may have gained
      // curvature since.
      const bool refresh = policy_.due(cost - 2) || singular_;
      if (const ExactFactor *factor = exact.at(*rows, mask, refresh ? 0 : kInfinity)) {
        fresh_ = exact.has(*rows, mask, 0);
        singular_ = !factor->nulls.empty();
        if (fresh_) policy_.note_refresh();
        return invert(factor);
      }
    }
    if (!split_) split_.emplace(problem_, SplitMetric::choose_split(problem_, kSplitBudget));
    fresh_ = policy_.due(split_->cost()) || mask != split_->mask();
    if (fresh_) {
      split_->refresh(*rows, mask);
      policy_.note_refresh();
    }
    return {std::ref(*split_)};
  }

  Index step_groups(const Snapshot &at, const MarginHessian &rows, Vector &move) override {
    ExactHessian &exact = exact_hessian(problem_);
    const Face face = problem_.face_at(at.x, &at.gradient);
    const GroupCurvature first(problem_.penalty(), face, at.x);
    const double cost = exact.cost(face.mask(), &first);
    fresh_ = true;
    const auto invert_with = [&](const Mask &mask, const GroupCurvature &groups) {
      return invert(exact.at(rows, mask, 0, &groups));
    };
    if (cost < kInfinity && cost <= affordable_factor() &&
        descend_group_faces(problem_, at, rows, invert_with, move))
      return 0;
    return TruncatedNewton::step_groups(at, rows, move);
  }

  bool review(Index iterations, bool failed) override {
    policy_.note_waste(static_cast<double>(iterations));
    if (failed) policy_.expire();
    iterated_ += static_cast<double>(iterations);
    // An exact factor is the last thing to try, whatever it costs.
    const bool was_split = failed && split_ && std::exchange(iterated_, kInfinity) < kInfinity;
    return was_split || (failed && !fresh_);
  }

  LinearProblem &problem_;
  Reservation memory_;
  std::optional<SplitMetric> split_;
  RefreshPolicy policy_;
  double iterated_ = 0;  // in all
  bool fresh_ = false;
  bool singular_ = false;
};

std::unique_ptr<Method> make_schur(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<Schur>(*problem.linear());
}

}  // namespace

const Engine kSchur = {"schur",        kAnyLoss | kAnyPenalty | kRowsInPasses,
                       no_obstacle,    schur_bytes,
                       schur_forecast, make_schur,
                       true,           ""};

}  // namespace vrs
