#include "curvature/least_norm.hpp"

#include "algebra/conjugate_gradient.hpp"
#include "algebra/dense.hpp"
#include "algebra/vectors.hpp"
#include "base/error.hpp"

namespace vrs {
namespace {

// The null space that the aliases span. With T their weights on the other columns, the columns of
// [T; I] are a basis of it, and the rows of [I, -T] are one of its complement. The smaller of the
// two is made orthonormal.
class NullSpace {
 public:
  NullSpace(LinearProblem &problem, const Aliases &aliases) : problem_(problem) {
    const Index cols = problem.cols();
    Buffer<Index> places(cols + 1, -1);
    for (const NullDirection &alias : aliases.found()) {
      // A constant column's coefficient is already 0, which is its value of least norm.
      const Buffer<Index> &members = alias.direction.coordinates;
      if (length(members) - std::count(members.begin(), members.end(), cols) == 1) continue;
      places[alias.coordinate] = length(columns_);
      columns_.push_back(alias.coordinate);
      nulls_.push_back(&alias.direction);
    }
    for (Index m = 0; m < length(nulls_); ++m) {
      for (const Index j : nulls_[m]->coordinates) {
        nested_ = nested_ || (places[j] >= 0 && places[j] < length(nulls_) && places[j] != m);
        if (j == cols || places[j] >= 0) continue;
        places[j] = length(columns_);
        columns_.push_back(j);
      }
    }
    places_ = std::move(places);
  }

  // Not if one aliased column is expressed through another, since the bases then lack that form.
  [[nodiscard]] bool usable() const {
    return !nested_ && bytes() <= Triangle::bytes_for(kLargestDenseSide) &&
           problem_.context().has_memory(bytes());
  }

  void project(Vector &x) {
    const Reservation memory(problem_.context(), bytes(), "the minimiser of least norm");
    Dense basis = spanning_vectors();
    orthonormalise_rows(problem_.context(), problem_.kernels(), basis);
    const Index outputs = problem_.outputs();
    Vector own(columns_.size());
    for (Index k = 0; k < outputs; ++k) {
      for (Index p = 0; p < length(own); ++p) own[p] = x[columns_[p] * outputs + k];
      Vector rest = own;
      remove_span(problem_.kernels(), basis, basis.rows(), rest.data());
      problem_.context().poll();
      // Moving along the aliases themselves keeps the margins, whatever the error of the basis.
      for (Index m = 0; m < length(nulls_); ++m) {
        const double move = by_nulls() ? rest[m] - own[m] : -rest[m];
        const auto &[coordinates, weights] = *nulls_[m];
        for (Index e = 0; e < length(weights); ++e)
          x[coordinates[e] * outputs + k] += move * weights[e];
      }
    }
  }

 private:
  [[nodiscard]] bool by_nulls() const { return 2 * nulls_.size() <= columns_.size(); }
  [[nodiscard]] Index rank() const {
    return by_nulls() ? length(nulls_) : length(columns_) - length(nulls_);
  }
  [[nodiscard]] double bytes() const {
    return 8 * static_cast<double>(rank() + 2) * static_cast<double>(columns_.size());
  }

  [[nodiscard]] Dense spanning_vectors() const {
    const Index count = length(nulls_);
    Dense vectors(rank(), length(columns_));
    for (Index b = 0; !by_nulls() && b < rank(); ++b) vectors.row(b)[count + b] = 1;
    for (Index m = 0; m < count; ++m) {
      const auto &[coordinates, weights] = *nulls_[m];
      for (Index e = 0; e < length(weights); ++e) {
        const Index place = places_[coordinates[e]];
        if (by_nulls() && place >= 0) vectors.row(m)[place] = weights[e];
        if (!by_nulls() && place >= count) vectors.row(place - count)[m] = -weights[e];
      }
    }
    return vectors;
  }

  LinearProblem &problem_;
  std::vector<const Combination *> nulls_;
  Buffer<Index> columns_;  // the aliased ones, and then those that they depend on
  Buffer<Index> places_;   // of each column among those, or -1
  bool nested_ = false;
};

// Without a basis: conjugate gradients from 0 on the normal equations never leave the row space.
class RowSpace {
 public:
  explicit RowSpace(LinearProblem &problem)
      : problem_(problem), design_(problem.design_curvature()) {}

  void project(Vector &x) {
    constexpr double kSolvedRows = 1e-26;  // of the squared residual: no product is more exact
    const Penalty &penalty = problem_.penalty();
    const Operator free_part = [&](const Vector &in, Vector &out) {
      out.assign(in.size(), 0);
      for (Index j = 0; j < penalty.count(); ++j) out[j] = penalty.free_at(j) ? in[j] : 0;
    };
    const Operator normal = [&](const Vector &v, Vector &out) { multiply(v, out); };
    Vector move;
    Vector gradient;
    free_part(x, move);
    scale(move, -1);
    multiply(move, gradient);
    ConjugateGradient solver(normal, free_part, std::move(gradient), 0);
    while (solver.remaining() > kSolvedRows && solver.advance()) {
    }
    add_scaled(1, solver.step(), move);
    problem_.context().spend_passes(0.5);
    problem_.find_margin_change(move, changes_);
    const Vector means = mean_changes();
    for (Index k = 0; k < length(means); ++k) move[penalty.count() + k] = -means[k];
    add_scaled(1, move, x);
  }

 private:
  // What the intercepts take up; 0 without them.
  Vector mean_changes() {
    const Index outputs = problem_.outputs();
    Vector means(outputs, 0);
    for (Index k = 0; problem_.has_intercept() && k < outputs; ++k) {
      means[k] = sum_over(problem_.rows(),
                          [&](Index i) { return problem_.weight(i) * changes_[i * outputs + k]; });
    }
    problem_.context().collective().sum(means.data(), outputs);
    return means;
  }

  void multiply(const Vector &v, Vector &out) {
    problem_.context().spend_passes(1);
    problem_.find_margin_change(v, changes_);
    if (!design_->by_rows()) {
      design_->multiply_centred(changes_);
    } else {
      const Index outputs = problem_.outputs();
      const Vector means = mean_changes();
      for (Index at = 0; at < length(changes_); ++at)
        changes_[at] = problem_.weight(at / outputs) * (changes_[at] - means[at % outputs]);
    }
    problem_.passes().weighted_sum(changes_.data(), out);
  }

  LinearProblem &problem_;
  std::unique_ptr<MarginHessian> design_;
  Vector changes_;
};

}  // namespace

void check_least_norm(const LinearProblem &problem) {
  const Penalty &penalty = problem.penalty();
  const bool any_free = penalty.free_count() > 0;
  const char *obstacle = nullptr;
  if (any_free && problem.loss().has_flats()) obstacle = "a loss that has no straight parts";
  if (any_free && penalty.limited()) obstacle = "no limits";
  if (penalty.first_order_gap()) obstacle = "l1 = 0";
  if (obstacle == nullptr) return;
  fail(VRS_ERROR_UNSUPPORTED, "least_norm needs ", obstacle,
       ", or else a ridge on every column, which leaves only one minimiser");
}

void move_to_least_norm(LinearProblem &problem, const Aliases &aliases, Vector &x) {
  if (NullSpace nulls(problem, aliases); aliases.complete() && nulls.usable()) {
    nulls.project(x);
  } else {
    RowSpace(problem).project(x);
  }
}

}  // namespace vrs
