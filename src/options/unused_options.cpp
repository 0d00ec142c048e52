// A setting that would have no effect is nearly always a mistake, so it is refused.
#include <vector>

#include "base/error.hpp"
#include "base/names.hpp"
#include "losses/loss_catalog.hpp"
#include "methods/auto/catalog.hpp"
#include "options/option_table.hpp"
#include "options/options.hpp"

namespace vrs {
namespace {

const char *call_name(Call call) {
  switch (call) {
    case Call::kFit:
      return "a single linear fit";
    case Call::kMinimize:
      return "a finite sum";
    case Call::kPath:
      return "a path";
    case Call::kCrossValidate:
      break;
  }
  return "cross-validation";
}

// Null if `call` reads options of this scope; otherwise where they do apply.
const char *rightful_use(OptionScope scope, Call call) {
  const bool on_path = call == Call::kPath || call == Call::kCrossValidate;
  switch (scope) {
    case OptionScope::kLinearModels:
      return call != Call::kMinimize ? nullptr : "linear models";
    case OptionScope::kSingleFits:
      return !on_path ? nullptr : "single fits; here the penalties and l1_ratio set it";
    case OptionScope::kSumTuning:
      return call == Call::kMinimize ? nullptr : "finite sums";
    case OptionScope::kPaths:
      return on_path ? nullptr : "paths and cross-validation";
    case OptionScope::kCrossValidation:
      return call == Call::kCrossValidate ? nullptr : "cross-validation";
    case OptionScope::kEveryCall:
    case OptionScope::kTuning:
      break;
  }
  return nullptr;
}

void refuse_outside(OptionScope scope, const char *setting, Call call) {
  if (const char *use = rightful_use(scope, call)) {
    fail(VRS_ERROR_OPTION, setting, " is set, but ", call_name(call),
         " would ignore it; it applies to ", use);
  }
}

void refuse_unless_method_reads(const std::string &method, const char *option) {
  if (method_reads(method, option)) return;
  std::vector<std::string_view> readers;
  for (const std::string_view other : split_names(method_names())) {
    if (method_reads(other, option)) readers.push_back(other);
  }
  fail(VRS_ERROR_OPTION, option, " is set, but method ", method,
       " would ignore it; it applies to method ", list_names(readers));
}

void refuse_conflicts(const Options &options) {
  const bool custom = options.custom_loss.function != nullptr;
  if (custom && is_given(options, "loss")) {
    fail(VRS_ERROR_OPTION, "loss is set to ", options.loss,
         ", but the loss callback replaces it; set only one of them");
  }
  for (const std::string_view name : split_names(loss_names())) {
    const char *parameter = find_loss(name)->parameter;
    if (parameter == nullptr || name == options.loss || !is_given(options, parameter)) continue;
    fail(VRS_ERROR_OPTION, parameter, " is set, but loss ", custom ? "custom" : options.loss,
         " would ignore it; it applies to loss ", name);
  }
  if (options.inner_length && options.length_factor) {
    fail(VRS_ERROR_OPTION,
         "inner_length and length_factor both decide the length of an inner loop; set only one");
  }
}

}  // namespace

void refuse_unused_options(const Options &options, Call call) {
  if (options.allreduce.function != nullptr && call != Call::kFit) {
    fail(VRS_ERROR_UNSUPPORTED, call_name(call),
         " cannot be sharded; only a single linear fit runs as a collective call");
  }
  if (options.start) refuse_outside(OptionScope::kLinearModels, "a start model", call);
  if (options.custom_loss.function != nullptr) {
    refuse_outside(OptionScope::kLinearModels, "a loss callback", call);
  }
  if (!options.class_weights.empty())
    refuse_outside(OptionScope::kLinearModels, "a class weight", call);
  for (Index index = 0; index < option_count(); ++index) {
    if (((options.given >> static_cast<unsigned>(index)) & 1U) == 0) continue;
    const OptionRow &row = option_row(index);
    refuse_outside(row.scope, row.name, call);
    if (row.scope == OptionScope::kTuning || row.scope == OptionScope::kSumTuning) {
      refuse_unless_method_reads(options.method, row.name);
    }
  }
  refuse_conflicts(options);
}

}  // namespace vrs
