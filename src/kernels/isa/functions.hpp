// This instruction set's entries of the kernel table; kernels.hpp describes them.
#pragma once

#include "kernels/kernels.hpp"

namespace vrs::VRS_ISA {

MatrixFacts inspect(const MatrixView &matrix);

void multiply(const MatrixView &matrix, Index begin, Index end, const std::uint16_t *order,
              const double *w, Index outputs, double *out);
void accumulate(const MatrixView &matrix, Index begin, Index end, const std::uint16_t *order,
                const double *factors, Index outputs, double *sum);
void accumulate_mapped(const MatrixView &matrix, Index begin, Index end, EntryMap map,
                       const double *factors, Index outputs, double *sum);
void multiply_packed(const PackedBlock &block, const double *w, double *out);
void accumulate_packed(const PackedBlock &block, const double *factors, double *sum);
void add_sliced(const Slices &slices, const double *x, double *out);
void multiply_spread(const double *const *columns, Index count, Index rows, const double *spread,
                     double *const *out);
void multiply_precisely(const MatrixView &matrix, Index begin, Index end, const double *w,
                        Index outputs, double *high, double *low);
void accumulate_precisely(const MatrixView &matrix, Index begin, Index end, const double *factors,
                          Index outputs, double *high, double *low);
void row_squares(const MatrixView &matrix, Index begin, Index end, const double *scales,
                 double *out);
Index select(const MatrixView &matrix, Index begin, Index end, const std::int32_t *slots,
             Entry *out);

void scatter_outer(const MatrixView &matrix, const Index *list, const double *factors, Index count,
                   const ScatterTarget &target);
void pack_floats(const MatrixView &matrix, const PanelRequest &request, float *out);
void pack_doubles(const MatrixView &matrix, const PanelRequest &request, double *out);
void pack_columns(const MatrixView &matrix, Index begin, Index end, const double *scales,
                  double *out, Index stride);
void rank_update_floats(const float *panel, const RankUpdate &update);
void rank_update_doubles(const double *panel, const RankUpdate &update);

Index factor_panel(double *matrix, Index size, Index first, Index width, Index stride,
                   const double *floors);
void solve_lower(const double *factor, Index size, Index stride, double *vector);
void solve_transposed(const double *factor, Index size, Index stride, double *vector);
double dot(const double *a, const double *b, Index count);
void add_scaled(double factor, const double *from, double *to, Index count);
void multiply_dense(const MatrixView &matrix, Index begin, Index end, const double *w,
                    Index outputs, double *out);
void accumulate_dense(const MatrixView &matrix, Index begin, Index end, const double *factors,
                      Index outputs, double *sum);

Index svrg_steps(const RowTerms &terms, const Index *list, Index count, LazyIterate &iterate,
                 StepStatistics *statistics);
Index sarah_steps(const RowTerms &terms, const Index *list, Index count, LazyIterate &iterate);
void sdca_steps(const RowTerms &terms, const Index *list, Index count, DualIterate &iterate);
void batch_products(const MatrixView &matrix, const RowBatch &batch, const double *w, double *out,
                    double *overlaps, OverlapScratch scratch);
void batch_update(const MatrixView &matrix, const RowBatch &batch, const double *changes,
                  double *w);
void dense_batch_products(const MatrixView &matrix, const RowBatch &batch, const double *w,
                          double *out, double *overlaps);
void dense_batch_update(const MatrixView &matrix, const RowBatch &batch, const double *changes,
                        double *w);
ClassResidual class_step(const ClassStep &step);

// A dual step runs Newton's method on a row's margins. It stops after a step this short, over which
// the curvature barely changes.
inline constexpr double kLinearReach = 0.3;
inline constexpr int kMostDualIterations = 40;

}  // namespace vrs::VRS_ISA
