// The engine for wide, sparse data: stochastic dual coordinate ascent (Shalev-Shwartz and Zhang).
//
// A table holds one dual number a row, and w is their weighted sum of the rows. Each visit also
// shows the row's share of the gap, so between sweeps the rows with large shares are visited again.
// The intercept is one more feature, penalised about a centre that follows it after each sweep.
#include "base/random.hpp"
#include "methods/engine_limits.hpp"
#include "methods/method.hpp"
#include "methods/sweep_order.hpp"
#include "problem/vectors.hpp"

namespace vrs {
namespace {

constexpr double kPoorGain = 0.12;  // in the logarithm of the gap, a pass
constexpr double kHotShare = 0.3;   // of the mean share of the gap
constexpr Index kMostRevisits = 50;

class Sdca : public Method {
 public:
  Sdca(LinearProblem &problem, Index seed)
      : problem_(problem),
        memory_(problem.context(), sdca_bytes(problem), "the table of method sdca"),
        random_(seed),
        terms_(problem.row_terms()) {}

  [[nodiscard]] const char *name() const override { return "sdca"; }
  [[nodiscard]] int patience() const override { return 10; }
  void restart(const Snapshot & /*start*/) override { started_ = false; }

  const Vector *duals() override {
    if (!started_) return nullptr;
    shares_.assign(problem_.rows(), 0);  // the next sweep fills them in again
    for (const Index i : rows_) shares_[i] = problem_.weight(i) * table_[i].slope;
    return &shares_;
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, double target) override {
    if (!started_) start(current);
    // A fit that is stopped returns a snapshot, so long sweeps get them more often.
    const int most_sweeps = problem_.shape().entries > 2e7 ? 5 : 16;
    Context &context = problem_.context();
    const double gap_before = gap_;
    const double passes_before = context.passes();
    visits_ = 0;
    // The objective falls below the snapshot's as the sweeps go on, and the target with it.
    const double tolerance = target / current.objective;
    for (int sweeps = 1;; ++sweeps) {
      const double earlier = gap_;
      sweep();
      if (sweeps == 1 && gap_before == kInfinity) first_gap_ = gap_;
      // Shares are seen before each row's step, so they lag about half a sweep behind.
      const double expected = provable_ * std::sqrt(std::fmin(gap_ / earlier, 1));
      if (sweeps >= most_sweeps || context.passes_left() < 3 || !(gap_ < kInfinity)) break;
      if (earlier < kInfinity && expected <= tolerance * objective_guess(current)) break;
      revisit_hot_rows();
    }
    next.x = w_;
    next.x.back() = iterate_.intercept;
    problem_.evaluate(next);
    if (!std::isfinite(next.objective)) return {Outcome::kStuck};
    const double from = gap_before < kInfinity ? gap_before : first_gap_;
    const double gain_per_pass = std::log(from / gap_) / (context.passes() - passes_before);
    const bool slow = visits_ > 4 * length(rows_) && gain_per_pass < kPoorGain;
    return {slow ? Outcome::kSlow : Outcome::kMoved, visits_, 0, 0};
  }

 private:
  // The penalty is part of the objective, and usually a good part of it.
  [[nodiscard]] double objective_guess(const Snapshot &at) const {
    return std::min(at.objective, 3 * problem_.penalty().value(w_));
  }

