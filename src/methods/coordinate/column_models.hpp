// Newton's model on a working set of cached columns, in the form that a LassoSolver takes.
#pragma once

#include "methods/coordinate/repeated_product.hpp"
#include "methods/coordinate/set_rows.hpp"
#include "rows/centring.hpp"

namespace vrs {

// With the constant column, for each output.
inline double entries_of_a_pass(const LinearProblem &problem) {
  return (problem.shape().entries + problem.shape().rows) * problem.shape().outputs;
}

// What the models share. Each fills in the set's diagonal when it is made.
class ColumnModel {
 public:
  static constexpr bool kHoldsHessian = false;

  [[nodiscard]] Context &context() const { return problem_.context(); }
  [[nodiscard]] const Kernels &kernels() const { return problem_.kernels(); }
  [[nodiscard]] double passes() const { return static_cast<double>(entries_read_) / pass_entries_; }
  // It leaves room for one more sweep, the move and the snapshot.
  [[nodiscard]] bool exhausted() const { return passes() + 3 > context().passes_left(); }

 protected:
  ColumnModel(LinearProblem &problem, WorkingSet &set)
      : problem_(problem), set_(set), pass_entries_(entries_of_a_pass(problem)) {}
  void set_diagonal(Index s, double curvature);
  [[nodiscard]] double ridge_bend(const Vector &direction) const;

  LinearProblem &problem_;
  WorkingSet &set_;
  double pass_entries_;
  Index entries_read_ = 0;
};

// For one output. The intercept stays at its best value for the coefficients, which is the same as
// centring each column without making it dense. Products with the whole set are about twice as
// quick on its `rows`, which may be null: those lie together, and few of them are short.
class ScalarModel : public ColumnModel {
 public:
  ScalarModel(LinearProblem &problem, WorkingSet &set, const Vector &first, const Vector &second,
              const SetRows *rows, RepeatedProduct &product);

  void find_gradients(Vector &out);
  double gradient(Index s) {
    entries_read_ += set_.columns[s].size;
    return centring_.gradient(s, set_.columns[s].dot(slopes_.data()), imbalance_) +
           set_.penalty.l2_at(s) * set_.goal[s];
  }
  void move(Index s, double change);
  double bend(const Vector &direction);
  void advance(double step);
  void multiply(const Buffer<Index> &support, const Vector &v, Vector &out);
  [[nodiscard]] double intercept_change() const { return centring_.intercept_move(-imbalance_, 0); }
  [[nodiscard]] const Centring &centring() const { return centring_; }
  [[nodiscard]] const Vector &curvatures() const { return second_; }

 private:
  const Vector &second_;
  const SetRows *rows_;
  RepeatedProduct &product_;  // with the rows
  Vector slopes_;             // of the model in each row's margin, before the intercept moves
  Vector spread_;
  Centring centring_;
  double imbalance_ = 0;  // the sum of the slopes
  double shift_ = 0;      // the mean of spread_
};

// For the multinomial loss, whose Hessian in a row's margins is diag(P) - P P^T.
class ClassModel : public ColumnModel {
 public:
  ClassModel(LinearProblem &problem, WorkingSet &set, const Vector &first, const Vector &second);

  double gradient(Index s);
  void move(Index s, double change);
  double bend(const Vector &direction);
  void advance(double step);
  void multiply(const Buffer<Index> &support, const Vector &v, Vector &out);
  static double intercept_change() { return 0; }

 private:
  // The model's slope in margin (i, k) is own - chance * coupled_[i].
  struct Cell {
    double own;
    double chance;
  };

  Buffer<Cell> cells_;  // [k * rows + i]
  const Vector &second_;
  Vector weights_, coupled_, spread_, image_;
};

}  // namespace vrs
