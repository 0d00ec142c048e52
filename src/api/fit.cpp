// The calls that solve: single fits, finite sums, paths and cross-validation.
#include "fit/fit.hpp"

#include <memory>
#include <utility>

#include "api/handles.hpp"
#include "path/cross_validation.hpp"

namespace {

using namespace vrs;

// As held_or_default(), once it is clear that `call` would use every option that is set.
const Options &options_for(Call call, const vrs_options *options, const Options &defaults = {}) {
  if (options != nullptr) refuse_unused_options(options->value, call);
  return held_or_default(options, defaults);
}

Ending hand_over(Path path, vrs_path *&out) {
  out = new vrs_path{std::move(path)};
  return {out->value.outcome.status, out->value.outcome.message};
}

}  // namespace

vrs_status vrs_fit(const vrs_data *data, const vrs_options *options, vrs_model **model,
                   vrs_report **report, vrs_error *error) {
  std::unique_ptr<vrs_report> made;  // holds the message, even if no report is wanted
  const vrs_status status = guard(error, [&] {
    const Options defaults;
    const Options &settings = held_or_default(options, defaults);
    std::unique_ptr<vrs_model> fitted;
    // Whatever can fail comes first, while the other ranks of a sharded fit still listen.
    try {
      cleared(model, "model");
      made = std::make_unique<vrs_report>();
      fitted = std::make_unique<vrs_model>();
    } catch (...) {
      Collective ranks(settings.rank, settings.ranks, settings.allreduce.function,
                       settings.allreduce.user);
      throw ranks.share_failure(current_error());
    }
    Fit fit = fit_linear(data != nullptr ? &data->value : nullptr, settings);
    made->value = std::move(fit.report);
    fitted->value = std::move(fit.model);
    *model = fitted.release();
    return Ending{made->value.status, made->value.message};
  });
  if (report != nullptr) *report = status >= 0 ? made.release() : nullptr;
  return status;
}

vrs_status vrs_minimize(int64_t terms, int64_t dimension, vrs_sum_fn sum, void *user,
                        const vrs_options *options, double *x, vrs_report **report,
                        vrs_error *error) {
  std::unique_ptr<vrs_report> made;
  const vrs_status status = guard(error, [&] {
    check_sum_arguments(terms, dimension, sum, x);
    made = std::make_unique<vrs_report>();  // first, as nothing may fail once x is written
    made->value =
        minimize_sum(terms, dimension, {sum, user}, options_for(Call::kMinimize, options), x);
    return Ending{made->value.status, made->value.message};
  });
  if (report != nullptr) *report = status >= 0 ? made.release() : nullptr;
  return status;
}

vrs_status vrs_fit_path(const vrs_data *data, const vrs_options *options, const double *penalties,
                        int64_t count, vrs_path **out, vrs_error *error) {
  return guard(error, [&] {
    vrs_path *&path = cleared(out, "out");
    const Dataset &dataset = held(data);
    const Options defaults;
    const Options &settings = options_for(Call::kPath, options, defaults);
    return hand_over(fit_path(dataset, settings, copy_in(penalties, "penalties", count)), path);
  });
}

vrs_status vrs_cross_validate(const vrs_data *data, const vrs_options *options,
                              const double *penalties, int64_t count, const int32_t *folds,
                              vrs_path **out, vrs_error *error) {
  return guard(error, [&] {
    vrs_path *&path = cleared(out, "out");
    const Dataset &dataset = held(data);
    const Options defaults;
    const Options &settings = options_for(Call::kCrossValidate, options, defaults);
    if (folds == nullptr) folds = data_or_null(dataset.folds);
    return hand_over(
        cross_validate(dataset, settings, copy_in(penalties, "penalties", count), folds), path);
  });
}

vrs_status vrs_fit_splits(const vrs_data *data, const vrs_options *options, const double *penalties,
                          int64_t count, const double *training, const int32_t *testing,
                          int64_t splits, vrs_path **out, vrs_error *error) {
  return guard(error, [&] {
    if (splits > 0) std::fill_n(required(out, "out"), splits, nullptr);
    if (splits < 1 || count < 1) {
      fail(VRS_ERROR_ARGUMENT, "splits is ", splits, " and count is ", count,
           "; each must be at least 1");
    }
    const Dataset &dataset = held(data);
    const Index rows = dataset.matrix.rows;
    check_input(penalties, "penalties", checked_product(splits, count));
    check_input(training, "training", checked_product(splits, rows));
    std::vector<Split> parts;
    for (Index s = 0; s < splits; ++s) {
      parts.push_back({s, copy_in(penalties + s * count, "penalties", count), training + s * rows,
                       testing != nullptr ? testing + s * rows : nullptr});
    }
    const Call call = testing != nullptr ? Call::kCrossValidate : Call::kPath;
    std::vector<std::unique_ptr<vrs_path>> made;
    for (Path &path : fit_splits(dataset, options_for(call, options), parts))
      made.push_back(std::make_unique<vrs_path>(vrs_path{std::move(path)}));
    Ending ending;
    for (Index s = 0; s < splits; ++s) {
      out[s] = made[s].release();
      const Conclusion &outcome = out[s]->value.outcome;
      if (ending.status == VRS_OK) ending = {outcome.status, outcome.message};
    }
    return ending;
  });
}
