// The steps of dual coordinate ascent.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/rows.hpp"

namespace vrs::VRS_ISA {
namespace {

// The slope s that solves s = loss'(margin - stiffness * (s - old)): an exact dual coordinate step.
inline double dual_step(const RowTerms &terms, double target, double margin, Slope here, double old,
                        double stiffness) {
  double move = -stiffness * (here.first - old) / (1 + stiffness * here.second);
  if (abs(move) <= kLinearReach) return here.first + here.second * move;
  // Safeguarded Newton: the root lies between 0 and the step that ignores curvature.
  double near = 0;
  double far = -stiffness * (here.first - old);
  for (int iteration = 0; iteration < kMostDualIterations; ++iteration) {
    here = terms.slope(margin + move, target, terms.parameter);
    const double excess = move + stiffness * (here.first - old);
    const double change = -excess / (1 + stiffness * here.second);
    if (abs(change) <= kLinearReach) return here.first + here.second * change;
    (excess * far < 0 ? near : far) = move;
    const double next = move + change;
    const bool inside = (next - near) * (next - far) < 0 && 2 * abs(change) <= abs(far - near);
    move = inside ? next : (near + far) / 2;
  }
  return old;
}

}  // namespace

void sdca_steps(const RowTerms &terms, const Index *list, Index count, DualIterate &iterate) {
  with_rows(terms.matrix, [&](auto rows) {
    using Rows = decltype(rows);
    DualIterate x = iterate;
    double *w = rows.by_column(x.w);
    const double *scales = x.scales != nullptr ? rows.by_column(x.scales) : nullptr;
    const bool wide = outgrows_cache(terms.matrix);
    for (Index at = 0; at < count; ++at) {
      prefetch_ahead(rows, list, at, count, x.rows, x.shares, terms.targets);
      const Index i = list[at];
      const auto row = rows[i];
      DualRow &dual = x.rows[i];
      const double margin = row_dot<Rows>(row, w) + x.intercept + dual.offset;
      if (wide && at + 1 < count) prefetch_columns(rows[list[at + 1]], w);
      if (wide && scales != nullptr) prefetch_columns(row, scales);
      const Slope here = terms.slope(margin, terms.targets[i], terms.parameter);
      const double stiffness = dual.gain * (dual.squares + x.intercept_square);
      const double residual = here.first - dual.slope;
      x.shares[i] = dual.gain * stiffness * residual * residual;
      x.fenchel += dual.gain * residual * residual / (here.second + abs(residual) + 1e-300);
      const double slope = dual_step(terms, terms.targets[i], margin, here, dual.slope, stiffness);
      const double change = dual.gain * (dual.slope - slope);
      dual.slope = slope;
      if (change != 0 && scales == nullptr) row_add<Rows>(row, change, w);
      for (Index k = 0; change != 0 && scales != nullptr && k < row.size; ++k)
        w[row.column(k)] += change * row.value(k) * scales[row.column(k)];
      x.intercept += change * x.intercept_square;
    }
    iterate = x;
  });
}

}  // namespace vrs::VRS_ISA
