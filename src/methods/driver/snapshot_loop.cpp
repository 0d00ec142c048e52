#include "methods/driver/snapshot_loop.hpp"

#include "curvature/least_norm.hpp"
#include "methods/driver/refinement.hpp"
#include "methods/driver/stop_rule.hpp"

namespace vrs {
namespace {

class SnapshotLoop {
 public:
  SnapshotLoop(Problem &problem, Method &method, const MethodSettings &settings, Index path_index,
               Course &course)
      : problem_(problem),
        linear_(problem.linear()),
        context_(problem.context()),
        method_(method),
        settings_(settings),
        path_index_(path_index),
        course_(course),
        current_(course.current),
        spare_(course.spare),
        aim_(course.anchors.begin_fit(problem, current_, spare_)),
        rule_(problem, course.existence, settings, current_) {}

  Report run() {
    method_.restart(current_);
    rule_.observe(current_);
    record({});
    context_.set_interruptible(true);
    try {
      prepare();
      converge();
      if (course_.least_norm) {
        // The first move is long, and a second takes out its rounding errors.
        for (int moves = 0; moves < 2 && choose_among_minimisers(); ++moves) converge();
      } else if (choose_among_minimisers()) {
        status_ = iterate();
      }
    } catch (const Interruption &interruption) {
      if (status_ != VRS_OK) status_ = interruption.status;  // a polish may be cut short
      // More passes would not help, if the other engines spent these and gained only by chance.
      if (status_ == VRS_STOPPED_MAX_PASSES && best_objective() > blame_stands_above_)
        status_ = VRS_STOPPED_ILL_CONDITIONED;
      stopping_rank_ = interruption.rank;
    }
    context_.set_interruptible(false);
    return finish();
  }

 private:
  void converge() {
    status_ = iterate();
    if (status_ == VRS_OK && problem_.penalty().absent()) polish();
    if (status_ == VRS_OK && find_dust()) take_finish(rule_.target() - rule_.gap());
  }

  // Moves to the minimiser that was asked for, if that is another. Rounding changes the margins on
  // the way, so the new point must be certified again.
  bool choose_among_minimisers() {
    if (status_ != VRS_OK || !course_.aliases || problem_.penalty().free_count() == 0) return false;
    status_ = VRS_STOPPED_STALLED;  // so that an interruption is reported
    spare_.x = current_.x;
    if (course_.least_norm) {
      move_to_least_norm(*linear_, *course_.aliases, spare_.x);
      linear_->fix_flat_part(spare_.x);
    } else {
      course_.aliases->fold_within_limits(spare_.x);
    }
    if (spare_.x == current_.x) {
      status_ = VRS_OK;
      return false;
    }
    problem_.evaluate(spare_);
    rule_.start_over();
    accept({Outcome::kMoved, 1, 1, 0});
    current_is_best_ = true;
    examine(true);
    return true;
  }

  vrs_status iterate() {
    for (;;) {
      examine(false);
      announce();
      if (const auto status = rule_.verdict()) return *status;
      context_.poll_now();
      context_.check_passes();

      InnerLoop loop{Outcome::kStuck};
      if (!rule_.idle_for(method_.patience())) loop = method_.advance(current_, spare_, {aim()});
      const bool diverged = loop.outcome != Outcome::kStuck && !std::isfinite(spare_.objective);
      if (loop.outcome == Outcome::kStuck || diverged) {
        if (const auto status = recover(diverged)) return *status;
        continue;
      }
      course_.anchors.note_step();
      accept(loop);
      if (loop.outcome == Outcome::kSlow && method_.try_another()) hand_over();
    }
  }

  [[nodiscard]] double aim() const {
    const double finest = kFinestTolerance * std::abs(current_.objective);
    return std::min(rule_.target(), std::max(aim_ * rule_.target(), finest));
  }

  // The work before the first inner loop that a limit may interrupt.
  void prepare() {
    if (linear_ == nullptr) return;
    rule_.certificate().rounding()->check_objective(current_);
    spare_.x.clear();
    if (course_.aliases && (course_.aliases->search() || course_.least_norm)) {
      spare_.x = current_.x;
      linear_->keep_still(current_.gradient);
      if (!course_.aliases->fold(spare_.x)) spare_.x.clear();
    }
    if (!spare_.x.empty() || lacks_precision(current_)) revise();
  }

