// A made-up table with a few numbers and a large factor, as a problem under any loss.
#pragma once

#include "algebra/vectors.hpp"
#include "base/random.hpp"
#include "losses/loss_catalog.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

inline constexpr Index kRows = 2000;
inline constexpr Index kNumbers = 4;            // the last is a copy of the first
inline constexpr Index kCols = kNumbers + 200;  // the others are the levels of a factor

// The labels are whole numbers below `classes`, or without that fractions.
inline Dataset make_table(double classes) {
  Random random(1);
  MatrixStorage storage;
  storage.offsets.push_back(0);
  Vector labels;
  for (Index i = 0; i < kRows; ++i) {
    const double first = random.uniform();
    for (const double value : {first, 3 + random.uniform(), -random.uniform(), first, 1.0})
      storage.doubles.push_back(value);
    for (const Index column :
         {Index{0}, Index{1}, Index{2}, Index{3}, kNumbers + i % (kCols - kNumbers)})
      storage.indices.push_back(static_cast<std::int32_t>(column));
    storage.offsets.push_back(length(storage.doubles));
    const double label = (first + random.uniform()) / 2;
    labels.push_back(classes > 0 ? std::floor(classes * label) : label);
  }
  return adopt_csr(kCols, std::move(storage), std::move(labels));
}

struct Table {
  explicit Table(const char *name = "squared", double classes = 0)
      : data(make_table(classes)), loss(*find_loss_kernels(best_kernels(), name), 0) {}

  Collective alone;
  Context context{1, {}, alone};
  Dataset data;
  RowLoss loss;
  Responses responses{data, nullptr, loss, alone};
  LinearProblem problem{context, best_kernels(), data.matrix, data.largest, responses, loss, true};
  Random random{2};

  Vector draw(Index count, double scale) {
    Vector values(count);
    for (double &value : values) value = scale * (0.1 + random.uniform());
    return values;
  }

  Snapshot evaluated(Vector x) {
    Snapshot at;
    at.x = std::move(x);
    problem.evaluate(at);
    return at;
  }

  // (sum_i c_i a_i a_i^T + ridge) x
  [[nodiscard]] Vector times(const Vector &curvatures, const Vector &x) const {
    const MatrixStorage &rows = data.storage;
    Vector out(kCols + 1, 0);
    for (Index i = 0; i < kRows; ++i) {
      double margin = x[kCols];
      for (Index e = rows.offsets[i]; e < rows.offsets[i + 1]; ++e)
        margin += rows.doubles[e] * x[rows.indices[e]];
      for (Index e = rows.offsets[i]; e < rows.offsets[i + 1]; ++e)
        out[rows.indices[e]] += curvatures[i] * margin * rows.doubles[e];
      out[kCols] += curvatures[i] * margin;
    }
    for (Index j = 0; j < kCols; ++j) out[j] += problem.penalty().l2() * x[j];
    return out;
  }
};

}  // namespace vrs
