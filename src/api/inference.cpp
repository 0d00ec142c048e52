#include <array>
#include <memory>

#include "api/guard.hpp"
#include "api/handles.hpp"
#include "base/name_list.hpp"
#include "inference/wald.hpp"

struct vrs_inference {
  vrs::WaldTests value;
};

namespace {

using namespace vrs;

template <class Value>
struct NamedValue {
  std::string_view name;
  Value value;
};

template <class Value, std::size_t Count>
Value value_named(const std::array<NamedValue<Value>, Count> &table, std::string_view name,
                  NameList known = {}) {
  for (const NamedValue<Value> &entry : table) {
    if (entry.name == name) return entry.value;
    known.add(entry.name);
  }
  refuse_name(name, known.text());
}

double summary_value(const Inference &inference, std::string_view name) {
  static constexpr std::array<NamedValue<double Summary::*>, 10> kFields = {{
      {"rows", &Summary::rows},
      {"rank", &Summary::rank},
      {"residual_df", &Summary::residual_df},
      {"null_df", &Summary::null_df},
      {"dispersion", &Summary::dispersion},
      {"deviance", &Summary::deviance},
      {"null_deviance", &Summary::null_deviance},
      {"log_likelihood", &Summary::log_likelihood},
      {"aic", &Summary::aic},
      {"test_df", &Summary::test_df},
  }};
  if (name == "estimates") return static_cast<double>(inference.estimates());
  NameList others;
  others.add("estimates");
  return inference.summary.*value_named(kFields, name, others);
}

EstimateValue estimate_value_named(std::string_view name) {
  static constexpr std::array<NamedValue<EstimateValue>, 5> kValues = {{
      {"estimate", EstimateValue::kEstimate},
      {"standard_error", EstimateValue::kStandardError},
      {"statistic", EstimateValue::kStatistic},
      {"p_value", EstimateValue::kPValue},
      {"aliased", EstimateValue::kAliased},
  }};
  return value_named(kValues, name);
}

const Inference &inference_of(const vrs_inference *inference) {
  return required(inference, "inference")->value.inference();
}

}  // namespace

vrs_status vrs_infer(const vrs_model *model, const vrs_data *data, const vrs_options *options,
                     int32_t kind, const int32_t *clusters, vrs_inference **out, vrs_error *error) {
  return guard(error, [&] {
    const Options defaults;
    const Options &settings = options != nullptr ? options->value : defaults;
    Collective ranks(settings.rank, settings.ranks, settings.allreduce.function,
                     settings.allreduce.user);
    try {
      vrs_inference *&handle = cleared(out, "out");
      auto made = std::make_unique<vrs_inference>();
      const Model &fitted = required(model, "model")->value;
      const Dataset &dataset = required(data, "data")->value;
      check_same_encoding(fitted, dataset);
      if (clusters == nullptr && (kind & ~VRS_COVARIANCE_QUASI) == VRS_COVARIANCE_CLUSTERED)
        clusters = data_or_null(dataset.clusters);
      made->value.find({fitted, dataset, settings, kind, clusters}, ranks);
      handle = made.release();
    } catch (...) {
      throw ranks.share_failure(current_error());
    }
    const vrs_status status = inference_of(*out).status;
    return Ending{status, status == VRS_STOPPED_CANCELLED
                              ? "cancelled by the caller before the covariance was found"
                              : "reached max_seconds before the covariance was found"};
  });
}

vrs_status vrs_inference_get_real(const vrs_inference *inference, const char *name, double *out,
                                  vrs_error *error) {
  return guard(error, [&] {
    *required(out, "out") = summary_value(inference_of(inference), required(name, "name"));
  });
}

vrs_status vrs_inference_values(const vrs_inference *inference, const char *name, double *out,
                                int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const EstimateValue wanted = estimate_value_named(required(name, "name"));
    copy_out(required(inference, "inference")->value.values(wanted), out, capacity);
  });
}

vrs_status vrs_inference_intervals(const vrs_inference *inference, double level, double *lower,
                                   double *upper, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    if (!(level >= 0 && level <= 1))
      fail(VRS_ERROR_ARGUMENT, "level is ", level, "; it must be from 0 to 1");
    check_capacity(capacity, inference_of(inference).estimates());
    inference->value.write_intervals(level, required(lower, "lower"), required(upper, "upper"));
  });
}

vrs_status vrs_inference_covariance(const vrs_inference *inference, double *out, int64_t capacity,
                                    vrs_error *error) {
  return guard(error, [&] {
    const Index estimates = inference_of(inference).estimates();
    check_output(out, capacity, checked_product(estimates, estimates));
    inference->value.write_covariance(out);
  });
}

void vrs_inference_free(vrs_inference *inference) { delete inference; }
