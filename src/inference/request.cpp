#include "inference/request.hpp"

#include <algorithm>

namespace vrs {
namespace {

void check_kind(const InferenceRequest &request, Collective &ranks) {
  const std::int32_t kind = request.kind;
  if (kind < VRS_COVARIANCE_MODEL || kind > VRS_COVARIANCE_CLUSTERED)
    fail(VRS_ERROR_ARGUMENT, "kind is ", kind, "; it must be a VRS_COVARIANCE_ constant");
  if (kind != VRS_COVARIANCE_CLUSTERED && request.clusters != nullptr) {
    fail(VRS_ERROR_ARGUMENT, "clusters are given, but only the clustered covariance reads them");
  }
  if (kind == VRS_COVARIANCE_CLUSTERED && request.clusters == nullptr &&
      request.data.matrix.rows > 0)
    fail(VRS_ERROR_ARGUMENT, "clusters is NULL; the clustered covariance needs one for each row");
  if (ranks.max(kind) != kind)
    fail(VRS_ERROR_ARGUMENT, "kind differs from another rank's; all must ask for the same");
}

void check_loss(const Model &model, const Options &options) {
  const bool callback = options.custom_loss.function != nullptr;
  if (model.loss == "custom" && !callback) {
    fail(VRS_ERROR_OPTION,
         "the model was fitted with a loss callback, which it does not keep; pass the options of "
         "the fit");
  }
  const std::string_view named = callback ? "custom" : std::string_view(options.loss);
  if ((callback || is_given(options, "loss")) && named != model.loss) {
    fail(VRS_ERROR_OPTION, "the options have loss ", named, ", but the model has ", model.loss,
         "; pass the options of the fit");
  }
}

void check_unconstrained_minimum(const Model &model, const Options &options) {
  const Vector &factors = options.penalty_factors;
  const bool exempt = length(factors) == model.cols &&
                      std::count(factors.begin(), factors.end(), 0.0) == model.cols;
  if ((model.l1 > 0 || model.l2 > 0) && !exempt) {
    fail(
        VRS_ERROR_UNSUPPORTED, "the fit is penalised, with l1 = ", model.l1, " and l2 = ", model.l2,
        ". A penalty biases the estimates, so standard errors would mislead; refit with l1 = 0 and "
        "l2 = 0 (the default l2 is not 0)");
  }
  if (!options.lower_limits.empty()) {
    fail(VRS_ERROR_UNSUPPORTED,
         "the fit has limits on its coefficients. An estimate at or near a limit is not normally "
         "distributed, so standard errors would mislead; refit without limits");
  }
}

}  // namespace

const Family &accept_request(const InferenceRequest &request, Collective &ranks) {
  check_kind(request, ranks);
  check_same_encoding(request.model, request.data);
  check_loss(request.model, request.options);
  check_unconstrained_minimum(request.model, request.options);
  const std::string &loss = request.model.loss;
  const Family *family = find_family(loss);
  if (family == nullptr) fail(VRS_ERROR_INTERNAL, "loss ", loss, " declares nothing for inference");
  if (family->dispersion == Dispersion::kNone && request.kind == VRS_COVARIANCE_MODEL) {
    fail(VRS_ERROR_UNSUPPORTED, "loss ", loss,
         " is not a likelihood, and has no model-based covariance; ask for the robust or the "
         "clustered one");
  }
  return *family;
}

}  // namespace vrs
