#include "curvature/split/exact_hessian.hpp"

#include <numeric>

#include "algebra/vectors.hpp"

namespace vrs {

Operator ExactFactor::inverse() const {
  return [this](const Vector &in, Vector &out) {
    out.assign(in.size(), 0);
    factor.solve(in, out);
  };
}

double SplitSize::cost(const Shape &shape) const {
  const auto gram = [&](double rows, double per_row) {
    const double tiled = 2 * Costs::tiled(rest);
    return rows *
           (shape.dense ? tiled : std::min(tiled, Costs::scattered(rest, square(per_row + 1) / 2)));
  };
  double cost = gram(shape.rows, entries / shape.rows) + 2 * dense_terms * Costs::tiled(rest) +
                Costs::cholesky(rest);
  // A level meets about as many columns as its rows have entries, until those repeat.
  if (levels > 0) cost += gram(levels, 1 / (levels / (entries + 1) + 1 / (rest + 1))) + entries;
  return cost;
}

double SplitSize::bytes(const Shape &shape) const {
  const double copy = rest < shape.cols ? SplitRows::bytes_for(shape, entries, levels > 0) : 0;
  return copy + 2 * Triangle::bytes_for(static_cast<Index>(rest) + 2) +
         8 * (200 * rest + 4 * shape.rows + 4 * shape.cols);
}

Buffer<Index> masked_columns(const Mask &mask, Index outputs) {
  Buffer<Index> columns;
  for (Index j = 0; (j + 1) * outputs < length(mask); ++j) {
    if (std::count(&mask[j * outputs], &mask[j * outputs] + outputs, 0) < outputs)
      columns.push_back(j);
  }
  return columns;
}

ColumnSplit split_off_levels(LinearProblem &problem, const Buffer<Index> &columns) {
  // With fewer, factoring them with the rest costs less than sorting the rows.
  constexpr Index kFewestLevels = 128;
  ColumnSplit split;
  if (length(columns) > kFewestLevels && !problem.shape().dense &&
      problem.responses().terms_across_rows() == 0 && !problem.context().collective().sharded()) {
    const Buffer<Index> &exclusive = problem.columns().exclusive();
    std::set_intersection(columns.begin(), columns.end(), exclusive.begin(), exclusive.end(),
                          std::back_inserter(split.levels));
  }
  // All levels add up to the constant. The last one that has weight joins the rest, so that it is
  // the one found dependent, and not the intercept.
  if (length(split.levels) <= kFewestLevels) split.levels.clear();
  const auto last = std::find_if(split.levels.rbegin(), split.levels.rend(), [&](Index j) {
    return problem.responses().weights == nullptr || problem.columns().sizes()[j] > 0;
  });
  if (last != split.levels.rend()) split.levels.erase(std::next(last).base());
  // Empty columns, as levels that no row has, would each widen the dense rest.
  if (!split.levels.empty()) {
    const Buffer<Index> &counts = problem.columns().counts();
    std::copy_if(columns.begin(), columns.end(), std::back_inserter(split.levels),
                 [&](Index j) { return counts[j] == 0; });
    std::sort(split.levels.begin(), split.levels.end());
  }
  std::set_difference(columns.begin(), columns.end(), split.levels.begin(), split.levels.end(),
                      std::back_inserter(split.rest));
  return split;
}

SplitSize size_of(LinearProblem &problem, const ColumnSplit &split) {
  const Shape &shape = problem.shape();
  SplitSize size{static_cast<double>(split.levels.size()), static_cast<double>(split.rest.size())};
  size.entries = std::min(shape.entries, shape.rows * size.rest);
  size.dense_terms = problem.responses().terms_across_rows();
  if (split.levels.empty()) return size;
  const Buffer<Index> &counts = problem.columns().counts();
  size.entries = sum_over(length(split.rest),
                          [&](Index s) { return static_cast<double>(counts[split.rest[s]]); });
  return size;
}

ExactHessian::Layout ExactHessian::lay_out(const Mask &mask, Index outputs,
                                           const GroupCurvature *groups) {
  constexpr double kWorthCopying = 0.7;  // of the columns; with more, the copy costs what it saves
  const Shape &shape = problem_.shape();
  const Buffer<Index> columns = masked_columns(mask, outputs);
  const bool splits = outputs == 1 && groups == nullptr;
  Layout layout{splits ? split_off_levels(problem_, columns) : ColumnSplit{{}, columns}};
  const auto side = static_cast<double>(length(mask) - std::count(mask.begin(), mask.end(), 0) -
                                        length(layout.split.levels));
  if (side > kLargestDenseSide + 1) return layout;
  if (static_cast<double>(layout.split.rest.size()) > kWorthCopying * shape.cols &&
      layout.split.levels.empty()) {
    layout.split.rest = indices(problem_.cols());
  }
  const SplitSize size = size_of(problem_, layout.split);
  const auto classes = static_cast<double>(outputs);
  layout.bytes = size.bytes(shape);
  if (outputs > 1)
    layout.bytes += Triangle::bytes_for(static_cast<Index>(side)) + 24 * classes * shape.rows;
  if (problem_.context().has_memory(layout.bytes - reserved_)) {
    layout.cost = classes * (classes + 1) / 2 * (size.cost(shape) - Costs::cholesky(size.rest)) +
                  Costs::cholesky(side);
  }
  return layout;
}

double ExactHessian::cost(const Mask &mask, const GroupCurvature *groups) {
  return lay_out(mask, problem_.outputs(), groups).cost / Costs(problem_.shape()).pass;
}

bool ExactHessian::has(const MarginHessian &rows, const Mask &mask, double slack) const {
  if (latest_ == nullptr || mask != mask_ || l2_ != problem_.penalty().l2()) return false;
  return problem_.context().collective().max(rows.is_near(*formed_from_, slack) ? 0 : 1) == 0;
}

bool ExactHessian::build(const RowHessian &hessian, const Mask &mask) {
  latest_.reset();
  Layout layout = lay_out(mask, hessian.passes.outputs(), hessian.groups);
  if (layout.cost == kInfinity) return false;
  const bool splits = hessian.rows.is_diagonal() && hessian.groups == nullptr;
  // Rows that were copied for a few more columns will do.
  const bool reusable = rows_ != nullptr && (rows_->split().levels.empty() || splits) &&
                        4 * rows_->split().rest.size() <= 5 * layout.split.rest.size() &&
                        rows_->split().covers(masked_columns(mask, hessian.passes.outputs()));
  if (!reusable) rows_.reset();
  if (!reusable || layout.bytes > reserved_) {
    memory_.reset();
    reserved_ = 0;
    memory_.emplace(problem_.context(), layout.bytes, "its exact Hessian");
    reserved_ = layout.bytes;
  }
  if (!reusable) rows_ = std::make_shared<SplitRows>(hessian.passes, std::move(layout.split));

  for (;; guess_ = false) {
    problem_.context().spend_passes(1);
    auto exact = std::make_unique<ExactFactor>(rows_);
    exact->factor.form(hessian, mask, {0, hessian.passes.outputs()});
    auto resolution = PivotResolver(exact->factor, hessian, problem_.columns(), guess_).run();
    if (!resolution) continue;
    static_cast<Resolution &>(*exact) = std::move(*resolution);
    formed_from_ = hessian.rows.copy();
    mask_ = hessian.groups == nullptr ? mask : Mask();
    l2_ = problem_.penalty().l2();
    latest_ = std::move(exact);
    return true;
  }
}

const ExactFactor *ExactHessian::at(const MarginHessian &rows, const Mask &mask, double slack,
                                    const GroupCurvature *groups) {
  if (groups != nullptr || !has(rows, mask, slack))
    build({problem_.passes(), rows, problem_.penalty(), groups}, mask);
  return latest_.get();
}

std::optional<std::vector<NullDirection>> ExactHessian::find_dependent_columns(
    const Mask &columns) {
  std::optional<RowPasses> one_output;
  if (problem_.outputs() != 1) one_output.emplace(problem_.passes(), 1);
  if (!build(
          {one_output ? *one_output : problem_.passes(), *problem_.design_curvature(), Penalty()},
          columns))
    return std::nullopt;
  // For least squares this is the Hessian itself, which the first Newton step will ask for.
  std::vector<NullDirection> nulls = std::exchange(latest_->nulls, {});
  for (const NullDirection &null : nulls) mask_[null.coordinate] = 0;
  if (one_output) latest_.reset();
  return nulls;
}

ExactHessian &exact_hessian(LinearProblem &problem) {
  std::shared_ptr<ExactHessian> &cache = problem.factor_cache();
  if (cache == nullptr) cache = std::make_shared<ExactHessian>(problem);
  return *cache;
}

}  // namespace vrs