  void start(const Snapshot &at) {
    constexpr double kInterceptShare = 0.05;  // of the mean squared row norm
    const double l2 = problem_.penalty().l2;
    const Vector &squares = problem_.passes().row_squares();
    const double *offsets = problem_.responses().offsets;
    // The snapshot's slopes are a better dual point than zeros only if its gap is below F.
    const bool warm = dot(at.gradient, at.gradient) / (2 * l2) < at.objective;
    table_.resize(problem_.rows());
    shares_.assign(problem_.rows(), 0);
    rows_.clear();
    rows_.reserve(problem_.rows());
    double mean_square = 0;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double weight = problem_.weight(i);
      if (weight == 0) continue;
      table_[i] = {warm ? at.first[i] / weight : 0, weight / l2, squares[i],
                   offsets != nullptr ? offsets[i] : 0};
      mean_square += weight * squares[i];
      rows_.push_back(i);
    }
    w_.assign(problem_.dimension(), 0);
    if (warm) combine(at.x, -1 / l2, at.gradient, w_);
    // With heavy l2 the rows barely matter, and the intercept must still be able to move.
    const double constant =
        problem_.has_intercept() ? std::max(kInterceptShare * mean_square, 100 * l2) : 0;
    iterate_ = {table_.data(), w_.data(), shares_.data(), at.x.back(), constant, 0};
    centre_ = iterate_.intercept + (warm ? constant * at.gradient.back() / l2 : 0);
    gap_ = kInfinity;
    started_ = true;
  }

  void visit(const Buffer<Index> &chosen) {
    const Buffer<Index> &rows = order_.shuffle(chosen, random_);
    const Index block = 32 * problem_.passes().block_rows();
    for (Index done = 0; done < length(rows); done += block) {
      problem_.kernels().sdca_steps(terms_, &rows[done], std::min(block, length(rows) - done),
                                    iterate_);
      problem_.context().poll();
    }
    visits_ += length(rows);
    problem_.context().count_passes(static_cast<double>(rows.size()) /
                                    static_cast<double>(problem_.rows()));
  }

  void sweep() {
    problem_.context().check_passes();
    const double pull = iterate_.intercept - centre_;
    centre_ = iterate_.intercept;
    iterate_.intercept += pull;
    iterate_.fenchel = 0;
    visit(rows_);
    gap_ =
        sum_over(problem_.rows(), [&](Index i) { return shares_[i]; }) * problem_.penalty().l2 / 2;
    // What Certificate::blended should find. The shares leave out the rows' overlap.
    constexpr double kOverlap = 10;
    provable_ = 1 / (1 / (kOverlap * gap_) + 2 / (problem_.penalty().l2 * iterate_.fenchel));
  }

  void revisit_hot_rows() {
    const double threshold =
        kHotShare * 2 * gap_ / problem_.penalty().l2 / static_cast<double>(rows_.size());
    hot_.clear();
    for (const Index i : rows_) {
      if (shares_[i] > threshold) hot_.push_back(i);
    }
    if (hot_.empty() || length(hot_) > length(rows_) / 4) return;
    const Index rounds = std::min<Index>(length(rows_) / length(hot_), kMostRevisits);
    for (Index round = 0; round < rounds; ++round) visit(hot_);
  }

  LinearProblem &problem_;
  Reservation memory_;
  Random random_;
  RowTerms terms_;
  Buffer<DualRow> table_;
  Buffer<Index> rows_, hot_;  // all that have weight; those to revisit
  SweepOrder order_;
  Vector w_, shares_;
  DualIterate iterate_{};
  double centre_ = 0;
  double gap_ = kInfinity;
  double provable_ = kInfinity;
  double first_gap_ = kInfinity;
  Index visits_ = 0;
  bool started_ = false;
};

}  // namespace

double sdca_bytes(const LinearProblem &problem) {
  return 8.0 * static_cast<double>(10 * problem.rows() + problem.dimension());
}

const char *sdca_obstacle(Problem &problem) {
  const LinearProblem *linear = problem.linear();
  if (linear == nullptr || linear->loss().slope() == nullptr) {
    return "a linear model with one output and a built-in loss";
  }
  const bool ridge = linear->has_lazy_steps() && problem.penalty().l2 > 0;
  return ridge ? nullptr : "l2 > 0 and l1 = 0, with no penalty factors and no standardize";
}

std::unique_ptr<Method> make_sdca(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<Sdca>(*problem.linear(), settings.seed);
}

}  // namespace vrs
