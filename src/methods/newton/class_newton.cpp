// Proximal Newton steps for the softmax. A metric for each class apart serves a ridge, because
// secants mend it, but not a lasso: which face the step ends on depends on how the classes are
// coupled.
//
// Model:  the parabola with the whole Hessian of all classes, less the intercepts, plus the
//         penalty's terms. BFGS updates carry it from one refresh to the next, and along a path.
// Step:   its minimum, by a LassoSolver, then a line search.
// Source: Lee, Sun and Saunders (2014).
#include "methods/newton/class_newton.hpp"

#include <numeric>

#include "algebra/vectors.hpp"
#include "methods/newton/model_duals.hpp"
#include "methods/shared/dense_lasso.hpp"
#include "methods/shared/hessian_table.hpp"
#include "methods/shared/line_search.hpp"

namespace vrs {
namespace {

class ClassNewton : public Method {
 public:
  explicit ClassNewton(LinearProblem &problem)
      : problem_(problem),
        memory_(problem.context(), class_newton_bytes(profile_of(problem)),
                "the dense metric of method newton"),
        cost_(class_hessian_cost(problem.shape())),
        lasso_(problem.context(), problem.kernels(), hessian_) {}

  [[nodiscard]] const char *name() const override { return kNewton.name; }
  [[nodiscard]] int patience() const override { return 12; }

  void restart(const Snapshot & /*start*/) override {
    decrement_ = kNaN;
    steps_ = 0;
    keep_ = ++fits_ > 1 && !problem_.penalty().grouped();
    if (problem_.penalty().l2() != l2_ || keep_ != lasso_.kept()) wasted_ = kInfinity;
  }

  const Vector *duals(const Snapshot &at, double target) override {
    if (wasted_ == kInfinity || !keep_ || steps_ == 0 || !ModelDuals::suit(problem_) ||
        !duals_.hopeful(decrement_, target))
      return nullptr;
    const Vector reduced = reduce(at.gradient);
    direction_ = lasso_.plain_step(problem_.penalty(), at.x, reduced);
    add_intercepts(reduced);
    return duals_.find(problem_, at, curvatures_, direction_, target);
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal /*goal*/) override {
    // The matrix is made again once steps have fallen short of a fresh one's by this share of its
    // cost.
    constexpr double kWasteShare = 0.25;
    constexpr double kFarDecrement = 0.01;  // of the objective; a step of 1 is then seldom the best
    constexpr Index kMostSteps = 300;
    constexpr Index kStepsOfAFit = 2;  // along a path, even with a fresh matrix
    for (;;) {
      const bool fresh = wasted_ >= kWasteShare * cost_;
      if (fresh) refresh(current);
      const double before = decrement_;
      find_direction(current);
      const double step = search_line(problem_, current, direction_,
                                      decrement_ > kFarDecrement * current.objective, next);
      if (step == 0 && fresh) return {Outcome::kStuck};
      wasted_ += step == 0                        ? kInfinity
                 : keep_ && steps_ < kStepsOfAFit ? 0
                                                  : shortfall(decrement_ / before);
      if (step == 0) continue;
      learn(current, next);
      return {++steps_ > kMostSteps ? Outcome::kSlow : Outcome::kMoved, 1, step, 0};
    }
  }

 private:
  // The share of a step that was lost, against the rate of a fresh matrix.
  static double shortfall(double rate) {
    constexpr double kFreshRate = 1e-3;
    return rate > 0 ? std::clamp(1 - std::log(rate) / std::log(kFreshRate), 0.0, 1.0) : 0;
  }

  [[nodiscard]] Index intercepts() const {
    return problem_.has_intercept() ? problem_.outputs() : 0;
  }

  void refresh(const Snapshot &at) {
    wasted_ = kInfinity;  // in case of an interruption
    problem_.context().spend_passes(1);
    ColumnSplit all{{}, Buffer<Index>(problem_.cols())};
    std::iota(all.rest.begin(), all.rest.end(), 0);
    Mask mask(problem_.dimension(), 1);
    std::fill(mask.begin() + problem_.penalty().count() + intercepts(), mask.end(), 0);
    HessianFactor former(std::make_shared<SplitRows>(problem_.passes(), std::move(all)));
    former.form_coupled(
        {problem_.passes(), at.second, problem_.loss().kernels()->couple, problem_.penalty()},
        mask);
    eliminate_intercepts(former.take_matrix());
    lasso_.reset(keep_);
    if (keep_) curvatures_ = at.second;
    l2_ = problem_.penalty().l2();
    wasted_ = 0;
  }

