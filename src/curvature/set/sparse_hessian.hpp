// The Hessian of a working set as a sparse matrix, for one output. In a table most levels never
// meet and the others meet often, so it has far fewer entries than the columns do, and a product
// reads them once instead of twice.
#pragma once

#include <optional>

#include "algebra/elimination.hpp"
#include "curvature/set/column_models.hpp"
#include "curvature/set/column_set.hpp"

namespace vrs {

class SparseHessian {
 public:
  explicit SparseHessian(ColumnSet &set)
      : problem_(set.problem()), set_(set), product_(problem_.context(), problem_.kernels()) {}

  [[nodiscard]] bool is_of_the_set() const { return made_for_ == set_.coordinates; }
  // Makes it anew from the set's rows, if so many products would repay that.
  bool prepare(const Vector &second, double products);
  // Whether the curvatures that it was made with still serve.
  [[nodiscard]] bool current() const { return current_ && is_of_the_set(); }
  void set_current(bool current) { current_ = current; }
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
  ColumnSet &set_;
  std::optional<Reservation> memory_;
  Buffer<Index> made_for_;
  SparseSymmetric apart_;
  RepeatedProduct product_;
  Vector second_, squares_;
  Centring centring_;
  bool current_ = false;
  bool too_full_ = false;
};

// Newton's model on that matrix.
class SparseModel : public CentredModel {
 public:
  // `gradient` and `imbalance` are the objective's at the start, in the set and in the intercept.
  SparseModel(SparseHessian &hessian, const Vector &start, const Vector &gradient, double imbalance,
              ColumnClusters &finder);

  double gradient(Index s) override { return centring_.gradient(s, slopes_[s], imbalance_); }
  void find_gradient(Vector &out) override {
    for (Index s = 0; s < size(); ++s) out[s] = centring_.gradient(s, slopes_[s], imbalance_);
  }
  void move(Index s, double change) override;
  double bend(const Vector &direction) override;
  void advance(double step) override;

 private:
  [[nodiscard]] double product_entries() const override { return hessian_.entries(); }

  SparseHessian &hessian_;
  Vector slopes_;  // before the intercept moves
  Vector image_;
};

}  // namespace vrs
