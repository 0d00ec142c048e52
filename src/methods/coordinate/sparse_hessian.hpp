// The Hessian of a working set as a sparse matrix, for one output. In a table most levels never
// meet and the others meet often, so it has far fewer entries than the columns do, and a product
// reads them once instead of twice.
#pragma once

#include <optional>

#include "algebra/elimination.hpp"
#include "methods/coordinate/column_models.hpp"
#include "methods/coordinate/set_rows.hpp"

namespace vrs {

class SparseHessian {
 public:
  SparseHessian(LinearProblem &problem, WorkingSet &set)
      : problem_(problem), set_(set), product_(problem.context(), problem.kernels()) {}

  [[nodiscard]] bool is_of_the_set() const { return made_for_ == set_.coordinates; }
  // Makes it anew, if so many products would repay that.
  bool prepare(const SetRows &rows, const Vector &second, double products);
  // Of the last one that was made; infinite if there is none.
  [[nodiscard]] double entries() const {
    return made_for_.empty() ? kInfinity : static_cast<double>(apart_.indices.size());
  }

  [[nodiscard]] const SparseSymmetric &apart() const { return apart_; }
  [[nodiscard]] const Vector &squares() const { return squares_; }
  [[nodiscard]] const Centring &centring() const { return centring_; }

 private:
  friend class SparseModel;

  bool sum_upper(const SetRows &rows, const Vector &second);
  void mirror();

  LinearProblem &problem_;
  WorkingSet &set_;
  std::optional<Reservation> memory_;
  Buffer<Index> made_for_;
  SparseSymmetric apart_;
  RepeatedProduct product_;
  Vector second_, squares_;
  Centring centring_;
  bool too_full_ = false;
};

// Newton's model on that matrix, in the form that a LassoSolver takes.
class SparseModel : public ColumnModel {
 public:
  // `gradient` is the objective's, at the set's goal.
  SparseModel(SparseHessian &hessian, const Vector &gradient, double imbalance);

  [[nodiscard]] double gradient(Index s) const {
    return slopes_[s] - hessian_.centring_.means[s] * imbalance_;
  }
  void move(Index s, double change);
  double bend(const Vector &direction);
  void advance(double step);
  void multiply(const Buffer<Index> &support, const Vector &v, Vector &out);
  [[nodiscard]] double intercept_change() const {
    return centring().intercept_move(-imbalance_, 0);
  }
  [[nodiscard]] const Centring &centring() const { return hessian_.centring_; }
  [[nodiscard]] const Vector &curvatures() const { return hessian_.second_; }

 private:
  SparseHessian &hessian_;
  Vector slopes_;  // before the intercept moves
  Vector image_, spread_;
  double imbalance_;
  double shift_ = 0;
};

}  // namespace vrs
