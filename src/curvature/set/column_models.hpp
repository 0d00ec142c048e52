// Newton's model on a set of columns, with no matrix formed.
#pragma once

#include "curvature/set/column_clusters.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

// Each model fills in the diagonal when it is made, and counts the entries that it reads.
class ColumnModel : public ColumnQuadratic {
 public:
  [[nodiscard]] double passes() const { return set_.passes(entries_read_); }
  // It leaves room for one more sweep, the move and the snapshot.
  [[nodiscard]] bool exhausted() const override { return passes() + 3 > context().passes_left(); }
  [[nodiscard]] double block_cost(const Buffer<Index> &places) const override;
  // That of an intercept that is not in the set.
  [[nodiscard]] virtual double intercept_move() const { return 0; }

 protected:
  ColumnModel(ColumnSet &set, const Vector &start)
      : ColumnQuadratic(set.problem().context(), set.problem().kernels(), start), set_(set) {}
  // The entries that a product reads.
  [[nodiscard]] virtual double product_entries() const { return 2 * set_.entries(); }
  void set_diagonal(Index s, double curvature);
  [[nodiscard]] double ridge_bend(const Vector &direction) const;

  ColumnSet &set_;
  double entries_read_ = 0;
};

// For one output. The intercept stays at its best value for the coefficients, which is the same as
// centring each column without making it dense.
class CentredModel : public ColumnModel {
 public:
  void find_block(const Buffer<Index> &places, Triangle &out) override;
  Clusters *clusters(bool slow) override;
  [[nodiscard]] double intercept_move() const override {
    return centring_.intercept_move(-imbalance_, 0);
  }

 protected:
  CentredModel(ColumnSet &set, const Vector &start, const Vector &curvatures,
               ColumnClusters &finder)
      : ColumnModel(set, start), curvatures_(curvatures), finder_(finder) {}

  const Vector &curvatures_;  // of the rows
  Centring centring_;
  double imbalance_ = 0;  // the intercept's gradient, before it moves
  double shift_ = 0;      // the mean change of the margins along the last direction

 private:
  ColumnClusters &finder_;
  std::optional<Clusters> clusters_;
  Vector weighted_;  // a column, by row; 0 between uses
};

// Such a model from the columns themselves.
class ScalarModel : public CentredModel {
 public:
  ScalarModel(ColumnSet &set, const Vector &start, const Vector &first, const Vector &second,
              ColumnClusters &finder);

  void find_gradient(Vector &out) override;
  double gradient(Index s) override;
  void move(Index s, double change) override;
  double bend(const Vector &direction) override;
  void advance(double step) override;

 private:
  Vector slopes_;  // of the model in each row's margin, before the intercept moves
  Vector spread_;
};

// For the softmax, whose Hessian in a row's margins is p (diag(P) - P P^T).
class ClassModel : public ColumnModel {
 public:
  ClassModel(ColumnSet &set, const Vector &start, const Vector &first, const MarginHessian &rows);

  double gradient(Index s) override;
  void move(Index s, double change) override;
  double bend(const Vector &direction) override;
  void advance(double step) override;
  void find_block(const Buffer<Index> &places, Triangle &out) override;

 private:
  // The model's slope in margin (i, k) is own - chance * coupled_[i].
  struct Cell {
    double own;
    double chance;
  };

  Cell *cells_of(Index s) { return &cells_[set_.outputs[s] * length(weights_)]; }

  Buffer<Cell> cells_;  // [k * rows + i]
  const MarginHessian &rows_;
  Vector weights_, coupled_, spread_, image_;
};

}  // namespace vrs
