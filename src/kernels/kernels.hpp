// The hot loops, as a table of plain functions. kernels/isa is compiled once per instruction set,
// and each build fills one table. Kernels work on one block of rows: the caller threads and polls.
#pragma once

#include <cstdint>

#include "kernels/loss_traits.hpp"
#include "kernels/matrix_view.hpp"
#include "kernels/packed_block.hpp"

namespace vrs {

// Row i has the weight p_i = scale * weights[i], or scale if weights is null.
struct LossBlock {
  Index count;
  Index outputs;
  const double *margins;
  const double *targets;
  const double *weights;
  double scale;
  double parameter;
  double *first;   // p_i loss'
  double *second;  // p_i times a diagonal bound on the Hessian; see LossKernels::couple
  double *room;    // p_i u_i, where wanted; see LossKernels::reach
};

struct LossSums {
  double value = 0;
  double room = 0;
};

struct Slope {
  double first;
  double second;
};
using SlopeFunction = Slope (*)(double margin, double target, double parameter);

struct LossKernels {
  LossTraits traits;
  LossSums (*evaluate)(const LossBlock &);  // null if rows are not independent
  SlopeFunction slope;                      // of one row; null if its margins are coupled
  // The domain, which the parameter may narrow. Null if there is no parameter.
  LabelKind (*labels_under)(double parameter);

  // The Hessian as an operator: it takes moves of the margins to `second` times their stretches,
  // which couple() puts in their place. Null where the stretch is the move itself.
  void (*couple)(const double *second, Index count, Index outputs, double *moves);
  // The diagonal of that Hessian. Null where it is `second`.
  void (*diagonal)(const double *second, Index count, Index outputs, double *out);

  // While no stretch s exceeds the reach, the dual value loss' + u s is feasible, and its Fenchel
  // gap is at most u s^2 / (2 - |s| / reach). The room u is at most the curvature.
  double (*reach)(double parameter);
  // -1 or +1 if the curvature dies away as this margin goes that way, otherwise 0.
  double (*flat_side)(double margin, double target, Index output);
  // The curvature of the flattest parabola that touches the loss at this margin and lies above it.
  // Only for Curvature::kVanishing.
  double (*envelope)(double margin, double target, double parameter);
  // The best margin, or one near it, for rows whose targets have this mean; with several outputs,
  // for a class that has this share.
  double (*null_margin)(double mean);
};

// What a stochastic step reads. Term i is term_weights[i] * loss_i, or loss_i if that is null.
struct RowTerms {
  MatrixView matrix;
  const double *targets;
  const double *term_weights;
  SlopeFunction slope;
  double parameter;
};

// An SVRG or SARAH iterate, kept so that a step touches only its row's columns.
//   SVRG:  w = w0 + scale * pairs[2j] + drift * pairs[2j + 1], which holds the snapshot's gradient
//   SARAH: w = w0 + pairs[2j] + drift * pairs[2j + 1], and v = scale * pairs[2j + 1]
struct LazyIterate {
  double *pairs;
  const double *start_margins;
  const double *start_slopes;  // SVRG: each term's derivative at the snapshot
  double scale;
  double drift;
  double drift_per_scale;  // SARAH, unless 0: the drift is this multiple of the scale
  double step;
  double decay;  // 1 - step * l2
  bool has_intercept;
  double intercept_move;
  double intercept_direction;  // SVRG: the snapshot's gradient. SARAH: v
};

// Extra sums for adaptive_svrg.
struct StepStatistics {
  const double *row_squares;
  const double *tail_weights;  // a step's share in the averaged iterate; null outside the tail
  double *tail;                // sum of share * change of w
  double intercept_sum;        // of intercept_move, over the tail
  double alignment;            // sum <dg, dx>
  double variation;            // sum |dg|^2
};

struct DualRow {
  double slope;    // the dual number: an estimate of loss'
  double gain;     // p_i / l2
  double squares;  // sum_j scales_j x_ij^2
  double offset;
};

// SDCA keeps w_j = -scales_j sum_i gain_i slope_i x_ij, with the intercept as a feature of the
// given square.
struct DualIterate {
  DualRow *rows;
  double *w;
  const double *scales;  // null: all 1
  double *shares;        // each row's last share of the gap, times 2 / l2
  double intercept;
  double intercept_square;
  double fenchel;  // sums the visited rows' Fenchel gaps, on the scale of the shares
};

// Some rows, in any order, within a range of columns. Arrays with several outputs are `width` long
// for each column or row: the classes, padded to a multiple of Kernels::lanes.
struct RowBatch {
  const Index *rows;
  Index count;
  Index first_column;
  Index end_column;
  const double *scales;  // of the columns; null: all 1
  Index width;
};
inline constexpr Index kDenseBatch = 8;  // the most dense rows in one

// Lists, for each column, a sparse batch's entries in it.
struct OverlapScratch {
  struct Link {
    double value;
    std::int32_t row;
    std::int32_t next;
  };
  std::int32_t *heads;  // of each column: -1 before and after
  Link *links;          // room for the batch's entries
};

// One row's dual step for the softmax.
struct ClassStep {
  Index classes;
  Index width;
  double *margins;  // are overwritten, and must have room for kClassScratchRows rows
  double *duals;    // as probabilities; a slope is this less 1 for the row's own class
  double stiffness;
  double gain;
  double *change;  // receives the gain times the fall of the duals
};
inline constexpr Index kClassScratchRows = 4;

// Of the residual r = chances - duals before a step.
struct ClassResidual {
  double squares;
  double fenchel;  // sum r^2 / (chance + |r|)
};

enum class EntryMap { kSquare, kMagnitude };

struct Entry {
  std::int32_t row;  // within the block
  std::int32_t slot;
  double value;
};

// Some rows of the upper triangle of a row-major matrix; by default all.
struct ScatterTarget {
  double *out;
  Index stride;
  Index first_row = 0;
  Index end_row = INT64_MAX;
};

// Rows (x - centre, 1), each times its factor, `stride` apart and padded with zeros.
struct PanelRequest {
  const Index *rows;
  const double *factors;
  Index count;
  const double *centre;
  Index stride;
};

// out(i, j) += factor * sum_r panel(r, i) panel(r, j) for i <= j, both row-major, for the columns j
// of every parts-th strip. It works in whole tiles, so both arrays need kTilePadding spare
// columns and `out` six spare rows; entries below the diagonal are left meaningless.
struct RankUpdate {
  Index depth;
  Index size;
  Index panel_stride;
  double factor;
  double *out;
  Index out_stride;
  int part;
  int parts;
};
inline constexpr Index kTilePadding = 32;
inline constexpr Index kSpreadWidth = 8;

struct Kernels {
  const char *name;
  Index lanes;  // doubles in a vector
  const LossKernels *losses;
  Index loss_count;

