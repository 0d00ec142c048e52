#include <memory>

#include "api/handles.hpp"
#include "inference/wald.hpp"

struct vrs_inference {
  vrs::WaldTests value;
};

namespace {

using namespace vrs;

const Inference &inference_of(const vrs_inference *inference) {
  return required(inference, "inference")->value.inference();
}

}  // namespace

vrs_status vrs_infer(const vrs_model *model, const vrs_data *data, const vrs_options *options,
                     int32_t kind, const int32_t *clusters, vrs_inference **out, vrs_error *error) {
  return guard(error, [&] {
    const Options defaults;
    const Options &settings = held_or_default(options, defaults);
    Collective ranks(settings.rank, settings.ranks, settings.allreduce.function,
                     settings.allreduce.user);
    try {
      vrs_inference *&handle = cleared(out, "out");
      auto made = std::make_unique<vrs_inference>();
      const Model &fitted = held(model);
      const Dataset &dataset = held(data);
      check_same_encoding(fitted, dataset);
      if (clusters == nullptr && (kind & ~VRS_COVARIANCE_QUASI) == VRS_COVARIANCE_CLUSTERED)
        clusters = data_or_null(dataset.clusters);
      made->value.find({fitted, dataset, settings, kind, clusters}, ranks);
      handle = made.release();
    } catch (...) {
      throw ranks.share_failure(current_error());
    }
    const vrs_status status = (*out)->value.inference().status;
    return Ending{status, status == VRS_STOPPED_CANCELLED
                              ? "cancelled by the caller before the covariance was found"
                              : "reached max_seconds before the covariance was found"};
  });
}

vrs_status vrs_inference_get_real(const vrs_inference *inference, const char *name, double *out,
                                  vrs_error *error) {
  return answer(out, error, [&] {
    const Summary &summary = inference_of(inference).summary;
    return value_named<double>(name, {{"estimates", inference_of(inference).estimates()},
                                      {"rows", summary.rows},
                                      {"rank", summary.rank},
                                      {"residual_df", summary.residual_df},
                                      {"null_df", summary.null_df},
                                      {"dispersion", summary.dispersion},
                                      {"deviance", summary.deviance},
                                      {"null_deviance", summary.null_deviance},
                                      {"log_likelihood", summary.log_likelihood},
                                      {"aic", summary.aic},
                                      {"test_df", summary.test_df}});
  });
}

vrs_status vrs_inference_values(const vrs_inference *inference, const char *name, double *out,
                                int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const auto wanted =
        value_named<EstimateValue>(name, {{"estimate", EstimateValue::kEstimate},
                                          {"standard_error", EstimateValue::kStandardError},
                                          {"statistic", EstimateValue::kStatistic},
                                          {"p_value", EstimateValue::kPValue},
                                          {"aliased", EstimateValue::kAliased}});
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
