#include "curvature/split/split_metric.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

double passes_for(const SplitSize &size, const Shape &shape) {
  return shape.outputs * size.cost(shape) / Costs(shape).pass;
}

// Each further output has a triangle and couplings of its own.
double bytes_for(const SplitSize &size, const Shape &shape) {
  const double couplings = size.levels > 0 ? std::min(size.entries, size.levels * size.rest) : 0;
  return size.bytes(shape) + 32 * shape.outputs * shape.cols +
         (shape.outputs - 1) *
             (Triangle::bytes_for(static_cast<Index>(size.rest) + 1) + 8 * couplings);
}

}  // namespace

ColumnSplit SplitMetric::choose_split(LinearProblem &problem, double passes) {
  constexpr double kShrink = 0.9;
  const Shape &shape = problem.shape();
  ColumnSplit split = split_off_levels(problem, indices(problem.cols()));
  const bool counted = !shape.dense && !problem.context().collective().sharded();
  const auto count = [&](Index j) {
    return counted ? static_cast<double>(problem.columns().counts()[j])
                   : shape.entries / shape.cols;
  };
  Buffer<Index> &rest = split.rest;
  std::sort(rest.begin(), rest.end(), [&](Index left, Index right) {
    return std::pair(-count(left), left) < std::pair(-count(right), right);
  });
  rest.resize(std::min(length(rest), static_cast<Index>(kLargestDenseSide)));
  const double memory = -problem.context().collective().max(-problem.context().memory_left());
  for (; !rest.empty();
       rest.resize(static_cast<Index>(kShrink * static_cast<double>(rest.size())))) {
    const SplitSize size{static_cast<double>(split.levels.size()), static_cast<double>(rest.size()),
                         sum_over(length(rest), [&](Index s) { return count(rest[s]); })};
    if (passes_for(size, shape) <= passes && bytes_for(size, shape) <= memory) break;
  }
  if (rest.empty()) split.levels.clear();
  std::sort(rest.begin(), rest.end());
  return split;
}

SplitMetric::SplitMetric(LinearProblem &problem, ColumnSplit split)
    : problem_(problem),
      size_(size_of(problem, split)),
      cost_(1 + passes_for(size_, problem.shape())),
      memory_(problem.context(),
              std::min(bytes_for(size_, problem.shape()), problem.context().memory_left()),
              "the preconditioner of method schur"),
      rows_(std::make_shared<SplitRows>(problem.passes(), std::move(split))) {}

void SplitMetric::refresh(const MarginHessian &rows, const Mask &mask) {
  const Index outputs = problem_.outputs();
  mask_.clear();  // so that an interruption forces another
  factors_.clear();
  problem_.context().spend_passes(1);
  const MarginHessian diagonal(rows.diagonal(scratch_), outputs);
  for (Index k = 0; k < outputs; ++k) {
    factors_.emplace_back(rows_).form({problem_.passes(), diagonal, problem_.penalty()}, mask,
                                      {k, k + 1});
    factors_.back().factor_roughly(problem_.penalty());
  }
  rare_mask_ = mask;
  for (const Buffer<Index> *columns : {&rows_->split().levels, &rows_->split().rest}) {
    for (const Index j : *columns) std::fill_n(&rare_mask_[j * outputs], outputs, 0);
  }
  const bool any_rare = std::count(rare_mask_.begin(), rare_mask_.end() - outputs, 1) > 0;
  rare_ = any_rare ? problem_.preconditioner(diagonal, rare_mask_) : nullptr;
  mask_ = mask;
}

// A factor for each class cannot know that a common shift is free, so steps are kept clear of one.
void SplitMetric::operator()(const Vector &in, Vector &out) {
  const bool centred = problem_.penalty().smooth();
  centred_ = in;
  if (centred) problem_.fix_flat_part(centred_);
  out.assign(in.size(), 0);
  for (const HessianFactor &factor : factors_) factor.solve(centred_, out);
  if (rare_) {
    rare_(centred_, scratch_);
    add_scaled(1, scratch_, out);
  }
  if (centred) problem_.fix_flat_part(out);
}

}  // namespace vrs
