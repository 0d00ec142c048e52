#include <cmath>
#include <optional>
#include <utility>

#include "api/handles.hpp"
#include "data/schema.hpp"
#include "io/model_file.hpp"
#include "io/model_format.hpp"
#include "model/predict.hpp"
#include "model/survival.hpp"
#include "options/setup.hpp"

namespace {

using namespace vrs;

constexpr std::string_view kModelIntegers =
    "cols,outputs,classes,nonzeros,status,index_base,hazard_steps,table_columns,has_offsets";

std::optional<Index> model_integer(const Model &model, std::string_view name) {
  if (name == "cols") return model.cols;
  if (name == "outputs") return model.outputs;
  if (name == "classes") return length(model.classes);
  if (name == "nonzeros") return count_nonzeros(model);
  if (name == "status") return model.status;
  if (name == "index_base") return model.index_base;
  if (name == "hazard_steps") return length(model.hazard.times);
  if (name == "table_columns") return model.schema ? length(model.schema->columns()) : 0;
  if (name == "has_offsets") return model.has_offsets ? 1 : 0;
  return std::nullopt;
}

double model_real(const Model &model, std::string_view name) {
  if (name == "l1") return model.l1;
  if (name == "l2") return model.l2;
  if (name == "huber_delta") return model.huber_delta;
  if (name == "tweedie_power") return model.tweedie_power;
  if (name == "nb_size") return model.nb_size;
  if (const auto whole = model_integer(model, name)) return static_cast<double>(*whole);
  refuse_name(name, text("l1,l2,huber_delta,tweedie_power,nb_size,", kModelIntegers));
}

const char *model_text(const Model &model, std::string_view name) {
  if (name == "loss") return model.loss.c_str();
  if (name == "ties") return model.ties.c_str();
  const std::optional<Role> role = find_role(name);
  if (!role || *role == Role::kFeature) refuse_name(name, text("loss,ties,", single_role_names()));
  const SchemaColumn *column = model.schema ? model.schema->column_with(*role) : nullptr;
  return column != nullptr ? column->name.c_str() : "";
}

}  // namespace

vrs_status vrs_model_create(const char *loss, int64_t cols, int64_t outputs,
                            const double *coefficients, const double *intercepts,
                            const double *classes, int64_t class_count, vrs_model **out,
                            vrs_error *error) {
  return create(out, error, [&] {
    Model model;
    model.loss = required(loss, "loss");
    model.cols = cols;
    model.outputs = outputs;
    validate_model_shape(model, class_count, VRS_ERROR_ARGUMENT);
    model.coefficients = copy_in(coefficients, "coefficients", cols * outputs);
    model.intercepts = copy_in(intercepts, "intercepts", outputs);
    model.classes = copy_in(classes, "classes", class_count);
    validate_model(model, VRS_ERROR_ARGUMENT);
    narrow_if_wide(model);
    return model;
  });
}

vrs_status vrs_model_set_parameters(vrs_model *model, const vrs_options *options,
                                    vrs_error *error) {
  return guard(error, [&] {
    copy_loss_parameters(required(options, "options")->value, required(model, "model")->value);
  });
}

vrs_status vrs_model_coefficients(const vrs_model *model, double *out, int64_t capacity,
                                  vrs_error *error) {
  return guard(error, [&] {
    const Model &fitted = held(model);
    check_output(out, capacity, fitted.cols * fitted.outputs);
    write_coefficients(fitted, out);
  });
}

vrs_status vrs_model_nonzeros(const vrs_model *model, int64_t *outputs, int64_t *columns,
                              double *values, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Model &fitted = held(model);
    check_capacity(capacity, count_nonzeros(fitted));
    for (Index k = 0; k < fitted.outputs; ++k) {
      for (Index place = 0; place < fitted.places(); ++place) {
        if (fitted.coefficient(k, place) == 0) continue;
        if (outputs != nullptr) *outputs++ = k;
        if (columns != nullptr) *columns++ = fitted.column_at(place);
        if (values != nullptr) *values++ = fitted.coefficient(k, place);
      }
    }
  });
}

vrs_status vrs_model_intercepts(const vrs_model *model, double *out, int64_t capacity,
                                vrs_error *error) {
  return guard(error, [&] { copy_out(held(model).intercepts, out, capacity); });
}

vrs_status vrs_model_classes(const vrs_model *model, double *out, int64_t capacity,
                             vrs_error *error) {
  return guard(error, [&] { copy_out(held(model).classes, out, capacity); });
}

vrs_status vrs_model_get_int(const vrs_model *model, const char *name, int64_t *out,
                             vrs_error *error) {
  return guard(error, [&] {
    const auto value = model_integer(held(model), required(name, "name"));
    if (!value) refuse_name(name, kModelIntegers);
    *required(out, "out") = *value;
  });
}

vrs_status vrs_model_get_real(const vrs_model *model, const char *name, double *out,
                              vrs_error *error) {
  return answer(out, error, [&] { return model_real(held(model), required(name, "name")); });
}

vrs_status vrs_model_get_text(const vrs_model *model, const char *name, const char **out,
                              vrs_error *error) {
  return answer(out, error, [&] { return model_text(held(model), required(name, "name")); });
}

vrs_status vrs_predict(const vrs_model *model, const vrs_data *data, int32_t kind, double *out,
                       int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Model &fitted = held(model);
    const Dataset &dataset = held(data);
    check_same_encoding(fitted, dataset);
    const Index width = prediction_width(fitted, dataset, kind);
    check_output(out, capacity, checked_product(dataset.matrix.rows, width));
    predict(fitted, dataset, kind, out);
  });
}

vrs_status vrs_model_baseline_hazard(const vrs_model *model, int32_t *strata, double *times,
                                     double *hazards, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const BaselineHazard &hazard = hazard_of(held(model));
    if (hazards != nullptr) check_capacity(capacity, length(hazard.times));
    if (strata != nullptr) copy_out(hazard.strata, strata, capacity);
    if (times != nullptr) copy_out(hazard.times, times, capacity);
    for (Index k = 0; hazards != nullptr && k < length(hazard.times); ++k)
      hazards[k] = std::exp(hazard.log_hazards[k]);
  });
}

vrs_status vrs_predict_survival(const vrs_model *model, const vrs_data *data, const double *times,
                                int64_t count, double *out, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Model &fitted = held(model);
    const Dataset &dataset = held(data);
    check_same_encoding(fitted, dataset);
    check_input(times, "times", count);
    check_output(out, capacity, checked_product(dataset.matrix.rows, count));
    predict_survival(fitted, dataset, times, count, out);
  });
}

vrs_status vrs_model_serialize(const vrs_model *model, void *out, int64_t capacity, int64_t *size,
                               vrs_error *error) {
  return guard(error, [&] {
    required(size, "size");
    copy_counted(serialize_model(held(model)), static_cast<char *>(out), capacity, *size);
  });
}

vrs_status vrs_model_deserialize(const void *bytes, int64_t size, vrs_model **out,
                                 vrs_error *error) {
  return create(out, error, [&] {
    check_input(bytes, "bytes", size, "size");
    return deserialize_model({static_cast<const char *>(bytes), static_cast<std::size_t>(size)});
  });
}

vrs_status vrs_model_save(const vrs_model *model, const char *path, vrs_error *error) {
  return guard(error, [&] { save_model(held(model), required(path, "path")); });
}

vrs_status vrs_model_load(const char *path, vrs_model **out, vrs_error *error) {
  return create(out, error, [&] { return load_model(required(path, "path")); });
}

void vrs_model_free(vrs_model *model) { delete model; }
