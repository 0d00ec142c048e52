// The engine for few rows and many columns: Newton's method on the n x n Gram matrix K = X D X^T,
// where D holds the inverse penalty factors.
//
// Model:  the objective's own parabola. Each Newton iterate has the form w = kept * w0 + D X^T a,
//         so the iteration runs on a and the margins, and the matrix is read again only to turn a
//         into w. A column whose ridge is absent, or too weak for its size, gets a proximal term
//         centred on its value at the last snapshot.
// Step:   a Cholesky solve of size n, then a line search on the margins.
// Source: Chapelle, "Training a Support Vector Machine in the Primal" (2007).
#include "algebra/outer_products.hpp"
#include "algebra/vectors.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton_loop/newton_loop.hpp"

namespace vrs {
namespace {

constexpr Index kPanelColumns = 64;

double gram_bytes(const Profile &profile) {
  const auto rows = static_cast<Index>(profile.own_rows);
  return 2 * Triangle::bytes_for(rows) +
         8 * (static_cast<double>((kPanelColumns + 16) * Triangle::stride_for(rows)) +
              profile.shape.cols);
}

const char *gram_obstacle(const Profile &profile) {
  return profile.shape.rows > kLargestDenseSide ? "at most 4096 rows" : nullptr;
}

// Four passes, a sum of the columns' outer products, and eight factors.
Forecast gram_forecast(const Profile &profile) {
  const Shape &shape = profile.shape;
  if (shape.rows >= shape.cols) return {};
  const double work = shape.cols * 2 * Costs::tiled(shape.rows) + 8 * Costs::cholesky(shape.rows);
  return {4 + work / Costs(shape).pass, true};
}

class Gram : public NewtonLoop {
 public:
  explicit Gram(LinearProblem &problem)
      : problem_(problem),
        rows_(problem.rows()),
        memory_(problem.context(), gram_bytes(profile_of(problem)), "the matrix of method gram") {}

  [[nodiscard]] const char *name() const override { return kGram.name; }
  void restart(const Snapshot & /*start*/) override { rounds_ = 0; }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    constexpr Index kMostIterations = 100;
    // The gap can exceed the decrement by the condition number, and another iteration is cheap.
    constexpr double kDecrementShare = 0.01;
    constexpr double kObjectiveNoise = 1e-12;
    if (gram_.size() == 0) build();
    begin(current);
    Index iterations = 0;
    while (iterations < kMostIterations && take_step(point_.at, trial_) > 0) {
      std::swap(point_.at, trial_);
      ++iterations;
      const double target = goal.target * (point_.at.objective / current.objective);
      if (point_.kept == 0 && -slope_ <= kDecrementShare * target) break;
    }
    if (iterations == 0) return {Outcome::kStuck};

    const Penalty &penalty = problem_.penalty();
    for (Index i = 0; i < rows_; ++i) {
      if (problem_.weight(i) == 0) point_.a[i] = 0;  // all but, from the floor on its curvature
    }
    problem_.passes().weighted_sum(point_.a.data(), next.x);
    for (Index j = 0; j < penalty.count(); ++j) {
      const double share = kept_shares_.empty() ? 1 : kept_shares_[j];
      next.x[j] = (1 - share + share * point_.kept) * current.x[j] +
                  next.x[j] * (scales_.empty() ? 1 : square(scales_[j]));
    }
    next.x.back() = point_.intercept;
    problem_.evaluate(next);
    // K squares the spread of the columns' scales, and then may not hold enough digits. One more
    // round mends that or nothing will, except that the proximal method needs a few.
    if (!(next.objective <= current.objective + kObjectiveNoise * std::abs(current.objective)))
      return {Outcome::kStuck};
    const bool slow = ++rounds_ >= (kept_shares_.empty() ? 2 : 8);
    return {slow ? Outcome::kSlow : Outcome::kMoved, iterations, 1, 0};
  }

 private:
  struct Point {
    Snapshot at;  // margins and their derivatives; no x
    Vector a;
    Vector products;  // X w
    double kept = 1;
    double intercept = 0;
  };

  // The roots of D. A free column outweighs the other columns, and no column outweighs the ridge,
  // by more than these. A round then leaves about the inverse of either share of its error, and K
  // keeps enough digits for the rest.
  void find_scales() {
    constexpr double kFreeWeight = 1e5;
    constexpr double kMostWeight = 1e9;
    const Penalty &penalty = problem_.penalty();
    const Shape &shape = problem_.shape();
    const double heaviest = kMostWeight * penalty.l2() * shape.rows;
    const bool plain = square(shape.largest) * penalty.l2() <= heaviest * penalty.smallest_l2();
    scales_.resize(plain && penalty.uniform() && problem_.held_columns().empty() ? 0
                                                                                 : problem_.cols());
    for (Index j = 0; j < length(scales_); ++j)
      scales_[j] =
          problem_.movable(j) && !penalty.free_at(j) ? 1 / std::sqrt(penalty.l2_factor(j)) : 0;
    if (plain) return;
    const Vector &sizes = problem_.columns().sizes();
    const double others = penalty.l2() + sum_over(problem_.cols(), [&](Index j) {
                            return square(scales_[j] * sizes[j]);
                          });
    kept_shares_.assign(problem_.cols(), 1);
    for (Index j = 0; j < problem_.cols(); ++j) {
      const double weight =
          penalty.free_at(j) ? kFreeWeight * others : square(scales_[j] * sizes[j]);
      if (!problem_.movable(j)) kept_shares_[j] = 0;
      if (!problem_.movable(j) || sizes[j] == 0 || (weight <= heaviest && !penalty.free_at(j)))
        continue;
      scales_[j] = std::sqrt(std::min(weight, heaviest)) / sizes[j];
      kept_shares_[j] = penalty.l2_factor(j) * square(scales_[j]);
    }
  }

