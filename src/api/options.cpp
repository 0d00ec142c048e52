#include "api/guard.hpp"
#include "api/handles.hpp"
#include "options/option_table.hpp"

namespace {

using namespace vrs;

Options &settings_of(vrs_options *options) { return required(options, "options")->value; }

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
  return guard(error, [&] {
    vrs_options *&created = cleared(out, "out");
    created = new vrs_options();
  });
}

vrs_status vrs_options_copy(const vrs_options *options, vrs_options **out, vrs_error *error) {
  return guard(error, [&] {
    vrs_options *&copy = cleared(out, "out");
    copy = new vrs_options(*required(options, "options"));
  });
}

vrs_status vrs_options_set(vrs_options *options, const char *name, const char *text,
                           vrs_error *error) {
  return guard(error, [&] {
    set_option_text(settings_of(options), required(name, "name"), required(text, "text"));
  });
}

vrs_status vrs_options_set_real(vrs_options *options, const char *name, double value,
                                vrs_error *error) {
  return guard(error,
               [&] { set_option_real(settings_of(options), required(name, "name"), value); });
}

vrs_status vrs_options_set_int(vrs_options *options, const char *name, int64_t value,
                               vrs_error *error) {
  return guard(error,
               [&] { set_option_integer(settings_of(options), required(name, "name"), value); });
}

vrs_status vrs_options_set_penalty_factors(vrs_options *options, const double *factors,
                                           int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(factors, "factors", count);
    set_penalty_factors(settings_of(options), factors, count);
  });
}

vrs_status vrs_options_set_start(vrs_options *options, const vrs_model *model, vrs_error *error) {
  return guard(error, [&] {
    Options &settings = settings_of(options);
    settings.start = model != nullptr ? std::make_shared<const Model>(model->value) : nullptr;
  });
}

vrs_status vrs_options_set_progress(vrs_options *options, vrs_progress_fn progress, void *user,
                                    vrs_error *error) {
  return guard(error, [&] { settings_of(options).progress = {progress, user}; });
}

vrs_status vrs_options_set_cancel(vrs_options *options, vrs_cancel_fn cancel, void *user,
                                  vrs_error *error) {
  return guard(error, [&] { settings_of(options).cancel = {cancel, user}; });
}

vrs_status vrs_options_set_loss(vrs_options *options, vrs_loss_fn loss, void *user, int32_t flags,
                                vrs_error *error) {
  return guard(error, [&] {
    Options &settings = settings_of(options);
    settings.custom_loss_has_second = has_second_derivative(flags) && loss != nullptr;
    settings.custom_loss = {loss, user};
  });
}

vrs_status vrs_options_set_collective(vrs_options *options, int32_t rank, int32_t ranks,
                                      vrs_allreduce_fn allreduce, void *user, vrs_error *error) {
  return guard(error, [&] {
    Options &settings = settings_of(options);
    const bool sharded = allreduce != nullptr;
    if (sharded && ranks < 1) {
      fail(VRS_ERROR_ARGUMENT, "ranks is ", ranks, "; it must be at least 1");
    }
    if (sharded && (rank < 0 || rank >= ranks)) {
      fail(VRS_ERROR_ARGUMENT, "rank is ", rank, "; it must be from 0 to ", ranks - 1);
    }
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
