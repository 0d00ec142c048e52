// The information sum_i c_i a_i a_i^T, where a_i is row i in the working columns, and its factor.
//
// The levels' block D is diagonal. Taking from each row its level's mean, P = D^-1 B, makes the
// rest orthogonal to the levels, and leaves a dense block as small as the rest.
#pragma once

#include "algebra/conjugate_gradient.hpp"
#include "inference/working_columns.hpp"

namespace vrs {

struct Moments {
  Vector level_squares;  // D
  Dense means;           // P, by level and place
  Triangle within;       // of the rest, less its levels' means
  Vector squares;        // of the rest as it is
};

// Under one weight a row.
Moments find_moments(const Machine &machine, const WorkingColumns &columns, const Vector &weights);

// With several outputs, the unknowns are their differences from a baseline output.
struct Contrasts {
  Index outputs = 1;
  Index baseline = 1;  // with one output, none

  [[nodiscard]] Index count() const { return outputs > 1 ? outputs - 1 : 1; }
  [[nodiscard]] Index output_of(Index contrast) const { return contrast + (contrast >= baseline); }
};

struct Information {
  Vector level_squares;
  Dense means;
  Triangle factor;  // by [contrast * places + place]; mirrored
  Mask aliased;     // by place; the factor leaves these out
  Index singular_place =
      -1;  // one that has a coefficient but no information; the rest is then void
};

// Replaces working columns until every pivot keeps its digits, and finds the aliased ones.
Information factor_information(const Machine &machine, WorkingColumns &columns,
                               const Vector &weights);

// Factors another matrix on the columns that `found` has settled, which has no levels.
Information refactor_information(const Machine &machine, Information found, Triangle matrix);

// `chances` holds each row's weight times its classes' probabilities.
Triangle softmax_information(const Machine &machine, const WorkingColumns &columns,
                             const Vector &chances, const Contrasts &contrasts);

}  // namespace vrs