  void build() {
    const Kernels &kernels = problem_.kernels();
    Context &context = problem_.context();
    find_scales();
    context.spend_passes(1);
    const double work = problem_.shape().cols * Costs::tiled(problem_.shape().rows);
    const int parts =
        std::min(context.parts_for(work), affordable_copies(context, Triangle::bytes_for(rows_)));
    std::vector<Triangle> sums(parts, Triangle(rows_));
    const Index stride = sums[0].stride();
    Vector panels(parts * kPanelColumns * stride, 0);
    context.for_blocks(
        parts, [&](int part) { return share_of(problem_.cols(), part, parts); }, kPanelColumns,
        [&](int part, Index begin, Index end) {
          double *panel = &panels[part * kPanelColumns * stride];
          kernels.pack_columns(problem_.passes().matrix(), begin, end, data_or_null(scales_), panel,
                               stride);
          kernels.rank_update_doubles(
              panel, {end - begin, rows_, stride, 1, sums[part].row(0), stride, 0, 1});
        });
    for (int part = 1; part < parts; ++part) sums[0].add(kernels, sums[part]);
    system_ = Triangle(rows_);
    gram_ = std::move(sums[0]);
    gram_.mirror();
    for (Index i = 0; i < rows_; ++i) largest_ = std::max(largest_, gram_.row(i)[i]);
  }

  void begin(const Snapshot &start) {
    const Penalty &penalty = problem_.penalty();
    point_.at.copy_rows_from(start);
    point_.a.assign(rows_, 0);
    point_.intercept = start.x.back();
    start_penalty_ = penalty.value(start.x);
    if (!kept_shares_.empty()) {
      Vector displacement(start.x.size(), 0);  // from the centre of the ridge
      start_penalty_ = sum_over(problem_.cols(), [&](Index j) {
        displacement[j] = kept_shares_[j] * start.x[j];
        return penalty.l2_at(j) * start.x[j] * displacement[j] / 2;
      });
      problem_.context().spend_passes(0.5);
      problem_.find_margin_change(displacement, point_.products);
    } else {
      const double *offsets = problem_.responses().offsets;
      point_.products.resize(rows_);
      for (Index i = 0; i < rows_; ++i)
        point_.products[i] =
            start.margins[i] - point_.intercept - (offsets != nullptr ? offsets[i] : 0);
    }
    start_products_ = point_.products;
    point_.kept = start_penalty_ > 0 ? 1 : 0;
  }

  // Solves (K + l2 / C) da + db = (C kept X w0 - loss' - l2 a) / C with sum (a + da) = 0, where C
  // holds the rows' curvatures.
  void minimise_model(const Snapshot & /*at*/) override {
    slope_ = 0;
    const double l2 = problem_.penalty().l2();
    const Kernels &kernels = problem_.kernels();
    const Vector &second = point_.at.second;
    constexpr double kNoInfluence = 1e-20;  // a row with less curvature, against K, moves nothing
    constexpr double kJitter = 1e-14;       // the rounding of K, which may be singular
    const double floor = kNoInfluence * l2 / (largest_ + l2);
    change_.resize(rows_);
    for (Index i = 0; i < rows_; ++i) {
      const double curvature = std::max(second[i], floor);
      std::copy(gram_.row(i) + i, gram_.row(i) + rows_, system_.row(i) + i);
      system_.row(i)[i] = gram_.row(i)[i] * (1 + kJitter) + l2 / curvature;
      change_[i] =
          point_.kept * start_products_[i] - (point_.at.first[i] + l2 * point_.a[i]) / curvature;
    }
    if (!factor_cholesky(problem_.context(), kernels, system_)) return;
    response_.assign(problem_.has_intercept() ? rows_ : 0, 1);
    if (problem_.has_intercept()) solve_cholesky(kernels, system_, response_.data());
    intercept_change_ = solve(change_, sum_over(rows_, [&](Index i) { return point_.a[i]; }));
    multiply(change_, product_change_);
    add_scaled(-point_.kept, start_products_, product_change_);
    if (const auto rows = problem_.curvature(point_.at); !rows->is_diagonal())
      refine_direction(*rows, floor);
    // Along the direction, which takes point_.kept to 0, the penalty is a parabola.
    const double kept = point_.kept;
    penalty_slope_ = l2 * dot(change_, point_.products) -
                     kept * (2 * kept * start_penalty_ + l2 * dot(point_.a, start_products_));
    penalty_curvature_ = l2 * dot(change_, product_change_) +
                         kept * (2 * kept * start_penalty_ - l2 * dot(change_, start_products_));
    margin_change_ = product_change_;
    for (double &change : margin_change_) change += intercept_change_;
    slope_ = dot(point_.at.first, margin_change_) + penalty_slope_;
  }