  MatrixFacts (*inspect)(const MatrixView &);

  // Rows begin .. end - 1. Arrays are [index * outputs + k], and per-row ones start at `begin`.
  // `order`, unless null, lists the block's rows (from 0) by length, which makes the branches that
  // end short rows predictable.
  void (*multiply)(const MatrixView &, Index begin, Index end, const std::uint16_t *order,
                   const double *w, Index outputs, double *out);
  void (*accumulate)(const MatrixView &, Index begin, Index end, const std::uint16_t *order,
                     const double *factors, Index outputs, double *sum);
  void (*accumulate_mapped)(const MatrixView &, Index begin, Index end, EntryMap map,
                            const double *factors, Index outputs, double *sum);
  // For one output. All three add to what their last argument holds.
  void (*multiply_packed)(const PackedBlock &, const double *w, double *out);
  void (*accumulate_packed)(const PackedBlock &, const double *factors, double *sum);
  void (*add_sliced)(const Slices &, const double *x, double *out);
  // out[c][k] = sum_i columns[c][i] spread[i * kSpreadWidth + k]
  void (*multiply_spread)(const double *const *columns, Index count, Index rows,
                          const double *spread, double *const *out);
  // As multiply and accumulate, in twice the precision: each adds to the numbers high + low.
  void (*multiply_precisely)(const MatrixView &, Index begin, Index end, const double *w,
                             Index outputs, double *high, double *low);
  void (*accumulate_precisely)(const MatrixView &, Index begin, Index end, const double *factors,
                               Index outputs, double *high, double *low);
  // sum_j scales_j x_ij^2, where `scales` may be null for 1.
  void (*row_squares)(const MatrixView &, Index begin, Index end, const double *scales,
                      double *out);
  // The non-zeros whose column has a slot >= 0. `out` needs room for all of the rows' entries.
  Index (*select)(const MatrixView &, Index begin, Index end, const std::int32_t *slots,
                  Entry *out);

  // Adds factor * (x, 1)(x, 1)^T of each listed row.
  void (*scatter_outer)(const MatrixView &, const Index *rows, const double *factors, Index count,
                        const ScatterTarget &);
  void (*pack_floats)(const MatrixView &, const PanelRequest &, float *out);
  void (*pack_doubles)(const MatrixView &, const PanelRequest &, double *out);
  // out[(j - begin) * stride + i] = scales[j] x_ij for the columns begin .. end - 1; null for 1.
  void (*pack_columns)(const MatrixView &, Index begin, Index end, const double *scales,
                       double *out, Index stride);
  void (*rank_update_floats)(const float *panel, const RankUpdate &);
  void (*rank_update_doubles)(const double *panel, const RankUpdate &);

  // Factors the columns first .. width - 1 of a column-major lower triangle. Returns `width`, or
  // the first column whose pivot is not above its floor (null for 0), which is updated but not
  // scaled.
  Index (*factor_panel)(double *matrix, Index size, Index first, Index width, Index stride,
                        const double *floors);
  void (*solve_lower)(const double *factor, Index size, Index stride, double *vector);
  void (*solve_transposed)(const double *factor, Index size, Index stride, double *vector);
  double (*dot)(const double *a, const double *b, Index count);
  void (*add_scaled)(double factor, const double *from, double *to, Index count);
  void (*exponentiate)(double *values, Index count);
  // sum_i weights_i log(1 + values_i), where no value is negative.
  double (*sum_log1p)(const double *values, const double *weights, Index count);

  // These two stop early when `scale` nears underflow, and return the steps taken.
  Index (*svrg_steps)(const RowTerms &, const Index *rows, Index count, LazyIterate &,
                      StepStatistics *);
  Index (*sarah_steps)(const RowTerms &, const Index *rows, Index count, LazyIterate &);
  void (*sdca_steps)(const RowTerms &, const Index *rows, Index count, DualIterate &);

  // Writes the batch's products with w, and for q < r, overlaps[r * count + q] = sum_j scales_j
  // x_qj x_rj.
  void (*batch_products)(const MatrixView &, const RowBatch &, const double *w, double *out,
                         double *overlaps, OverlapScratch);
  // w_j += scales_j sum_r x_rj changes_r
  void (*batch_update)(const MatrixView &, const RowBatch &, const double *changes, double *w);
  ClassResidual (*class_step)(const ClassStep &);
};

inline constexpr double kSmallestScale = 1e-100;

// `name` is an instruction set or "auto". Null if this build or this CPU lacks it.
const Kernels *find_kernels(const char *name);
const Kernels &best_kernels();
const Kernels &baseline_kernels();

}  // namespace vrs
