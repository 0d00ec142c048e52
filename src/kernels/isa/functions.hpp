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
void row_squares(const MatrixView &matrix, Index begin, Index end, double *out);
Index select(const MatrixView &matrix, Index begin, Index end, const std::int32_t *slots,
             Entry *out);

void scatter_outer(const MatrixView &matrix, const Index *list, const double *factors, Index count,
                   double *out, Index stride);
void pack_floats(const MatrixView &matrix, const PanelRequest &request, float *out);
void pack_doubles(const MatrixView &matrix, const PanelRequest &request, double *out);
void pack_columns(const MatrixView &matrix, Index begin, Index end, const double *scales,
                  double *out, Index stride);
void rank_update_floats(const float *panel, const RankUpdate &update);
void rank_update_doubles(const double *panel, const RankUpdate &update);

bool factor_panel(double *matrix, Index size, Index width, Index stride);
void solve_factored(const double *factor, Index size, Index stride, double *vector);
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

}  // namespace vrs::VRS_ISA