  // Turns a right-hand side into the da that sums to -surplus, and returns db.
  double solve(Vector &values, double surplus) const {
    solve_cholesky(problem_.kernels(), system_, values.data());
    if (!problem_.has_intercept()) return 0;
    const double change = (surplus + sum_over(rows_, [&](Index i) { return values[i]; })) /
                          sum_over(rows_, [&](Index i) { return response_[i]; });
    add_scaled(-change, response_, values);
    return change;
  }

  void multiply(const Vector &values, Vector &out) const {
    out.resize(rows_);
    for (Index i = 0; i < rows_; ++i)
      out[i] = problem_.kernels().dot(gram_.row(i), values.data(), rows_);
  }

  // Where C is only a bound on the Hessian, its system preconditions conjugate gradients. Each
  // vector v here stands for X^T v, so that inner products go through K.
  void refine_direction(const MarginHessian &rows, double floor) {
    // Of the squared residual. An iteration costs far less than a factor.
    constexpr double kAccuracy = 1e-4;
    const double l2 = problem_.penalty().l2();
    Vector residual = product_change_;
    rows.multiply_centred(residual);
    for (Index i = 0; i < rows_; ++i)
      residual[i] += point_.at.first[i] + l2 * (point_.a[i] + change_[i]);
    Vector descent(rows_), image, bend, search(rows_, 0), search_image(rows_, 0);
    double search_intercept = 0;
    double size = kInfinity;
    double enough = 0;
    for (Index iteration = 0; iteration < rows_; ++iteration) {
      for (Index i = 0; i < rows_; ++i)
        descent[i] = -residual[i] / std::max(point_.at.second[i], floor);
      const double intercept = solve(descent, 0);
      multiply(descent, image);
      const double before = std::exchange(size, -dot(residual, image));
      if (iteration == 0) enough = kAccuracy * std::abs(size);
      if (!(size > enough)) return;
      combine(descent, size / before, search, search);
      combine(image, size / before, search_image, search_image);
      search_intercept = intercept + size / before * search_intercept;
      bend = search_image;
      rows.multiply_centred(bend);
      add_scaled(l2, search, bend);
      const double step = size / dot(search_image, bend);
      if (!(step > 0 && step < kInfinity)) return;
      add_scaled(step, search, change_);
      add_scaled(step, search_image, product_change_);
      intercept_change_ += step * search_intercept;
      add_scaled(step, bend, residual);
      problem_.context().poll();
    }
  }

  // It also moves the variables that the snapshots lack.
  double search(const Snapshot &from, Snapshot &to) override {
    if (!(slope_ < 0)) return 0;
    const MarginLine line{from, margin_change_, slope_, [&](double step) {
                            return PenaltyOnLine{
                                step * (penalty_slope_ + step * penalty_curvature_ / 2),
                                penalty_slope_ + step * penalty_curvature_, penalty_curvature_};
                          }};
    constexpr double kFar = 1e-3;  // a step costs a factor, so an exact search pays for longer
    const bool far = -slope_ > kFar * std::abs(from.objective);
    const double step = search_margins(problem_, line, far, to);
    if (step == 0) return 0;
    add_scaled(step, change_, point_.a);
    add_scaled(step, product_change_, point_.products);
    point_.kept *= 1 - step;
    point_.intercept += step * intercept_change_;
    return step;
  }

  LinearProblem &problem_;
  Index rows_;
  Reservation memory_;
  Triangle gram_, system_;
  Vector scales_;  // empty: all 1
  // Of each column: its true ridge over the one that it has here. Empty if all are 1.
  Vector kept_shares_;

  Point point_;
  Snapshot trial_;
  Vector start_products_, change_, product_change_, margin_change_;
  Vector response_;  // the system's solution for a right-hand side of ones
  double penalty_slope_ = 0;
  double penalty_curvature_ = 0;
  double largest_ = 0;
  double start_penalty_ = 0;
  double intercept_change_ = 0;
  double slope_ = 0;
  int rounds_ = 0;
};

std::unique_ptr<Method> make_gram(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<Gram>(*problem.linear());
}

}  // namespace

const Engine kGram = {
    "gram", kAnyLoss & ~kOutputs, gram_obstacle, gram_bytes, gram_forecast, make_gram, true, ""};

}  // namespace vrs
