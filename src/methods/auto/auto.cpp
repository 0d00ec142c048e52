// Runs the engines of a plan in turn. It moves on when one is stuck, says that it is slow, or has
// used up its turn. After the last it comes back to those that were still gaining, so a fit stalls
// only when every engine that can run is stuck.
#include "methods/auto/catalog.hpp"
#include "methods/auto/plan.hpp"

namespace vrs {
namespace {

class Auto : public Method {
 public:
  Auto(Problem &problem, const MethodSettings &settings) : problem_(problem), settings_(settings) {}

  [[nodiscard]] const char *name() const override { return method_->name(); }
  [[nodiscard]] int patience() const override { return method_->patience(); }
  [[nodiscard]] bool allows_refinement() const override { return true; }
  Operator metric() override { return method_->metric(); }
  [[nodiscard]] double expected_gap() const override { return method_->expected_gap(); }
  const Vector *duals(const Snapshot &at, double target) override {
    return method_->duals(at, target);
  }

  // Along a path, the engine that solved one penalty starts on the next, unless it was a fallback.
  void restart(const Snapshot &start) override {
    const Penalty &penalty = problem_.penalty();
    const std::pair kind(penalty.smooth(), penalty.l2() > 0);
    repeating_ = !plan_.empty() && kind == kind_;
    if (!repeating_) {
      method_.reset();
      plan(start);
      kind_ = kind;
      stage_ = 0;
    }
    while (stage_ > 0 && plan_[stage_].forecast == kInfinity) --stage_;
    spent_.assign(plan_.size(), 0);
    returning_ = false;
    begin_stage(start);
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    if (!begun_) begin_stage(current);
    goal.allowance = allowance();
    goal.deadline = deadline_;
    InnerLoop loop = method_->advance(current, next, goal);
    if (loop.outcome == Outcome::kMoved && problem_.context().passes() > deadline_)
      loop.outcome = Outcome::kSlow;
    gaining_ = loop.outcome == Outcome::kSlow && next.objective < first_objective_ - goal.target;
    return loop;
  }

  bool try_another() override {
    if (!begun_) return true;
    // The exact Hessian may have taken memory since the plan was made.
    const Profile profile = profile_of(problem_);
    const double freed = engine_->bytes(profile);
    spent_[stage_] = static_cast<char>(!std::exchange(gaining_, false));
    for (Index ahead = 1; ahead < length(plan_); ++ahead) {
      const Index stage = (stage_ + ahead) % length(plan_);
      if (spent_[stage] != 0 || plan_[stage].engine->bytes(profile) > profile.memory + freed)
        continue;
      returning_ = returning_ || stage < stage_;
      stage_ = stage;
      begun_ = false;
      return true;
    }
    return false;
  }

 private:
  [[nodiscard]] double allowance() const {
    if (returning_) return kInfinity;
    return repeating_ ? plan_[stage_].repeat_allowance : plan_[stage_].allowance;
  }

  void plan(const Snapshot &start) {
    Profile profile = profile_of(problem_);
    LinearProblem *linear = problem_.linear();
    plan_ = make_plan(profile);
    if (linear == nullptr) return;
    // Stiffness can only make a trial dearer.
    if (!plan_.front().reliable) {
      measure_stiffness(*linear, start, profile);
      plan_ = make_plan(profile);
    }
    if (!worth_surveying(profile, plan_)) return;
    survey_columns(*linear, profile);
    plan_ = make_plan(profile);
  }

  // Half of the passes that are left are kept for the others, which might have needed no more.
  // But an engine that was chosen to finish the fit may first overrun its forecast many times.
  [[nodiscard]] double turn_length() const {
    constexpr double kLongestTurn = 5000;  // half of the default max_passes
    constexpr double kOverrun = 10;
    const double half = problem_.context().passes_left() / 2;
    if (allowance() < kInfinity) return std::min(allowance(), half);
    const double forecast = plan_[stage_].forecast;
    return std::max(std::min(half, kLongestTurn), forecast < kInfinity ? kOverrun * forecast : 0);
  }

  void begin_stage(const Snapshot &start) {
    const Stage &stage = plan_[stage_];
    if (method_ == nullptr || engine_ != stage.engine) {
      method_.reset();  // first, so that the two never hold memory at once
      method_ = stage.engine->make(problem_, settings_);
      engine_ = stage.engine;
    }
    method_->restart(start);
    first_objective_ = start.objective;
    deadline_ = problem_.context().passes() + turn_length();
    begun_ = true;
  }

  Problem &problem_;
  const MethodSettings &settings_;
  std::vector<Stage> plan_;
  std::pair<bool, bool> kind_;  // of the penalty that the plan is for: smooth, and with a ridge
  Index stage_ = 0;
  const Engine *engine_ = nullptr;
  std::unique_ptr<Method> method_;
  Mask spent_;  // of each stage: in this fit it was stuck, or gained nothing in its turn
  double first_objective_ = kNaN;  // of this turn
  double deadline_ = kInfinity;
  bool gaining_ = false;    // the turn is over, but it has lowered the objective
  bool returning_ = false;  // the plan has been gone through once
  bool repeating_ = false;
  bool begun_ = false;
};

std::unique_ptr<Method> make_auto(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<Auto>(problem, settings);
}

}  // namespace

// Whatever the leanest engine accepts.
const Engine kAuto = {"auto",      kFiniteSum | kAnyLoss | kAnyPenalty | kRowsInPasses,
                      no_obstacle, nullptr,
                      nullptr,     make_auto,
                      true,        " batch_size "};

}  // namespace vrs
