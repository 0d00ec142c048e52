// Minimises a convex quadratic plus a penalty's terms. Coordinate descent finds the face that the
// minimum lies on (Friedman, Hastie and Tibshirani, 2010). On that face, conjugate gradients do
// what coordinate descent is slow at when columns are correlated.
//
// A Model has gradient(j), which is that of the quadratic at the current point; move(j, change);
// multiply(support, v, out), by its Hessian on those coordinates; bend(direction), the curvature
// along a direction in all of them, after which advance(step) moves that way; exhausted(), once it
// may do no more work; context(); kernels(); and kHoldsHessian, which if true promises row(j) of
// that matrix.
#pragma once

#include <numeric>
#include <optional>

#include "algebra/cholesky.hpp"
#include "algebra/vectors.hpp"
#include "methods/shared/projected_cg.hpp"

namespace vrs {

template <class Model>
class LassoSolver {
 public:
  // `x` holds the start and receives the result. A coordinate with no curvature stays where it is.
  LassoSolver(Model &model, const Vector &diagonal, const Penalty &penalty, Vector &x)
      : model_(model), diagonal_(diagonal), penalty_(penalty), x_(x), all_(x.size()) {
    std::iota(all_.begin(), all_.end(), 0);
  }

  // It is asked at most once, if sweeps are slow on a large support: `soon`, or once they have cost
  // about as much as finding clusters does.
  void use_clusters(std::function<Clusters()> find, bool soon) {
    constexpr Index kSweepsBeforeClusters = 20;
    find_clusters_ = std::move(find);
    sweeps_before_clusters_ = soon ? 0 : kSweepsBeforeClusters;
  }

  // Until a sweep moves the point by less than `accuracy` times the first one did.
  void solve(double accuracy, Index most_sweeps) {
    most_sweeps_ = most_sweeps;
    const double goal = square(accuracy) * sweep(all_);
    for (double moved = kInfinity; moved > goal && may_go_on(); moved = sweep(all_)) {
      find_support();
      const bool hopeless =
          sweeps_before_clusters_ == 0 && find_clusters_ && length(support_) > kLargestSmallFace;
      if (!hopeless && sweep_support(goal)) continue;
      find_support();
      const bool factor_was_due = factor_is_due();
      const bool factored = factor_was_due && factor_support();
      const auto may_iterate = [&] { return may_go_on() && (factor_was_due || !factor_is_due()); };
      if (factored || length(support_) <= kLargestSmallFace) {
        descend_face(goal / 2, factored, may_iterate);
      } else if (cross_faces(goal, may_iterate)) {
        return;
      }
    }
  }

  [[nodiscard]] Index sweeps() const { return sweeps_; }

 private:
  // Without a factor each new start is slow, and a larger support has too many edges.
  static constexpr Index kLargestSmallFace = 200;

  [[nodiscard]] bool may_go_on() const { return sweeps_ < most_sweeps_ && !model_.exhausted(); }

  void find_support() {
    support_.clear();
    penalty_.with_terms([&](auto terms) {
      for (const Index j : all_) {
        if (!terms[j].at_kink(x_[j]) && diagonal_[j] > 0) support_.push_back(j);
      }
    });
  }

  // Returns the sum of curvature times squared change.
  double sweep(const Buffer<Index> &list) {
    double moved = 0;
    crossings_ = 0;
    if (model_.exhausted()) return moved;
    penalty_.with_terms([&](auto terms) {
      for (const Index j : list) {
        if (!(diagonal_[j] > 0)) continue;
        const double step = 1 / diagonal_[j];
        const double next = terms[j].prox(x_[j] - step * model_.gradient(j), step);
        const double change = next - x_[j];
        if (change == 0) continue;
        crossings_ += Index{terms[j].meets_kink(x_[j], next)};
        model_.move(j, change);
        x_[j] = next;
        moved += diagonal_[j] * change * change;
      }
    });
    ++sweeps_;
    model_.context().poll();
    return moved;
  }

  // Sweeps beat conjugate gradients for as long as each one gains much or changes the face. False
  // if they stopped doing so short of the goal.
  bool sweep_support(double goal) {
    constexpr double kSlowRate = 0.3;   // of the squared move, from one sweep to the next
    constexpr int kMostSlowSweeps = 6;  // on a face that never settles
    int slow_sweeps = 0;
    for (double before = kInfinity; may_go_on();) {
      find_support();
      const double moved = sweep(support_);
      if (moved <= goal) break;
      const bool settled = crossings_ <= 1 || length(support_) > kLargestSmallFace;
      if (moved > kSlowRate * std::exchange(before, moved) &&
          (settled || ++slow_sweeps >= kMostSlowSweeps))
        return false;
    }
    return true;
  }

