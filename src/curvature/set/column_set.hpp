#pragma once

#include <optional>

#include "algebra/repeated_product.hpp"
#include "problem/linear_problem.hpp"
#include "rows/column_cache.hpp"

namespace vrs {

class ColumnSet;

// A set's columns as a matrix of their own.
struct SetRows {
  SetRows(const ColumnSet &set, Index count);
  SetRows(const SetRows &) = delete;
  SetRows &operator=(const SetRows &) = delete;

  Buffer<Index> offsets;
  Buffer<std::int32_t> places;
  Vector values;
  MatrixView view;
  double pairs = 0;  // of entries that share a row
};

// Some of a problem's coordinates with their columns, by their place s in the set. With several
// outputs the intercepts are among them. The forms in this folder are of the Hessian on such a set.
class ColumnSet {
 public:
  explicit ColumnSet(LinearProblem &problem)
      : problem_(problem),
        cache_(problem.passes(), problem.responses(), problem.has_intercept() && !one_output()),
        product_(problem.context(), problem.kernels()) {}

  [[nodiscard]] LinearProblem &problem() const { return problem_; }
  [[nodiscard]] Index size() const { return length(coordinates); }
  [[nodiscard]] double entries() const { return entries_; }
  // The passes that reading so many entries counts as.
  [[nodiscard]] double passes(double entries) const {
    const Shape &shape = problem_.shape();
    return entries / ((shape.entries + shape.rows) * shape.outputs);
  }
  [[nodiscard]] bool one_output() const { return problem_.outputs() == 1; }
  [[nodiscard]] bool eliminates_intercept() const {
    return problem_.has_intercept() && one_output();
  }

  // Brings all else up to date with `coordinates`, whose columns the cache must have.
  void describe();
  // For one output, if there is the memory. Products with the whole set are then about twice as
  // quick: rows lie together, and few of them are short.
  void sort_into_rows();
  [[nodiscard]] const SetRows *rows() const { return rows_ ? &*rows_ : nullptr; }

  // The margins' change under a move, and the gradient that the rows' slopes make.
  void multiply(const Vector &move, Vector &out);
  void multiply_transposed(const Vector &slopes, Vector &out);

  Buffer<Index> coordinates;
  std::vector<ColumnCache::Column> columns;
  Buffer<Index> outputs;
  Penalty penalty;  // by place

 protected:
  LinearProblem &problem_;
  ColumnCache cache_;

 private:
  double entries_ = 0;
  std::optional<Reservation> rows_memory_;
  std::optional<SetRows> rows_;
  Buffer<Index> sorted_;  // the coordinates that the rows have
  RepeatedProduct product_;
};

// A Hessian on a set with one output, which is kept with its factor for several Newton steps.
class SetFactor {
 public:
  SetFactor() = default;
  SetFactor(const SetFactor &) = delete;
  SetFactor &operator=(const SetFactor &) = delete;
  virtual ~SetFactor() = default;

  // False if this form cannot hold that Hessian.
  virtual bool refresh(const MarginHessian &rows) = 0;
  // In the units of Costs.
  [[nodiscard]] virtual double refresh_cost() const = 0;
  [[nodiscard]] virtual double step_cost() const { return 0; }
  // Newton's step from `w`, with the intercept's move last. `imbalance` is the intercept's
  // gradient, and `accuracy` is as for LassoSolver.
  virtual Vector step(const Vector &w, const Vector &gradient, double imbalance,
                      double accuracy) = 0;
};

}  // namespace vrs
