// A factorisation of H = sum_i a_i C_i a_i^T + ridge on some coordinates, where a_i is row i with
// its constant and C_i its curvature.
//
// The levels of a ColumnSplit come first. Their block D is diagonal, so with B their coupling to
// the rest, what remains is the Schur complement G - B^T D^-1 B. That is dense, and is factored as
// L L^T in the order of its *places*: the intercepts, then the columns as they come.
#pragma once

#include <memory>
#include <vector>

#include "algebra/cholesky.hpp"
#include "algebra/conjugate_gradient.hpp"
#include "curvature/split/hessian_basis.hpp"
#include "curvature/split/split_rows.hpp"
#include "losses/margin_hessian.hpp"
#include "penalties/group_curvature.hpp"

namespace vrs {

// H, before it is formed.
struct RowHessian {
  RowPasses &passes;
  const MarginHessian &rows;  // unless it is diagonal, the split has no levels
  const Penalty &penalty;
  const GroupCurvature *groups = nullptr;  // added to H; the split then has no levels
};

class HessianFactor {
 public:
  explicit HessianFactor(std::shared_ptr<const SplitRows> rows) : rows_(std::move(rows)) {}

  // Forms H on the masked coordinates of these outputs. With several, the split has no levels.
  // `suspects` marks columns of the rest that are thought to be dependent. They get the last
  // places, so that they are the ones to be dropped, whichever order they came in.
  void form(const RowHessian &hessian, const Mask &mask, Range outputs, const Mask &suspects = {});
  // H on all coordinates in their own order, unfactored and without the ridge.
  static Triangle form_whole(const RowHessian &hessian);
  // Factors it for use as a preconditioner: pivots that rounding has swamped are raised.
  // PivotResolver is the other way.
  void factor_roughly(const Penalty &penalty);

  // Writes H^-1 in to its own coordinates of `out`, and leaves the others alone.
  void solve(const Vector &in, Vector &out) const;

  // The doubles nearest to x - H^-1 gradient, as H measures distance. Where columns nearly cancel,
  // that is far nearer than rounding each coefficient alone.
  [[nodiscard]] Vector rounded_minimum(const Vector &x, const Vector &gradient,
                                       double negligible) const;

  // Once it is factored, and if all of its levels have curvature.
  [[nodiscard]] HessianBasis into_basis() &&;

 private:
  friend class PivotResolver;

  // A place whose own column all but cancelled stands for a combination of the places up to it.
  struct Replacement {
    Index place;
    Vector weights;
    Vector level_weights;  // which make the combination orthogonal to the levels
  };
  // Where the loss ignores a number added to all of a column's coordinates, H gains this curvature
  // between each pair of them. It changes no step, since no gradient has a part in that direction.
  struct Gauge {
    Index start;
    double curvature;
  };

  void list_places(const RowHessian &hessian, const Mask &mask, Range outputs,
                   const Mask &suspects);
  void find_couplings(const Penalty &penalty, const Vector &weights, const Mask &mask);
  void sum_rows(const RowHessian &hessian, const Mask &mask, Range outputs);
  void sum_block(const RowHessian &hessian, const Vector &diagonal, const Mask &mask, Index output);
  void add_penalty(const RowHessian &hessian);
  void add_gauges(const Penalty &penalty, const Mask &mask);
  [[nodiscard]] Index level_coordinate(Index level) const {
    return rows_->split().levels[level] * outputs_ + output_;
  }

  // The right-hand side by place, once the levels are eliminated and the replacements made.
  [[nodiscard]] Vector reduce(const Vector &in) const;
  // The reverse: from unknowns by place to coordinates, with `in` (null for 0) on the levels.
  void undo_replacements(Vector &unknowns) const;
  void expand(const Vector &unknowns, const Vector *in, Vector &out) const;
  double round_backwards(const Vector &x, Vector &unknowns, Index nudged, double nudge) const;

  std::shared_ptr<const SplitRows> rows_;
  Context *context_ = nullptr;
  const Kernels *kernels_ = nullptr;
  Index outputs_ = 1;
  Index output_ = 0;                     // of the levels
  Buffer<Index> coordinates_, sources_;  // by place; a source is a column of the rest, or its end
  Vector squares_;                       // by place: H's own diagonal
  Index first_suspect_ = 0;              // place
  Triangle matrix_;
  Vector level_squares_;   // D; negative off the mask
  Vector level_inverses_;  // 0 where there is none
  Vector couplings_;       // B
  std::vector<Replacement> replacements_;
  std::vector<Gauge> gauges_;
};

}  // namespace vrs