  // On the support's face the problem is quadratic. Conjugate gradients run until they reach its
  // edge; the coordinate that got there is held, and they start again.
  template <class Allowed>
  void descend_face(double goal, bool factored, const Allowed &may_iterate) {
    const Index size = length(support_);
    Vector point(size);
    Vector slope(size);
    for (Index s = 0; s < size; ++s) {
      point[s] = x_[support_[s]];
      slope[s] = model_.gradient(support_[s]);
    }
    Face face(penalty_.on(support_), point, nullptr);
    face.find_gradient(slope, slope);
    const Operator hessian = [&](const Vector &v, Vector &out) { multiply(v, out); };
    const Operator preconditioner = [&](const Vector &in, Vector &out) {
      precondition(face, factored, in, out);
    };
    for (bool at_edge = true; at_edge;) {
      ConjugateGradient solver(hessian, preconditioner, std::move(slope), 0);
      Face::Exit exit;
      while (solver.size() > goal && may_iterate()) {
        combine(point, 1, solver.step(), scratch_);
        exit = face.first_exit(scratch_, solver.search());
        // Where the quadratic is flat its slope is rounding error, so only the terms can gain.
        const double fall =
            -sum_over(size, [&](Index s) { return face.slope(s) * solver.search()[s]; });
        if (!solver.advance(exit.step, fall > 0) || solver.cut_short()) break;
      }
      add_scaled(1, solver.step(), point);
      slope = solver.residual();
      if (solver.cut_short()) {
        const Index s = exit.coordinate;
        point[s] = face.edge(s, solver.search()[s]);
        face.hold(s, point[s]);
      }
      at_edge = solver.cut_short();
    }
    for (Index s = 0; s < size; ++s) {
      model_.move(support_[s], point[s] - x_[support_[s]]);
      x_[support_[s]] = point[s];
    }
  }

  // True if that has solved the model.
  template <class Allowed>
  bool cross_faces(double goal, const Allowed &may_iterate) {
    for (ProjectedCg solver(model_, diagonal_, penalty_, x_); may_iterate();
         ++sweeps_, ++products_) {
      if (!clusters_ && find_clusters_ && sweeps_ >= sweeps_before_clusters_)
        clusters_ = find_clusters_();
      using Result = typename ProjectedCg<Model>::Result;
      const Result result = solver.iterate(goal, clusters_ ? &*clusters_ : nullptr);
      if (result != Result::kMoved) return result == Result::kSolved;
      model_.context().poll();
    }
    return false;
  }

  void multiply(const Vector &v, Vector &out) {
    out.resize(v.size());
    model_.multiply(support_, v, out);
    model_.context().poll();
    ++products_;
    ++sweeps_;
  }

  // A factor is worth its cost, counted in products, once as many have been spent without it. Given
  // the matrix that is a twelfth of its side, less the overhead of a product; otherwise each column
  // takes a product of its own.
  [[nodiscard]] bool factor_is_due() const {
    constexpr Index kLargestBuilt = 500;
    const Index size = length(support_);
    if constexpr (Model::kHoldsHessian) return products_ >= size / 12 - 8;
    return size <= kLargestBuilt && products_ >= size;
  }

  bool factor_support() {
    constexpr double kJitter = 1e-11;  // a lasso's support may be collinear
    const Index size = length(support_);
    factor_ = Triangle(size);
    Vector unit;
    for (Index s = 0; s < size; ++s) {
      if constexpr (Model::kHoldsHessian) {
        const double *row = model_.row(support_[s]);
        for (Index t = s; t < size; ++t) factor_.row(s)[t] = row[support_[t]];
      } else {
        if (model_.exhausted()) return false;
        unit.assign(size, 0);
        unit[s] = 1;
        scratch_.resize(size);
        model_.multiply(support_, unit, scratch_);
        model_.context().poll();
        std::copy(scratch_.begin(), scratch_.end(), factor_.row(s));
      }
      factor_.row(s)[s] += kJitter * diagonal_[support_[s]];
    }
    return factor_cholesky(model_.context(), model_.kernels(), factor_);
  }

  void precondition(const Face &face, bool factored, const Vector &in, Vector &out) const {
    out.resize(in.size());
    for (Index s = 0; s < length(in); ++s)
      out[s] = face.held(s) ? 0 : factored ? in[s] : in[s] / diagonal_[support_[s]];
    if (!factored) return;
    solve_cholesky(model_.kernels(), factor_, out.data());
    for (Index s = 0; s < length(in); ++s) out[s] = face.held(s) ? 0 : out[s];
  }

  Model &model_;
  const Vector &diagonal_;
  const Penalty &penalty_;
  Vector &x_;
  Buffer<Index> all_, support_;
  Vector scratch_;
  Triangle factor_;
  std::function<Clusters()> find_clusters_;
  std::optional<Clusters> clusters_;
  Index sweeps_before_clusters_ = 0;
  Index most_sweeps_ = 0;
  Index products_ = 0;
  Index sweeps_ = 0;
  Index crossings_ = 0;
};

}  // namespace vrs