  [[nodiscard]] bool lacks_precision(const Snapshot &at) const {
    return linear_ != nullptr && linear_->precise() && !at.precise;
  }

  // Evaluates the current snapshot again, precisely or with its aliases folded away.
  void revise() {
    if (spare_.x.empty()) spare_.x = current_.x;
    problem_.evaluate(spare_);
    std::swap(current_, spare_);
    rule_.start_over();
    rule_.observe(current_);
    current_is_best_ = current_is_best_ || current_.objective <= report_.objective;
    report_.trace.back().objective = current_.objective;
    report_.trace.back().gradient_norm = rule_.gradient_norm();
  }

  void examine(bool last_chance) {
    rule_.scrutinise(current_, method_, last_chance);
    if (!lacks_precision(current_)) return;
    spare_.x.clear();
    revise();
    rule_.scrutinise(current_, method_, true);
  }

  // Makes the spare snapshot the current one.
  void accept(const InnerLoop &loop) {
    if (linear_ != nullptr) rule_.certificate().rounding()->check_objective(spare_);
    if (lacks_precision(spare_)) problem_.evaluate(spare_);
    if (current_is_best_ && spare_.objective > current_.objective) keep_as_best();
    std::swap(current_, spare_);
    rule_.observe(current_);
    record(loop);
  }

  // The method can do no more. The status, unless the fit can go on.
  std::optional<vrs_status> recover(bool diverged) {
    if (!diverged) {
      // Dust would count as part of the support, for the certificate and the engines alike.
      if (find_dust()) take_step_aside();
      examine(true);
      rule_.settle_for(Exactness::kIfStepsStall);
      if (const auto status = rule_.verdict()) return status;
      if (current_.precise && refine_stalled_point()) return std::nullopt;
    }
    const bool blamed = !diverged && blame_rounding();
    if (method_.try_another()) {
      hand_over();
      return std::nullopt;
    }
    if (diverged) return VRS_STOPPED_DIVERGED;
    if (rule_.settle_for(Exactness::kIfAllEnginesStall)) return VRS_OK;
    return blamed ? VRS_STOPPED_ILL_CONDITIONED : VRS_STOPPED_STALLED;
  }

  // Whether rounding the coefficients can explain why an engine is stuck here.
  bool blame_rounding() {
    const double finest = kFinestTolerance * std::abs(current_.objective);
    if (linear_ == nullptr || rule_.gap() <= finest) return false;
    Rounding &rounding = *rule_.certificate().rounding();
    auto columns = rounding.unsettled_columns(current_, std::max(rule_.target(), finest));
    if (!columns) return false;
    culprits_ = std::move(*columns);
    blame_stands_above_ = best_objective() - rule_.target() - rounding.cost_of_rounding(current_);
    return true;
  }

  [[nodiscard]] double best_objective() const {
    return current_is_best_ ? current_.objective : report_.objective;
  }

  // The next engine starts from the best point so far, which may be the start itself.
  void hand_over() {
    rule_.start_over();
    if (current_is_best_ || current_.objective <= report_.objective + rule_.target()) return;
    spare_.x = course_.solution;
    problem_.evaluate(spare_);
    accept({});
  }

  [[nodiscard]] bool may_refine() const {
    return method_.allows_refinement() && linear_ != nullptr && !linear_->loss().custom();
  }

  // One step, if it gains much of the gap. Engines round each coefficient alone, and this does not.
  bool refine_stalled_point() {
    constexpr int kMostRefinements = 10;  // of those whose gain may be rounding error
    if (!may_refine() || refinements_ >= kMostRefinements ||
        !Refinement(*linear_).propose(current_, rule_.target(), spare_.x))
      return false;
    problem_.evaluate(spare_);
    if (!(spare_.objective < current_.objective / 2)) ++refinements_;
    if (!(spare_.objective <= current_.objective)) return false;
    accept({Outcome::kMoved, 1, 1, 0});
    examine(true);
    return true;
  }

  void polish() {
    if (!may_refine() || current_.objective == 0) return;
    if (linear_->loss().quadratic()) linear_->use_precise_passes();
    Refinement refinement(*linear_);
    while (refinement.propose(current_, rule_.target(), spare_.x)) {
      if (!take_finish(rule_.exact() ? current_.objective : rule_.target() - rule_.gap())) return;
      announce();
      context_.poll();
    }
  }

