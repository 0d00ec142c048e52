#include "inference/finite_part.hpp"

#include "fit/class_weights.hpp"
#include "fit/linear_fitter.hpp"
#include "path/path.hpp"

namespace vrs {
namespace {

// False if no row could be set aside, or none is left.
bool set_aside(const Buffer<Index> &rows, Vector &weights, Collective &ranks) {
  for (const Index i : rows) weights[i] = 0;
  const auto left = length(weights) - std::count(weights.begin(), weights.end(), 0.0);
  return ranks.max(static_cast<double>(rows.size())) > 0 &&
         ranks.max(static_cast<double>(left)) > 0;
}

}  // namespace

std::optional<FinitePart> find_finite_part(const InferenceRequest &request, Context &context) {
  const Dataset &data = request.data;
  const bool separated = request.model.status == VRS_STOPPED_NO_MINIMUM;
  if (!separated && !request.options.least_norm) return std::nullopt;
  if (data.matrix.cols > request.model.cols ||
      (data.matrix.cols < request.model.cols && !context.collective().sharded())) {
    fail(VRS_ERROR_DATA, "the data has ", data.matrix.cols, " columns and the model ",
         request.model.cols, "; pass the data of the fit");
  }

  FinitePart part{{}, Vector(data.matrix.rows, 1), request.options, {}};
  const ClassWeighted weighted(data, data_or_null(data.weights), request.options, context);
  if (weighted.values() != nullptr)
    std::copy_n(weighted.values(), data.matrix.rows, part.weights.begin());
  Options &options = part.options;
  options.class_weight = "equal";
  options.class_weights.clear();
  options.weighted_classes.clear();
  options.least_norm = false;
  options.start = separated ? nullptr : std::make_shared<const Model>(request.model);
  options.progress = {};

  const Design design(data, options);
  std::optional<Buffer<Index>> aliased;  // on all rows
  for (;;) {
    LinearFitter fitter(design, options, part.weights.data(), &context.collective());
    Fit fit = fitter.fit({0, 0});
    if (ends_call(fit.report.status)) throw Interruption{fit.report.status, 0};
    if (!aliased) aliased = std::move(fit.report.aliased);
    if (fit.report.status != VRS_STOPPED_NO_MINIMUM) {
      part.model = std::move(fit.model);
      part.undetermined = fitter.tied_columns(*aliased);
      return part;
    }
    if (set_aside(fitter.separated_rows(), part.weights, context.collective())) continue;
    fail(VRS_ERROR_UNSUPPORTED,
         "the fit has no minimum, so some estimates are infinite, and no rows can be set aside to "
         "give the others standard errors; refit without the separating columns that its message "
         "names");
  }
}

}  // namespace vrs
