#include "certificate/rounding.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Of the objective. The bound takes every row's error to have the worst sign, so the true error is
// smaller by about the root of the number of rows.
constexpr double kObjectiveAccuracy = 1e-11;
// Of the target: more would delay the end of a fit by a step, which costs more than precision does.
constexpr double kToleratedDoubt = 0.1;

}  // namespace

double Rounding::slope_size(const Snapshot &at, Care care) {
  // A loss that is not negative and curves by at most L has loss'^2 <= 2 L loss.
  const double bound = problem_.loss().traits().curvature_bound;
  if (care == Care::kCrude && bound < kInfinity) return std::sqrt(2 * bound * at.loss);
  return std::sqrt(problem_.context().collective().sum(problem_.slope_squares(at)));
}

double Rounding::term_size(const Snapshot &at, Care care) {
  const Index count = problem_.penalty().count();
  const Index outputs = problem_.outputs();
  const auto size_of = [&](const Vector &x) {
    if (x.empty()) return 0.0;
    const double intercepts = sum_over(outputs, [&](Index k) { return std::abs(x[count + k]); });
    if (care == Care::kColumns) {
      const Vector &sizes = problem_.columns().sizes();
      return intercepts + sum_over(problem_.cols(), [&](Index j) {
               const double *run = &x[j * outputs];
               return sizes[j] * sum_over(outputs, [=](Index k) { return std::abs(run[k]); });
             });
    }
    const bool listed = &x == &at.x && !problem_.penalty().smooth();
    const double squares =
        listed ? sum_over(length(at.contested), [&](Index c) { return square(x[at.contested[c]]); })
               : sum_over(count, [&](Index j) { return square(x[j]); });
    return intercepts + std::sqrt(squares) * problem_.passes().row_norm_bound();
  };
  return size_of(at.x) + size_of(at.travel) + problem_.responses().offset_size;
}

double Rounding::curvature(const Snapshot &at) {
  Vector scratch;
  return problem_.context().collective().sum(sum_of(problem_.curvature(at)->diagonal(scratch)));
}

double Rounding::objective_error(const Snapshot &at, double slopes, Care care) {
  const double margin_error = kEpsilon * term_size(at, care);
  const double bound = problem_.loss().traits().curvature_bound;
  return margin_error * (slopes + margin_error * (bound < kInfinity ? bound : at.room) / 2);
}

void Rounding::check_objective(const Snapshot &at) {
  if (problem_.precise()) return;
  for (const Care care : {Care::kCrude, Care::kSlopes, Care::kColumns}) {
    const double error = objective_error(at, slope_size(at, care), care);
    if (error <= kObjectiveAccuracy * std::abs(at.objective)) return;
  }
  problem_.use_precise_passes();
}

double Rounding::check_gap(const Snapshot &at, double gap, double target) {
  if (at.precise) return 0;
  double doubt = 0;
  for (const Care care : {Care::kCrude, Care::kColumns}) {
    const double slopes = slope_size(at, care);
    const bool sized = care == Care::kColumns;
    doubt = objective_error(at, slopes, care) +
            problem_.penalty().gap_doubt(std::min(gap, target), std::abs(at.objective),
                                         kEpsilon * slopes * (sized ? 1 : problem_.shape().largest),
                                         sized ? problem_.columns().sizes() : Vector(),
                                         problem_.outputs());
    if (doubt <= kToleratedDoubt * target) return doubt;
  }
  problem_.use_precise_passes();
  return doubt;
}

double Rounding::null_loss() {
  if (null_loss_) return *null_loss_;
  const Responses &responses = problem_.responses();
  Snapshot null;
  null.margins.resize(problem_.rows() * problem_.outputs());
  for (Index at = 0; at < length(null.margins); ++at) {
    null.margins[at] =
        (problem_.has_intercept() ? responses.null_intercepts[at % problem_.outputs()] : 0) +
        (responses.offsets != nullptr ? responses.offsets[at] : 0);
  }
  return null_loss_.emplace(problem_.context().collective().sum(problem_.evaluate_margins(null)));
}

Exactness Rounding::exactness(const Snapshot &at, double gap) {
  constexpr double kTermRounding = 23 * kEpsilon;  // of labels that were written with 15 digits
  constexpr double kMarginRounding = 2 * kEpsilon;
  constexpr double kUnderflow = 1e-200;  // the kernels' exp goes little lower
  if (at.objective <= (problem_.loss().can_separate() ? kUnderflow : 0)) return Exactness::kPlain;
  if (!at.precise) return Exactness::kNone;  // an objective so small is never accurate otherwise
  const double unit = problem_.loss().traits().margin_unit;
  Vector scratch;
  const Vector &second = problem_.curvature(at)->diagonal(scratch);
  const double margins = problem_.context().collective().sum(sum_over(length(second), [&](Index i) {
    return second[i] > 0 ? second[i] * square(std::abs(at.margins[i]) + unit) : 0;
  }));
  // Each residual is a unit or two in the last place of its margin.
  if (at.objective <= square(kMarginRounding) * margins / 2) return Exactness::kPlain;
  // Otherwise the model must explain the labels to eight digits, and either the gap could be lost
  // in rounding the margins' terms, or the classes are separated as far as some limit allows.
  if (!(at.objective <= kEpsilon * null_loss())) return Exactness::kNone;
  if (gap <= curvature(at) * square(kTermRounding * (term_size(at, Care::kColumns) + unit)) / 2)
    return Exactness::kIfStepsStall;
  return problem_.loss().can_separate() && problem_.penalty().limited()
             ? Exactness::kIfAllEnginesStall
             : Exactness::kNone;
}

double Rounding::cost_of_rounding(const Snapshot &at) {
  // On a flat, rounding can still push a row over the edge.
  const double edge = problem_.loss().has_flats() && !problem_.loss().custom()
                          ? problem_.loss().traits().curvature_bound / problem_.shape().rows
                          : 0;
  return std::max(curvature(at), edge) * square(kEpsilon * term_size(at, Care::kColumns));
}

std::optional<Buffer<Index>> Rounding::unsettled_columns(const Snapshot &at, double target) {
  constexpr double kNoticeableShare = 0.01;  // of the target, and of the terms
  if (!at.precise || !(cost_of_rounding(at) > kNoticeableShare * target)) return std::nullopt;
  const double terms = term_size(at, Care::kColumns);
  const Vector &sizes = problem_.columns().sizes();
  Buffer<Index> columns;
  for (Index j = 0; j < problem_.penalty().count(); ++j) {
    const Index column = j / problem_.outputs();
    if (std::abs(at.x[j]) * sizes[column] > kNoticeableShare * terms &&
        (columns.empty() || columns.back() != column))
      columns.push_back(column);
  }
  return columns;
}

}  // namespace vrs
