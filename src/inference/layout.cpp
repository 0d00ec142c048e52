#include "inference/layout.hpp"

#include <cmath>

#include <algorithm>

#include "data/row_entries.hpp"
#include "inference/risk_terms.hpp"
#include "rows/column_facts.hpp"

namespace vrs {
namespace {

// With fewer, a dense block costs less than finding them.
constexpr Index kFewestLevels = 128;

Vector column_squares(const Machine &machine, const MatrixView &matrix, const Vector &weights) {
  constexpr Index kBlock = 256;
  Vector squares(matrix.cols, 0);
  for (Index begin = 0; begin < matrix.rows; begin += kBlock) {
    machine.kernels.accumulate_mapped(matrix, begin, std::min(begin + kBlock, matrix.rows),
                                      EntryMap::kSquare, &weights[begin], 1, squares.data());
    machine.context.poll();
  }
  machine.context.collective().sum(squares.data(), matrix.cols);
  return squares;
}

// Those of the largest factor that have a coefficient and some information.
RowLevels find_levels(FittedRows &fitted, const Vector &squares) {
  RowPasses &passes = fitted.passes();
  const MatrixView &matrix = passes.matrix();
  if (matrix.cols <= kFewestLevels || matrix.offsets == nullptr || passes.outputs() > 1 ||
      passes.context().collective().sharded())
    return {};
  ColumnFacts facts(passes, fitted.responses());
  RowLevels levels;
  Buffer<std::int32_t> level_of(matrix.cols, -1);
  for (const Index column : facts.exclusive()) {
    if (fitted.point()[column] == 0 || !std::isnormal(squares[column])) continue;
    level_of[column] = static_cast<std::int32_t>(levels.coordinates.size());
    levels.coordinates.push_back(column);
  }
  if (length(levels.coordinates) <= kFewestLevels) return {};
  levels.of_row.assign(matrix.rows, -1);
  levels.values.assign(matrix.rows, 0);
  passes.context().for_each(matrix.rows, [&](Index i) {
    RowEntries(matrix, i).for_nonzeros([&](Index column, double value) {
      if (level_of[column] < 0) return;
      levels.of_row[i] = level_of[column];
      levels.values[i] = value;
    });
  });
  return levels;
}

}  // namespace

ColumnLayout lay_out_columns(const Machine &machine, FittedRows &fitted, const Vector &weights) {
  const Index cols = fitted.passes().matrix().cols;
  const Index outputs = fitted.passes().outputs();
  const Vector squares = column_squares(machine, fitted.passes().matrix(), weights);
  const std::optional<RiskSets> &sets = fitted.responses().risk_sets;
  ColumnLayout layout;
  layout.levels = sets ? strata_as_levels(*sets, cols + 1) : find_levels(fitted, squares);
  const Buffer<Index> &levels = layout.levels.coordinates;
  layout.coordinates = cols + 1 + (sets ? length(levels) : 0);
  if (fitted.has_intercept()) layout.rest.push_back(cols);
  Buffer<Index> zeros;
  for (Index j = 0; j < cols; ++j) {
    const double *own = &fitted.point()[j * outputs];
    if (std::count(own, own + outputs, 0.0) == outputs) {
      if (std::isnormal(squares[j])) zeros.push_back(j);
    } else if (!std::binary_search(levels.begin(), levels.end(), j)) {
      layout.rest.push_back(j);
    }
  }
  layout.first_zero = length(layout.rest);
  layout.rest.insert(layout.rest.end(), zeros.begin(), zeros.end());
  return layout;
}

}  // namespace vrs