  // The first steps of a Cholesky factorisation. The diagonal is raised by its own rounding error.
  void eliminate_intercepts(Triangle whole) {
    const Kernels &kernels = problem_.kernels();
    const Index lead = intercepts();
    const Index size = whole.size();
    for (Index p = 0; p < size; ++p) whole.row(p)[p] *= 1 + HessianTable::kDoubleNoise;
    leading_.resize(lead);
    for (Index p = 0; p < lead; ++p) {
      finish_column(whole, p, whole.at(p, p) > 0 ? whole.at(p, p) : kInfinity);
      const double *column = whole.row(p);
      for (Index q = p + 1; q < size; ++q)
        kernels.add_scaled(-column[q], column + q, whole.row(q) + q, size - q);
      leading_[p].assign(column, column + size);
      problem_.context().poll();
    }
    hessian_ = Triangle(size - lead);
    for (Index j = 0; j < hessian_.size(); ++j) {
      std::copy(whole.row(lead + j) + lead + j, whole.row(lead + j) + size, hessian_.row(j) + j);
      double &diagonal = hessian_.row(j)[j];
      if (!(diagonal > kLooseCurvature))
        diagonal = problem_.penalty().free_at(j) ? kHeldCurvature : kLooseCurvature;
      if (!problem_.movable(j)) diagonal = kHeldCurvature;
    }
    hessian_.mirror();
  }

  // The gradient in the coefficients once the intercepts have followed them, and after it what the
  // forward substitution leaves of the intercepts' own.
  [[nodiscard]] Vector reduce(Vector gradient) const {
    const Index count = problem_.penalty().count();
    const Index lead = intercepts();
    for (Index p = 0; p < lead; ++p) {
      const double force = gradient[count + p] /= leading_[p][p];
      for (Index q = p + 1; q < lead; ++q) gradient[count + q] -= force * leading_[p][q];
      problem_.kernels().add_scaled(-force, leading_[p].data() + lead, gradient.data(), count);
    }
    return gradient;
  }

  // Completes direction_ with the intercepts' moves.
  void add_intercepts(const Vector &reduced) {
    const Index count = problem_.penalty().count();
    const Index lead = intercepts();
    direction_.resize(problem_.dimension(), 0);
    for (Index p = lead - 1; p >= 0; --p) {
      const double *column = leading_[p].data();
      double force =
          reduced[count + p] + problem_.kernels().dot(column + lead, direction_.data(), count);
      for (Index q = p + 1; q < lead; ++q) force += column[q] * direction_[count + q];
      direction_[count + p] = -force / column[p];
    }
  }

  void find_direction(const Snapshot &at) {
    constexpr double kAccuracy = 1e-3;  // below what the matrix's own error leaves
    const Vector reduced = reduce(at.gradient);
    direction_ = lasso_.step(problem_.penalty(), at.x, reduced, kAccuracy);
    add_intercepts(reduced);
    add_scaled(1, at.x, direction_);
    problem_.fix_common_shift(direction_);
    add_scaled(-1, at.x, direction_);
    decrement_ = -dot(at.gradient, direction_) - problem_.penalty().terms_change(at.x, direction_);
  }

  void learn(const Snapshot &from, const Snapshot &to) {
    constexpr double kNoise = 1e-20;  // below this share of the objective, a secant misleads
    Vector move;
    Vector change;
    combine(to.x, -1, from.x, move);
    combine(to.gradient, -1, from.gradient, change);
    if (dot(move, change) > kNoise * to.objective) lasso_.learn(move, reduce(std::move(change)));
  }

  LinearProblem &problem_;
  Reservation memory_;
  double cost_;
  Triangle hessian_;
  std::vector<Vector> leading_;  // the intercepts' columns of the factor
  DenseLasso lasso_;
  ModelDuals duals_;
  Vector direction_;
  Vector curvatures_;  // with which a kept matrix was made
  Index fits_ = 0;
  bool keep_ = false;  // this is a path; see DenseLasso
  double l2_ = 0;
  double decrement_ = kNaN;
  double wasted_ = kInfinity;  // in passes, since the last refresh
  Index steps_ = 0;
};

}  // namespace

double class_newton_bytes(const Profile &profile) {
  return 4 * Triangle::bytes_for(static_cast<Index>(profile.dimension())) +
         8 * (3 * profile.shape.outputs + 1) * profile.own_rows +
         8 * (profile.shape.outputs + 40) * profile.dimension();
}

double class_hessian_cost(const Shape &shape) {
  const Costs costs(shape);
  const double size = (shape.cols + 1) * shape.outputs;
  const double row = shape.outputs * costs.exact_row() +
                     std::min(costs.class_pairs_row(shape.outputs), Costs::spread_row(size));
  return (shape.rows * row + 2 * square(size)) / costs.pass;
}

std::unique_ptr<Method> make_class_newton(LinearProblem &problem) {
  return std::make_unique<ClassNewton>(problem);
}

}  // namespace vrs