  // A shortened step takes a coefficient only most of the way to its kink. True if there are such
  // remainders; spare_.x is then the point without them.
  bool find_dust() {
    const Penalty &penalty = problem_.penalty();
    return !penalty.smooth() && penalty.without_dust(current_.x, current_.gradient,
                                                     current_.contested, rule_.target(), spare_.x);
  }

  // Moves to spare_.x, unless that costs more than the tolerance.
  void take_step_aside() {
    problem_.evaluate(spare_);
    if (spare_.objective <= current_.objective + rule_.target()) accept({Outcome::kMoved, 1, 1, 0});
  }

  // Moves a converged fit to spare_.x, unless that raises the objective by more than `slack`.
  bool take_finish(double slack) {
    problem_.evaluate(spare_);
    if (!(spare_.objective <= current_.objective + slack)) return false;
    std::swap(current_, spare_);
    rule_.follow(current_);
    record({Outcome::kMoved, 1, 1, 0});
    return true;
  }

  void record(const InnerLoop &loop) {
    current_is_best_ = current_is_best_ || current_.objective <= report_.objective;
    report_.trace.push_back({sizeof(vrs_record), length(report_.trace), path_index_, loop.steps,
                             context_.passes(), context_.seconds(), current_.objective, rule_.gap(),
                             rule_.gradient_norm(), loop.step_size, loop.length, method_.name(), 0,
                             0, 0});
    announced_ = false;
    const std::string_view name = method_.name();
    if (report_.trace.size() == 2) report_.method.clear();  // the start was no engine's work
    if (report_.method.empty() || name != last_name_) {
      report_.method += text(report_.method.empty() ? "" : ",", name);
    }
    last_name_ = name;
  }

  void announce() {
    report_.trace.back().gap = rule_.gap();
    if (announced_) return;
    announced_ = true;
    const auto &progress = settings_.progress;
    if (progress.function != nullptr &&
        progress.function(progress.user, &report_.trace.back()) != 0) {
      context_.request_stop(VRS_STOPPED_CANCELLED);
    }
  }

  void keep_as_best() {
    course_.solution = current_.x;
    report_.objective = current_.objective;
    report_.loss = current_.loss;
    report_.gap = rule_.gap();
    report_.gradient_norm = rule_.gradient_norm();
    current_is_best_ = false;
  }

  Report finish() {
    announce();
    report_.status = status_;
    if (status_ == VRS_OK || current_is_best_) {
      keep_as_best();
    } else {
      report_.gap = rule_.gap_of(report_.objective, report_.gap);
    }
    const bool proved = rule_.certificate().proves();
    if (status_ == VRS_STOPPED_NO_MINIMUM) culprits_ = course_.existence.separating_columns();
    report_.certificate = proved ? "duality_gap" : "estimate";
    report_.message =
        explain(report_, settings_,
                {method_.name(), proved, rule_.exact() && report_.gap > rule_.target(),
                 context_.collective().sharded() ? stopping_rank_ : -1, std::move(culprits_)},
                course_.numbers);
    report_.passes = context_.passes();
    report_.seconds = context_.seconds();
    report_.strengths = problem_.penalty().strengths();
    report_.threads = context_.pool().threads_used();
    method_.describe(report_);
    return std::move(report_);
  }

  Problem &problem_;
  LinearProblem *linear_;
  Context &context_;
  Method &method_;
  const MethodSettings &settings_;
  Index path_index_;
  Course &course_;
  Snapshot &current_;
  Snapshot &spare_;
  double aim_;  // as a share of the target
  StopRule rule_;
  Report report_;  // describes the best earlier point while current_is_best_ is false
  vrs_status status_ = VRS_STOPPED_STALLED;
  Buffer<Index> culprits_;
  double blame_stands_above_ = kInfinity;  // the objective
  std::string_view last_name_;
  bool current_is_best_ = true;
  bool announced_ = false;
  int refinements_ = 0;
  int stopping_rank_ = 0;
};

}  // namespace

Report run_snapshot_loop(Problem &problem, Method &method, const MethodSettings &settings,
                         Index path_index, Course &course) {
  return SnapshotLoop(problem, method, settings, path_index, course).run();
}

}  // namespace vrs
