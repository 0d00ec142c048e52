#include "path/path.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "options/penalty_form.hpp"

namespace vrs {
namespace {

// No ridge penalty zeroes a coefficient, so like glmnet we start as if l1_ratio were this.
constexpr double kSmallestStartRatio = 1e-3;

void check_penalties(const Options &options, const Vector &penalties) {
  for (const char *name : {"path_length", "path_min_ratio"}) {
    if (!is_given(options, name)) continue;
    fail(VRS_ERROR_OPTION, name,
         " is set, but a path over given penalties would ignore it; set only one of them");
  }
  for (Index k = 0; k < length(penalties); ++k) {
    if (penalties[k] >= 0 && penalties[k] <= kLargestPenalty) continue;
    fail(VRS_ERROR_ARGUMENT, "penalty ", k, " (from 0) is ", penalties[k],
         "; it must be finite, not negative and at most ", kLargestPenalty);
  }
}

double first_penalty(double l1, double l1_ratio) {
  if (!(l1 > 0)) return 1;  // every penalty gives the same model
  const double ratio = std::max(l1_ratio, kSmallestStartRatio);
  const double penalty = l1 / ratio;
  return penalty * ratio >= l1 ? penalty : std::nextafter(penalty, kInfinity);
}

Index rows_with_weight(const Dataset &data) {
  return data.matrix.rows - std::count(data.weights.begin(), data.weights.end(), 0.0);
}

Buffer<Index> largest_first(const Vector &penalties) {
  Buffer<Index> order(penalties.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index left, Index right) {
    return std::pair(-penalties[left], left) < std::pair(-penalties[right], right);
  });
  return order;
}

// Counts the columns that a path's fits use, against its limits.
class SupportLimits {
 public:
  explicit SupportLimits(const Options &options)
      : most_used_(options.path_max_columns), most_entered_(options.path_max_entered) {}

  void add(const Model &model) {
    if (!most_used_ && !most_entered_) return;
    used_ = 0;
    for (Index place = 0; place < model.places(); ++place) {
      bool used = false;
      for (Index k = 0; k < model.outputs; ++k) used = used || model.coefficient(k, place) != 0;
      if (!used) continue;
      ++used_;
      entered_.insert(model.column_at(place));
    }
  }
  [[nodiscard]] bool too_many_used() const { return most_used_ && used_ > *most_used_; }
  [[nodiscard]] bool too_many_entered() const {
    return most_entered_ && length(entered_) > *most_entered_;
  }

 private:
  std::optional<Index> most_used_, most_entered_;
  Index used_ = 0;  // by the last fit
  std::set<Index> entered_;
};

}  // namespace

PackedModel::PackedModel(Model model)
    : model_(std::move(model)), nonzeros_(count_nonzeros(model_)) {
  const Index size = length(model_.coefficients);
  if (2 * nonzeros_ >= size) return;
  Vector values;
  values.reserve(nonzeros_);
  positions_.reserve(nonzeros_);
  for (Index k = 0; k < size; ++k) {
    if (model_.coefficients[k] == 0) continue;
    positions_.push_back(k);
    values.push_back(model_.coefficients[k]);
  }
  model_.coefficients = std::move(values);
}

Model PackedModel::unpack() const {
  Model model = model_;
  const Index size = model.places() * model.outputs;
  if (length(model.coefficients) == size) return model;
  model.coefficients.assign(size, 0);
  for (Index k = 0; k < nonzeros_; ++k) model.coefficients[positions_[k]] = model_.coefficients[k];
  return model;
}

void PackedModel::append_rows(Index *offsets, std::int32_t *columns, double *values) const {
  const Index places = model_.places();
  Index end = offsets[0];
  for (Index k = 0, e = 0; k < model_.outputs; offsets[++k] = end) {
    for (; e < length(model_.coefficients); ++e) {
      const Index place = (positions_.empty() ? e : positions_[e]) - k * places;
      if (place >= places) break;
      if (model_.coefficients[e] == 0) continue;
      columns[end] = static_cast<std::int32_t>(model_.column_at(place));
      values[end++] = model_.coefficients[e];
    }
  }
}

