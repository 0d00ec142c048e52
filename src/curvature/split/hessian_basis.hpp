// A factored Hessian as plain data, for code that needs more of H^-1 than products with it.
//
// The coordinates are of two kinds: r *places*, and the *levels* of a large factor. Each place has
// a direction, which is a column of W, and each level has its own unit vector. In that basis
//
//   H = [ L L^T  0 ]     and so     H^-1 = (W L^-T) (W L^-T)^T + D^-1 on the levels,
//       [ 0      D ]
//
// where D is diagonal. A place's direction is its own coordinate, less its column's mean within
// each level. That of a *replaced* place combines several columns which nearly cancel, so its
// margins must be found by a pass: in twice the precision, if the factor is ill-conditioned.
#pragma once

#include "algebra/dense.hpp"

namespace vrs {

struct HessianBasis {
  Buffer<Index> coordinates;  // of the places, and then of the levels
  Dense directions;           // W, with a row for each of those coordinates
  Buffer<Index> replaced;     // places, rising
  Triangle factor;            // L, mirrored
  Vector level_squares;       // D

  [[nodiscard]] Index places() const { return factor.size(); }
  [[nodiscard]] Index levels() const { return length(level_squares); }
  [[nodiscard]] bool is_replaced(Index place) const {
    return std::binary_search(replaced.begin(), replaced.end(), place);
  }
  // Whether a row of W is that of a place which depends on the earlier ones. H^-1 is 0 there.
  [[nodiscard]] bool dropped(Index row) const {
    return row < places() && factor.row(row)[row] == kInfinity;
  }
};

}  // namespace vrs
