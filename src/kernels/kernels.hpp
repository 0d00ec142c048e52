// The hot loops, as a table of plain functions. kernels/isa is compiled once per instruction set,
// and each build fills one table. Kernels work on one block of rows: the caller threads and polls.
#pragma once

#include <cstdint>

#include "kernels/loss_traits.hpp"
#include "kernels/matrix_view.hpp"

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
  double *second;  // p_i loss''; with several outputs, the class probabilities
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
  LossSums (*evaluate)(const LossBlock &);
  SlopeFunction slope;  // null with several outputs
  // For |t| <= reach, the dual value loss' + t u is feasible and its Fenchel gap is at most t^2 u.
  // With one output it is even at most t^2 u / (2 - |t| / reach).
  double (*reach)(double parameter);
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
  double squares;  // |x_i|^2
  double offset;
};

// SDCA keeps w = -sum_i gain_i slope_i x_i, with the intercept as a feature of the given square.
struct DualIterate {
  DualRow *rows;
  double *w;
  double *shares;  // each row's last share of the gap, times 2 / l2
  double intercept;
  double intercept_square;
  double fenchel;  // sums the visited rows' Fenchel gaps, on the scale of the shares
};

enum class EntryMap { kSquare, kMagnitude };

struct Entry {
  std::int32_t row;  // within the block
  std::int32_t slot;
  double value;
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

struct Kernels {
  const char *name;
  const LossKernels *losses;
  Index loss_count;

  MatrixFacts (*inspect)(const MatrixView &);

  // Rows begin .. end - 1. Per-row arrays start at row `begin`; both kinds are [index * outputs +
  // k].
  // `order`, unless null, lists the block's rows (from 0) by length, which makes the branches that
  // end short rows predictable.
  void (*multiply)(const MatrixView &, Index begin, Index end, const std::uint16_t *order,
                   const double *w, Index outputs, double *out);
  void (*accumulate)(const MatrixView &, Index begin, Index end, const std::uint16_t *order,
                     const double *factors, Index outputs, double *sum);
  void (*accumulate_mapped)(const MatrixView &, Index begin, Index end, EntryMap map,
                            const double *factors, Index outputs, double *sum);
  void (*row_squares)(const MatrixView &, Index begin, Index end, double *out);
  // The non-zeros whose column has a slot >= 0. `out` needs room for all of the rows' entries.
  Index (*select)(const MatrixView &, Index begin, Index end, const std::int32_t *slots,
                  Entry *out);

  // Adds factor * (x, 1)(x, 1)^T of each listed row to the upper triangle of a row-major matrix.
  void (*scatter_outer)(const MatrixView &, const Index *rows, const double *factors, Index count,
                        double *out, Index stride);
  void (*pack_floats)(const MatrixView &, const PanelRequest &, float *out);
  void (*pack_doubles)(const MatrixView &, const PanelRequest &, double *out);
  // out[(j - begin) * stride + i] = scales[j] x_ij for the columns begin .. end - 1; null for 1.
  void (*pack_columns)(const MatrixView &, Index begin, Index end, const double *scales,
                       double *out, Index stride);
  void (*rank_update_floats)(const float *panel, const RankUpdate &);
  void (*rank_update_doubles)(const double *panel, const RankUpdate &);

  // Factors the first `width` columns of a column-major lower triangle. False if not definite.
  bool (*factor_panel)(double *matrix, Index size, Index width, Index stride);
  void (*solve_factored)(const double *factor, Index size, Index stride, double *vector);
  void (*solve_transposed)(const double *factor, Index size, Index stride, double *vector);
  double (*dot)(const double *a, const double *b, Index count);
  void (*add_scaled)(double factor, const double *from, double *to, Index count);

  // These two stop early when `scale` nears underflow, and return the steps taken.
  Index (*svrg_steps)(const RowTerms &, const Index *rows, Index count, LazyIterate &,
                      StepStatistics *);
  Index (*sarah_steps)(const RowTerms &, const Index *rows, Index count, LazyIterate &);
  void (*sdca_steps)(const RowTerms &, const Index *rows, Index count, DualIterate &);
};

inline constexpr double kSmallestScale = 1e-100;

// `name` is an instruction set or "auto". Null if this build or this CPU lacks it.
const Kernels *find_kernels(const char *name);
const Kernels &best_kernels();
const Kernels &baseline_kernels();

}  // namespace vrs
