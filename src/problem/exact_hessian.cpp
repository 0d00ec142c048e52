#include "problem/exact_hessian.hpp"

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
  double cost = gram(shape.rows, entries / shape.rows) + 2 * risk_sets * Costs::tiled(rest) +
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
  if (length(columns) > kFewestLevels && !problem.shape().dense && !problem.loss().spans_rows() &&
      !problem.context().collective().sharded()) {
    const Buffer<Index> &exclusive = problem.columns().exclusive();
    std::set_intersection(columns.begin(), columns.end(), exclusive.begin(), exclusive.end(),
                          std::back_inserter(split.levels));
  }
  // All levels add up to the constant. With the last that has weight among the rest, it is that
  // level which then turns out to be dependent, and not the intercept.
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
  if (const RiskSets *sets = problem.risk_sets())
    size.risk_sets = static_cast<double>(sets->times().size());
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
    layout.split.rest.resize(problem_.cols());
    std::iota(layout.split.rest.begin(), layout.split.rest.end(), 0);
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

bool ExactHessian::has(const Vector &second, const Mask &mask, double slack,
                       const Vector *margins) const {
  if (latest_ == nullptr || mask != mask_ || l2_ != problem_.penalty().l2()) return false;
  const bool on_risk_sets = problem_.loss().spans_rows() && margins != nullptr;
  if (on_risk_sets == margins_.empty()) return false;
  if (on_risk_sets) {  // no probability has changed by more than the range of the moves
    Vector moves;
    combine(*margins, -1, margins_, moves);
    return problem_.risk_sets()->widest_range(moves) <= slack;
  }
  const double moved = sum_over(length(second), [&](Index at) {
    return std::abs(second[at] - second_[at]) > slack * second_[at] ? 1.0 : 0.0;
  });
  return problem_.context().collective().max(moved) == 0;
}

bool ExactHessian::build(const RowHessian &hessian, const Mask &mask) {
  latest_.reset();
  margins_.clear();
  Layout layout = lay_out(mask, hessian.passes.outputs(), hessian.groups);
  if (layout.cost == kInfinity) return false;
  const bool splits = hessian.couple == nullptr && hessian.groups == nullptr;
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
    if (hessian.couple != nullptr) {
      exact->factor.form_coupled(hessian, mask);
    } else {
      exact->factor.form_one_output(hessian, hessian.second, mask, 0);
    }
    auto resolution = PivotResolver(exact->factor, hessian, problem_.columns(), guess_).run();
    if (!resolution) continue;
    static_cast<Resolution &>(*exact) = std::move(*resolution);
    second_ = hessian.second;
    mask_ = hessian.groups == nullptr ? mask : Mask();
    l2_ = problem_.penalty().l2();
    latest_ = std::move(exact);
    return true;
  }
}

bool ExactHessian::build_on_risk_sets(const Vector &margins, const Mask &mask,
                                      const Penalty &penalty, const GroupCurvature *groups) {
  const RiskShares shares = problem_.shares_at(margins);
  Vector slopes;
  Vector second;
  shares.find_slopes(slopes, second);
  if (!build({problem_.passes(), second, nullptr, penalty, &shares, groups}, mask)) return false;
  margins_ = margins;
  return true;
}

const ExactFactor *ExactHessian::at(const Vector &second, const Mask &mask, double slack,
                                    const Vector *margins, const GroupCurvature *groups) {
  const RowLoss &loss = problem_.loss();
  if (groups == nullptr && has(second, mask, slack, margins)) return latest_.get();
  if (loss.spans_rows() && margins != nullptr) {
    build_on_risk_sets(*margins, mask, problem_.penalty(), groups);
  } else {
    build({problem_.passes(), second, loss.coupled() ? loss.kernels()->couple : nullptr,
           problem_.penalty(), nullptr, groups},
          mask);
  }
  return latest_.get();
}

std::optional<std::vector<NullDirection>> ExactHessian::find_dependent_columns(
    const Mask &columns) {
  Vector weights(problem_.rows());
  for (Index i = 0; i < problem_.rows(); ++i) weights[i] = problem_.weight(i);
  std::optional<RowPasses> one_output;
  if (problem_.outputs() > 1) {
    one_output.emplace(problem_.context(), problem_.kernels(), problem_.matrix(),
                       problem_.shape().largest, 1);
  }
  const Penalty none;
  // With risk sets, a column that is constant within each is dependent too.
  const bool built =
      problem_.loss().spans_rows()
          ? build_on_risk_sets(Vector(problem_.rows(), 0), columns, none, nullptr)
          : build({one_output ? *one_output : problem_.passes(), weights, nullptr, none}, columns);
  if (!built) return std::nullopt;
  // For least squares this is the Hessian itself, which the first Newton step will ask for.
  std::vector<NullDirection> nulls = std::exchange(latest_->nulls, {});
  for (const NullDirection &null : nulls) mask_[null.coordinate] = 0;
  if (one_output) latest_.reset();
  return nulls;
}

}  // namespace vrs