Penalties choose_penalties(const Dataset &data, const Options &options, LinearFitter &fitter,
                           Vector given) {
  if (!given.empty()) {
    check_penalties(options, given);
    return {std::move(given), {}};
  }
  if (const Index column = column_kept_from_zero(options); column >= 0) {
    fail(VRS_ERROR_OPTION, "the limits of column ", column,
         " (from 0) exclude 0, so no penalty zeroes ",
         "its coefficient and an automatic path has no start; give the penalties");
  }
  Zeroing zeroing = fitter.zeroing_l1();
  const double first = first_penalty(zeroing.l1, options.l1_ratio);
  const double ratio =
      options.path_min_ratio.value_or(rows_with_weight(data) >= data.matrix.cols ? 1e-4 : 1e-2);
  const auto steps = static_cast<double>(std::max<Index>(1, options.path_length - 1));
  Vector penalties(options.path_length);
  for (Index k = 0; k < options.path_length; ++k) {
    penalties[k] = first * std::pow(ratio, static_cast<double>(k) / steps);
  }
  return {std::move(penalties), std::move(zeroing.outcome)};
}

Conclusion walk_path(LinearFitter &fitter, const Vector &penalties, const Options &options,
                     StopSignal &stop, const PathVisitor &visitor) {
  const double l1_ratio = options.l1_ratio;
  SupportLimits support(options);
  Conclusion first_stop;
  Index begun = 0;
  stop.enter_path(length(penalties));
  for (const Index position : largest_first(penalties)) {
    Conclusion outcome = begun > 0 ? stop.poll() : Conclusion();
    if (outcome.status == VRS_OK) {
      const double penalty = penalties[position];
      Fit fit = fitter.fit({penalty * l1_ratio, penalty * (1 - l1_ratio)}, position);
      support.add(fit.model);
      if (begun > 0 && support.too_many_entered() && !ends_call(fit.report.status)) break;
      ++begun;
      for (vrs_record &record : fit.report.trace) record = stop.placed(record);
      if (fit.report.status != VRS_OK) {
        outcome = {fit.report.status, text("at penalty ", penalty, ": ", fit.report.message)};
      }
      visitor(position, std::move(fit));
    }
    if (first_stop.status == VRS_OK) first_stop = outcome;
    if (support.too_many_used() || support.too_many_entered()) break;
    if (!ends_call(outcome.status)) continue;
    first_stop.message +=
        text("; the path ended after ", begun, " of ", length(penalties), " fits");
    break;
  }
  return first_stop;
}

Path collect_path(LinearFitter &fitter, const Penalties &chosen, const Options &options,
                  StopSignal &stop) {
  const Vector &penalties = chosen.values;
  Path path;
  const auto take = [&](Index position, Fit fit) {
    path.points.push_back(
        {position, penalties[position], PackedModel(std::move(fit.model)), std::move(fit.report)});
  };
  path.outcome = walk_path(fitter, penalties, options, stop, take);
  if (path.outcome.status == VRS_OK) path.outcome = chosen.outcome;
  std::sort(path.points.begin(), path.points.end(),
            [](const auto &left, const auto &right) { return left.position < right.position; });
  return path;
}

Path fit_path(const Dataset &data, const Options &options, Vector penalties) {
  StopSignal::Shared shared(options);
  StopSignal stop(shared, true);
  const Options bound = stop.bind(options);
  const Design design(data, options);
  LinearFitter fitter(design, bound);
  const Penalties chosen = choose_penalties(data, options, fitter, std::move(penalties));
  fitter.pack_for(length(chosen.values));
  return collect_path(fitter, chosen, options, stop);
}

}  // namespace vrs
