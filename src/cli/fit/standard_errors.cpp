#include "standard_errors.hpp"

#include <array>
#include <cmath>

#include "cli/csv/writer.hpp"
#include "common/decimal.hpp"

namespace vrs::cli {
namespace {

// Indexed by the VRS_COVARIANCE_ constants, with 0 for none.
constexpr std::array<const char *, 4> kKindNames{"none", "model", "robust", "clustered"};

bool is_zero(const std::string &number) { return parse_decimal(number) == 0.0; }

std::int64_t estimate_count(const FitResult &result) {
  return static_cast<std::int64_t>(real(result.inference.get(), "estimates"));
}

// Laid out as the "coefficients" of the JSON object, or as its "intercepts".
void add_statistics(JsonObject &json, const FitResult &result, bool of_intercepts) {
  const auto stride = static_cast<std::size_t>(integer(result.model.get(), "cols")) + 1;
  for (const char *name : {"standard_error", "statistic", "p_value", "aliased"}) {
    const std::vector<double> all =
        get_array(estimate_count(result), vrs_inference_values, result.inference.get(), name);
    std::vector<double> some;
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (((k + 1) % stride == 0) == of_intercepts) some.push_back(all[k]);
    }
    json.add(name, some);
  }
}

}  // namespace

std::vector<Flag> standard_error_flags() {
  return {
      {"standard-errors", "KIND",
       "For a fit with --l2 0: model, robust, clustered or none. Default: clustered with "
       "--clusters, otherwise model for a table and none for LIBSVM text."},
      {"covariance", "FILE.csv", "Write the covariance of the estimates."},
  };
}

StandardErrors standard_errors_of(const Arguments &arguments, bool on_path) {
  const auto chosen = arguments.choice("standard-errors", {kKindNames.begin(), kKindNames.end()});
  const bool clustered = arguments.has("clusters");
  const auto usual = clustered ? VRS_COVARIANCE_CLUSTERED : VRS_COVARIANCE_MODEL;
  const std::int32_t kind = chosen ? static_cast<std::int32_t>(*chosen) : usual;
  if (clustered != (kind == VRS_COVARIANCE_CLUSTERED)) {
    throw Failure("--clusters and --standard-errors clustered go together");
  }
  if (kind == 0 && arguments.has("covariance")) {
    throw Failure("--covariance and --standard-errors none cannot be used together");
  }
  const bool asked = kind != 0 && (chosen || clustered || arguments.has("covariance"));
  const bool unpenalised = !on_path && is_zero(arguments.value("l2")) &&
                           (!arguments.has("l1") || is_zero(arguments.value("l1")));
  if (asked && !unpenalised) {
    throw Failure(
        "standard errors need a fit without a penalty, which would bias the estimates; give "
        "--l2 0, and no --l1, path or cross-validation");
  }
  return {asked || (unpenalised && arguments.has("target")) ? kind : 0, asked};
}

void find_standard_errors(const FitRequest &request, const std::int32_t *clusters,
                          FitResult &result) {
  const StandardErrors wanted = request.standard_errors;
  const bool finished = result.status == VRS_OK || result.status == VRS_STOPPED_NO_MINIMUM;
  if (wanted.kind == 0 || !(finished || wanted.asked)) return;
  vrs_inference *made = nullptr;
  vrs_error error{};
  const vrs_status status = vrs_infer(result.model.get(), result.data, request.options.get(),
                                      wanted.kind, clusters, &made, &error);
  Owned<vrs_inference> inference(made);
  if (status == VRS_OK) {
    result.inference = std::move(inference);
    result.inference_kind = kKindNames.at(static_cast<std::size_t>(wanted.kind));
    return;
  }
  result.inference_failure = error.message;
  if (status > 0 && result.status == VRS_OK) take_status(result, status, error);
}

void add_inference(Summary &summary, const FitResult &result) {
  const vrs_inference *inference = result.inference.get();
  const auto shown = [&](const char *name) { return rounded(real(inference, name), 6); };
  if (!std::isnan(real(inference, "deviance"))) {
    summary.add("deviance", shown("deviance") + " on " + exact(real(inference, "residual_df")) +
                                " degrees of freedom (null: " + shown("null_deviance") + ")");
  }
  for (const char *name : {"dispersion", "aic"}) {
    if (!std::isnan(real(inference, name))) summary.add(name, shown(name));
  }
  summary.add("std. errors",
              result.inference_kind == "model" ? "model-based" : result.inference_kind);
}

void add_inference(JsonObject &json, const FitResult &result) {
  json.add_object("inference", [&](JsonObject &members) {
    members.add("kind", result.inference_kind);
    for (const char *name : {"rows", "rank", "residual_df", "null_df", "test_df", "dispersion",
                             "deviance", "null_deviance", "log_likelihood", "aic"}) {
      members.add(name, real(result.inference.get(), name));
    }
    members.add_object("intercepts", [&](JsonObject &part) { add_statistics(part, result, true); });
    members.add_object("coefficients",
                       [&](JsonObject &part) { add_statistics(part, result, false); });
  });
}

void write_covariance(const std::string &file, const FitResult &result) {
  const std::int64_t side = estimate_count(result);
  const std::vector<double> covariance =
      get_array(side * side, vrs_inference_covariance, result.inference.get());
  const ModelNames names(result.model.get());
  const std::int64_t cols = integer(result.model.get(), "cols");
  const auto label = [&](std::int64_t estimate) {
    const std::int64_t column = estimate % (cols + 1);
    const auto output = static_cast<std::size_t>(estimate / (cols + 1));
    return text_cell((side > cols + 1 ? names.classes().at(output) + ":" : "") +
                     (column == cols ? kInterceptName : names.coefficient(column)));
  };
  Output out(file);
  out << "estimate";
  for (std::int64_t j = 0; j < side; ++j) out << "," << label(j);
  auto next = covariance.begin();
  for (std::int64_t i = 0; i < side; ++i) {
    out << "\n" << label(i);
    for (std::int64_t j = 0; j < side; ++j) out << "," << number_cell(*next++);
  }
  (out << "\n").finish();
}

}  // namespace vrs::cli
