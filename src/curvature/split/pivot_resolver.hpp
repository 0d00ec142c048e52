// Factors a Hessian so that every pivot can be trusted, however ill-conditioned the columns are.
//
// Forming H squares their condition, so a small pivot may be all rounding error. It belongs to the
// direction v that has 1 in its own coordinate and cancels as much as it can with the earlier ones.
// For such a pivot the rows are multiplied by v in twice the precision, and v is refined. If no
// more is left than the rounding of the entries, the coordinate depends on the earlier ones and is
// dropped. Otherwise v takes its place, with products that were measured and not inferred. The
// factor then resolves as much as a QR factorisation, at a pass or two for each such column.
#pragma once

#include "algebra/null_direction.hpp"
#include "base/random.hpp"
#include "curvature/split/hessian_factor.hpp"
#include "rows/column_facts.hpp"

namespace vrs {

struct Resolution {
  std::vector<NullDirection> nulls;  // a suspect's may list no coordinate but its own
  bool ill_conditioned = false;      // some pivot needed twice the precision
};

class PivotResolver {
 public:
  // The least share of its cancelled terms at which a pivot is taken as it was formed. A sum over a
  // million rows can lose 1e-12 of its terms, which leaves so many digits.
  static constexpr double kFourDigits = 1e-8;
  static constexpr double kEightDigits = 1e-4;

  // With `guess`, a v that is nearly whole numbers is taken to be null, as for a duplicate or the
  // last level of a factor. One pass at the end checks all such guesses at once.
  PivotResolver(HessianFactor &factor, const RowHessian &hessian, ColumnFacts &facts, bool guess,
                double trusted = kFourDigits);

  // Empty if a guess was wrong; the factor must then be formed again.
  std::optional<Resolution> run();

 private:
  void mend(Index place);
  void resolve(Index place, Vector v);
  bool guess_null(Index place, Vector &v);
  void keep(Index place, double pivot, double own_square);
  void drop(Index place, const Vector &v);
  void replace(Index place, const Vector &v, const Vector &product, const Vector &products,
               double pivot);

  // The coordinates of the unknowns L^-T shares, over the first `end` places.
  Vector direction_of(Vector shares, Index end, const Vector *in) const;
  double curvature_along(const Vector &v, Vector &changes);
  void product_with(const Vector &v, const Vector &changes, Vector &out);
  [[nodiscard]] double size_of(const Vector &v) const;
  bool is_rounding(const Vector &v, double curvature);

  HessianFactor &factor_;
  const RowHessian &hessian_;
  ColumnFacts &facts_;
  bool guess_;
  double trusted_;
  bool precise_ = false;  // whether passes now need twice the precision
  Vector norms_;          // by coordinate: the root of H's diagonal
  Vector cancelled_;      // by place: the squared size of the terms that its pivot is left of
  Vector guesses_;        // a random combination of the directions that were guessed to be null
  Random random_{0};
  Index rank_left_ = 0;
  Resolution found_;
};

}  // namespace vrs
