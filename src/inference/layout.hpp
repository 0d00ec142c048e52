#pragma once

#include "inference/fitted_rows.hpp"
#include "inference/working_columns.hpp"

namespace vrs {

// Orders the coordinates of a fit. `weights` has one a row; a column that is empty under them and
// has no coefficient is left out. A fit holds its aliased columns at exactly 0, so with those last
// the same ones are found again, whichever order the fit had.
ColumnLayout lay_out_columns(const Machine &machine, FittedRows &fitted, const Vector &weights);

}  // namespace vrs
