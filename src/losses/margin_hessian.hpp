// The Hessian of the loss in the margins, at one point, as an operator. For every loss it is
//
//   H = diag(b) - sum_t c_t P_t P_t^T,
//
// where b is Snapshot::second, and each term t is a softmax with weight c_t and probabilities P_t.
// This class is the case with no such term. softmax/ has one for each row, and cox/ one for each
// event. The solver reaches a loss's second derivatives only through this interface.
//
// The *stretch* s of a move v of the margins is given by H v = b s, entry by entry. It is the share
// by which v changes a probability, or v itself if H is diagonal. The loss's conjugate is bounded
// in terms of it; see LossKernels::reach.
#pragma once

#include <memory>

#include "algebra/outer_products.hpp"
#include "rows/row_passes.hpp"

namespace vrs {

class MarginHessian {
 public:
  // The moves of the intercepts that cancel a gradient in them.
  struct Balance {
    Vector moves;        // not finite if none do
    double change = 0;   // at least the sum of the changes of the rows' slopes
    double longest = 0;  // stretch
  };
  // Scaling the slopes by 1 - s has a Fenchel gap of at most s^2 cost, and stretches of at most
  // s steepest.
  struct Scaling {
    double cost = 0;
    double steepest = 0;
  };

  // `bound` is held as [i * outputs + k], and must outlive the object.
  MarginHessian(const Vector &bound, Index outputs) : bound_(&bound), outputs_(outputs) {}
  MarginHessian(const MarginHessian &) = delete;
  MarginHessian &operator=(const MarginHessian &) = delete;
  virtual ~MarginHessian() = default;

  // One that refers to none of the caller's vectors.
  [[nodiscard]] virtual std::unique_ptr<MarginHessian> copy() const;
  // Whether, on this rank, it is within a share `slack` of an earlier one of the same rows.
  [[nodiscard]] virtual bool is_near(const MarginHessian &earlier, double slack) const;

  [[nodiscard]] const Vector &bound() const { return *bound_; }
  [[nodiscard]] Index outputs() const { return outputs_; }
  [[nodiscard]] Range all_rows() const { return {0, length(*bound_) / outputs_}; }
  [[nodiscard]] virtual bool is_diagonal() const { return true; }
  // Whether H is block diagonal by rows. Only then may the functions that take a Range be used.
  [[nodiscard]] virtual bool by_rows() const { return true; }
  // Whether adding one number to all of a row's margins leaves the loss as it is.
  [[nodiscard]] virtual bool flat_across_outputs() const { return false; }

  // Each of these works in place on a move v of the margins.
  virtual void stretch(Range /*rows*/, double * /*moves*/) const {}
  // Where a margin is in several terms, its lowest stretch: only a falling probability can leave
  // the conjugate's domain.
  virtual void find_worst_stretches(Vector &moves) const { stretch(all_rows(), moves.data()); }
  void multiply(Range rows, double *moves) const;
  virtual void multiply(Vector &moves) const { multiply(all_rows(), moves.data()); }
  // For one output on one rank: H v, once the intercept has taken up all that it can of v.
  virtual void multiply_centred(Vector &moves) const;
  // v.Hv over this rank's rows, as a sum of squares.
  [[nodiscard]] double along(Range rows, const double *moves, Vector &scratch) const;
  [[nodiscard]] virtual double along(const Vector &moves) const;

  // A Hessian in the coefficients is formed in three steps. First, each output's block is the sum
  // of the rows' outer products under this diagonal.
  virtual const Vector &diagonal(Vector & /*scratch*/) const { return *bound_; }
  // Second, the terms that span rows are taken from that sum, which has room for one more column.
  virtual void subtract_across_rows(Context & /*context*/, const MatrixView & /*matrix*/,
                                    GramSum & /*sum*/) const {}
  // Third, the entries between different outputs are filled in, over all ranks. An unknown is
  // column * outputs + output, where the constant follows the matrix's last column.
  virtual void form_between_outputs(RowPasses & /*passes*/, const MatrixView & /*matrix*/,
                                    const Buffer<Index> & /*unknowns*/, Triangle & /*out*/) const {}

  // `total` is Snapshot::room.
  [[nodiscard]] virtual Balance balance(RowPasses &passes, Vector gradient, double total) const;
  // Whether that takes only a small part of a pass.
  [[nodiscard]] virtual bool balances_cheaply(const Shape & /*shape*/) const { return true; }
  // Over this rank's rows.
  [[nodiscard]] virtual Scaling scaling(const Vector &slopes) const;

 protected:
  // Gives a new object its own copy of the bound.
  static std::unique_ptr<MarginHessian> detached(std::unique_ptr<MarginHessian> hessian);

 private:
  const Vector *bound_;
  Vector own_bound_;
  Index outputs_;
};

}  // namespace vrs
