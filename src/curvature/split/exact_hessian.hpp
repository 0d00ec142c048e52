#pragma once

#include "curvature/split/pivot_resolver.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// A factor whose pivots have all been resolved.
struct ExactFactor : Resolution {
  explicit ExactFactor(std::shared_ptr<const SplitRows> rows) : factor(std::move(rows)) {}

  // H^-1 on the mask, and 0 off it. The factor must outlive the operator.
  [[nodiscard]] Operator inverse() const;

  HessianFactor factor;
};

// The size of the work on a ColumnSplit.
struct SplitSize {
  double levels = 0;
  double rest = 0;
  double entries = 0;      // in the rest
  double dense_terms = 0;  // see Responses::terms_across_rows

  // Of forming and factoring one output's Hessian, in the units of Costs, and the bytes it holds.
  [[nodiscard]] double cost(const Shape &shape) const;
  [[nodiscard]] double bytes(const Shape &shape) const;
};

// The columns that have a coordinate in the mask.
Buffer<Index> masked_columns(const Mask &mask, Index outputs);
// Takes the levels of the largest factor out of `columns`, where that pays.
ColumnSplit split_off_levels(LinearProblem &problem, const Buffer<Index> &columns);
SplitSize size_of(LinearProblem &problem, const ColumnSplit &split);

// The latest exact factor of a problem's Hessian. The certificate, the search for aliased columns
// and the engines all ask here, so that none repeats another's work.
class ExactHessian {
 public:
  explicit ExactHessian(LinearProblem &problem) : problem_(problem) {}

  // Of a new factor on `mask`, in passes; infinite if it is too large, or max_memory forbids it.
  double cost(const Mask &mask, const GroupCurvature *groups = nullptr);
  // The factor for this Hessian in the margins, or for one within a share `slack` of it. Null where
  // the cost is infinite. It lasts until the next call. A factor that has the curvature of `groups`
  // in it is always made afresh.
  const ExactFactor *at(const MarginHessian &rows, const Mask &mask, double slack,
                        const GroupCurvature *groups = nullptr);
  // Whether at() would return the latest one.
  [[nodiscard]] bool has(const MarginHessian &rows, const Mask &mask, double slack) const;
  // From the factor of LinearProblem::design_curvature, which depends on the columns alone.
  // Its null directions' coordinates are taken to be held from now on.
  std::optional<std::vector<NullDirection>> find_dependent_columns(const Mask &columns);

 private:
  struct Layout {
    ColumnSplit split;
    double cost = kInfinity;
    double bytes = 0;
  };

  Layout lay_out(const Mask &mask, Index outputs, const GroupCurvature *groups);
  bool build(const RowHessian &hessian, const Mask &mask);

  LinearProblem &problem_;
  std::optional<Reservation> memory_;
  double reserved_ = 0;
  std::shared_ptr<const SplitRows> rows_;
  std::unique_ptr<ExactFactor> latest_;
  std::unique_ptr<MarginHessian> formed_from_;
  Mask mask_;
  double l2_ = 0;
  bool guess_ = true;  // until a guess has been wrong; see PivotResolver
};

ExactHessian &exact_hessian(LinearProblem &problem);

}  // namespace vrs
