#include "api/handles.hpp"
#include "fit/class_weights.hpp"
#include "options/option_table.hpp"
#include "options/penalty_form.hpp"

namespace {

using namespace vrs;

vrs_option_info describe(const OptionRow &row) {
  vrs_option_info info{};
  info.type = option_type(row);
  info.excludes_minimum = row.domain.excludes_minimum ? 1 : 0;
  info.minimum = row.domain.minimum;
  info.maximum = row.domain.maximum;
  info.name = row.name;
  info.choices = row.domain.choices != nullptr ? row.domain.choices() : "";
  info.default_text = row.default_text;
  info.description = row.description;
  return info;
}

}  // namespace

vrs_status vrs_options_create(vrs_options **out, vrs_error *error) {
  return create(out, error, [] { return Options(); });
}

vrs_status vrs_options_copy(const vrs_options *options, vrs_options **out, vrs_error *error) {
  return create(out, error, [&] { return required(options, "options")->value; });
}

vrs_status vrs_options_set(vrs_options *options, const char *name, const char *text,
                           vrs_error *error) {
  return guard(error, [&] {
    set_option_text(held(options), required(name, "name"), required(text, "text"));
  });
}

vrs_status vrs_options_set_real(vrs_options *options, const char *name, double value,
                                vrs_error *error) {
  return guard(error, [&] { set_option_real(held(options), required(name, "name"), value); });
}

vrs_status vrs_options_set_int(vrs_options *options, const char *name, int64_t value,
                               vrs_error *error) {
  return guard(error, [&] { set_option_integer(held(options), required(name, "name"), value); });
}

vrs_status vrs_options_set_penalty_factors(vrs_options *options, const double *factors,
                                           int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(factors, "factors", count);
    set_penalty_factors(held(options), factors, count);
  });
}

vrs_status vrs_options_set_limits(vrs_options *options, const double *lower, const double *upper,
                                  int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(lower != nullptr ? lower : upper, "lower, as well as upper,", count);
    set_limits(held(options), lower, upper, count);
  });
}

vrs_status vrs_options_set_groups(vrs_options *options, const int32_t *groups, int64_t count,
                                  const double *weights, int64_t group_count, vrs_error *error) {
  return guard(error, [&] {
    check_input(groups, "groups", count);
    set_groups(held(options), groups, count, weights, group_count);
  });
}

vrs_status vrs_options_set_class_weights(vrs_options *options, const double *classes,
                                         const double *weights, int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(classes, "classes", count);
    check_input(weights, "weights", count);
    set_class_weights(held(options), classes, weights, count);
  });
}

vrs_status vrs_options_set_start(vrs_options *options, const vrs_model *model, vrs_error *error) {
  return guard(error, [&] {
    Options &settings = held(options);
    settings.start = model != nullptr ? std::make_shared<const Model>(model->value) : nullptr;
  });
}

vrs_status vrs_options_set_progress(vrs_options *options, vrs_progress_fn progress, void *user,
                                    vrs_error *error) {
  return guard(error, [&] { held(options).progress = {progress, user}; });
}

vrs_status vrs_options_set_cancel(vrs_options *options, vrs_cancel_fn cancel, void *user,
                                  vrs_error *error) {
  return guard(error, [&] { held(options).cancel = {cancel, user}; });
}

vrs_status vrs_options_set_loss(vrs_options *options, vrs_loss_fn loss, void *user, int32_t flags,
                                vrs_error *error) {
  return guard(error, [&] {
    Options &settings = held(options);
    settings.custom_loss_has_second = has_second_derivative(flags) && loss != nullptr;
    settings.custom_loss = {loss, user};
  });
}

vrs_status vrs_options_set_collective(vrs_options *options, int32_t rank, int32_t ranks,
                                      vrs_allreduce_fn allreduce, void *user, vrs_error *error) {
  return guard(error, [&] {
    Options &settings = held(options);
    const bool sharded = allreduce != nullptr;
    if (sharded && ranks < 1) {
      fail(VRS_ERROR_ARGUMENT, "ranks is ", ranks, "; it must be at least 1");
    }
    if (sharded) check_position("rank", rank, ranks);
    settings.allreduce = {allreduce, user};
    settings.rank = sharded ? rank : 0;
    settings.ranks = sharded ? ranks : 1;
  });
}

void vrs_options_free(vrs_options *options) { delete options; }

int64_t vrs_option_count(void) { return option_count(); }

vrs_status vrs_option_describe(int64_t index, vrs_option_info *out, vrs_error *error) {
  return guard(error, [&] {
    check_position("index", index, option_count());
    write_struct("vrs_option_info", describe(option_row(index)), *required(out, "out"));
  });
}

const char *vrs_option_hint(const char *name) {
  return name != nullptr ? option_hint(name) : nullptr;
}
