#include "model/model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"
#include "data/schema.hpp"
#include "losses/loss_catalog.hpp"

namespace vrs {
namespace {

void check_array(const char *what, const Vector &values, Index expected, vrs_status status) {
  if (length(values) != expected) {
    fail(status, "the model has ", length(values), " ", what, "s; it must have ", expected);
  }
  for (Index k = 0; k < expected; ++k) {
    if (std::isfinite(values[k])) continue;
    fail(status, "the model's ", what, " ", k, " is ", values[k], "; it must be finite");
  }
}

void check_setting(const char *name, double value, vrs_status status) {
  if (value >= 0 && value < kInfinity) return;
  fail(status, "the model's ", name, " is ", value, "; it must be finite and not negative");
}

void check_loss_parameters(const Model &model, vrs_status status) {
  for (const auto &[name, value] :
       {std::pair("huber_delta", model.huber_delta), std::pair("nb_size", model.nb_size)}) {
    if (value > 0 && value < kInfinity) continue;
    fail(status, "the model's ", name, " is ", value, "; it must be positive and finite");
  }
  if (!(model.tweedie_power >= 1 && model.tweedie_power <= 2)) {
    fail(status, "the model's tweedie_power is ", model.tweedie_power, "; it must be from 1 to 2");
  }
  if (model.ties != "efron" && model.ties != "breslow") {
    fail(status, "the model's ties is ", quote_field(model.ties), "; it must be efron or breslow");
  }
}

void check_hazard(const BaselineHazard &hazard, vrs_status status) {
  const Index steps = length(hazard.strata);
  check_array("hazard time", hazard.times, steps, status);
  const auto place = [&](Index k) { return std::pair(hazard.strata[k], hazard.times[k]); };
  for (Index k = 0; k < steps; ++k) {
    const bool in_order = hazard.strata[k] >= 0 && (k == 0 || place(k - 1) <= place(k));
    if (in_order && !std::isnan(hazard.log_hazards[k])) continue;
    fail(status, "step ", k, " of the model's baseline hazard is out of order or not a number");
  }
}

void check_schema(const Model &model, vrs_status status) {
  if (model.schema->width() != model.cols) {
    fail(status, "the model has ", model.cols, " columns, but names for ", model.schema->width());
  }
  const Levels *names = model.schema->levels_of(Role::kTarget);
  if (names == nullptr) return;
  for (const double label : model.classes) {
    if (label >= 0 && label < names->size() && label == std::floor(label)) continue;
    fail(status, "the model's class ", label, " has no name");
  }
}

}  // namespace

void validate_model_shape(const Model &model, Index class_count, vrs_status status) {
  const LossTraits *loss = find_loss(model.loss);
  if (loss == nullptr && model.loss != "custom") {
    auto known = split_names(loss_names());
    known.emplace_back("custom");
    fail(status, "the model's loss is ", quote_field(model.loss), "; it must be ",
         list_names(known));
  }
  if (model.cols < 0 || model.cols > VRS_MAX_COLS) {
    fail(status, "the model has ", model.cols, " columns; it must have from 0 to ", VRS_MAX_COLS);
  }
  const LabelKind labels = loss != nullptr ? loss->labels : LabelKind::kReal;
  const bool many = labels == LabelKind::kClasses;
  if (many ? model.outputs < 2 || model.outputs > VRS_MAX_CLASSES : model.outputs != 1) {
    fail(status, "the model has ", model.outputs, " outputs; with loss ", model.loss,
         " it must have ", many ? text("from 2 to ", VRS_MAX_CLASSES) : "1");
  }
  Index expected = labels == LabelKind::kBinary ? 2 : 0;
  if (many) expected = model.outputs;
  if (class_count != expected) {
    fail(status, "the model has ", class_count, " classes; with loss ", model.loss,
         " it must have ", expected);
  }
}

void validate_model(const Model &model, vrs_status status) {
  validate_model_shape(model, length(model.classes), status);
  check_array("coefficient", model.coefficients, model.places() * model.outputs, status);
  check_array("intercept", model.intercepts, model.outputs, status);
  check_array("class label", model.classes, length(model.classes), status);
  for (Index k = 1; k < length(model.classes); ++k) {
    if (model.classes[k - 1] < model.classes[k]) continue;
    fail(status, "the model's class ", model.classes[k], " follows ", model.classes[k - 1],
         "; classes must rise strictly");
  }
  check_setting("l1", model.l1, status);
  check_setting("l2", model.l2, status);
  check_loss_parameters(model, status);
  check_hazard(model.hazard, status);
  if (model.schema) check_schema(model, status);
  if (model.status < 0) {
    fail(status, "the model's status is ", model.status, "; it must not be negative");
  }
  if (model.index_base < VRS_INDEX_BASE_AUTO || model.index_base > 1) {
    fail(status, "the model's index base is ", model.index_base, "; it must be -1, 0 or 1");
  }
}

void write_coefficients(const Model &model, double *out) {
  if (!model.used)
    return void(std::copy(model.coefficients.begin(), model.coefficients.end(), out));
  std::fill_n(out, model.cols * model.outputs, 0);
  for (Index k = 0; k < model.outputs; ++k) {
    for (Index place = 0; place < model.places(); ++place)
      out[k * model.cols + model.used->columns()[place]] = model.coefficient(k, place);
  }
}

Index count_nonzeros(const Model &model) {
  return std::count_if(model.coefficients.begin(), model.coefficients.end(),
                       [](double value) { return value != 0; });
}

Buffer<std::int32_t> occupied_places(const Model &model) {
  Buffer<std::int32_t> places;
  for (Index place = 0; place < model.places(); ++place) {
    for (Index k = 0; k < model.outputs; ++k) {
      const double value = model.coefficient(k, place);
      if (value == 0 && !std::signbit(value)) continue;
      places.push_back(static_cast<std::int32_t>(place));
      break;
    }
  }
  return places;
}

bool is_wide(const Model &model) {
  constexpr Index kMostHeldInFull = Index{1} << 17;  // a megabyte
  return model.cols * model.outputs > kMostHeldInFull;
}

void narrow_if_wide(Model &model) {
  // The count allocates nothing, and spares a model without zeros the list.
  if (model.used || !is_wide(model) || 2 * count_nonzeros(model) > length(model.coefficients))
    return;
  Buffer<std::int32_t> columns = occupied_places(model);
  if (2 * length(columns) > model.cols) return;
  Vector kept;
  kept.reserve(length(columns) * model.outputs);
  for (Index k = 0; k < model.outputs; ++k) {
    for (const Index column : columns) kept.push_back(model.coefficient(k, column));
  }
  model.used = std::make_shared<UsedColumns>(std::move(columns), model.cols);
  model.coefficients = std::move(kept);
}

bool names_offsets(const Model &model) {
  return model.schema && (model.schema->column_with(Role::kOffset) != nullptr ||
                          model.schema->column_with(Role::kExposure) != nullptr);
}

void check_target_suits(const Schema &schema, std::string_view loss) {
  const Levels *classes = schema.levels_of(Role::kTarget);
  const LossTraits *traits = find_loss(loss);
  if (classes == nullptr || traits == nullptr) return;
  const std::string target = quote_field(schema.column_with(Role::kTarget)->name);
  if (traits->labels != LabelKind::kBinary && traits->labels != LabelKind::kClasses) {
    fail(VRS_ERROR_DATA, "the target ", target, " holds categories such as ",
         quote_field(telling_example(classes->names())), ", but loss ", loss,
         " needs numbers; to classify, use loss logistic or multinomial");
  }
}

void adopt_schema(Model &model, const Dataset &data) {
  if (data.schema) check_target_suits(*data.schema, model.loss);
  model.schema = data.schema;
  model.has_offsets = !data.offsets.empty() || names_offsets(model);
}

void check_same_encoding(const Model &model, const Dataset &data) {
  if (!model.schema || !data.schema || model.schema == data.schema) return;
  if (model.schema->agrees_with(*data.schema)) return;
  fail(VRS_ERROR_DATA, "the data's columns or levels are not the model's; ",
       "encode its table with vrs_data_for_model");
}

}  // namespace vrs
