// The C interface with owners for its handles and exceptions for its failures.
#pragma once

#include <cstdint>
#include <memory>
#include <new>
#include <numeric>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "vrsolver.h"

namespace vrs::cli {

inline constexpr int kExitDone = 0;
inline constexpr int kExitStoppedEarly = 1;
inline constexpr int kExitFailed = 2;

// Its message is for the user.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Runs `action`, and starts the message of any failure from it with `subject`.
template <class Action>
auto about(const std::string &subject, Action action) {
  try {
    return action();
  } catch (const std::runtime_error &failure) {
    throw Failure(subject + ": " + failure.what());
  }
}

struct Release {
  void operator()(vrs_data *data) const { vrs_data_free(data); }
  void operator()(vrs_options *options) const { vrs_options_free(options); }
  void operator()(vrs_model *model) const { vrs_model_free(model); }
  void operator()(vrs_report *report) const { vrs_report_free(report); }
  void operator()(vrs_path *path) const { vrs_path_free(path); }
  void operator()(vrs_table *table) const { vrs_table_free(table); }
  void operator()(vrs_csv *csv) const { vrs_csv_free(csv); }
  void operator()(vrs_inference *inference) const { vrs_inference_free(inference); }
};

template <class Handle>
using Owned = std::unique_ptr<Handle, Release>;

// Calls a function of the library with a vrs_error as the last argument.
template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
  vrs_error error{};
  if (function(arguments..., &error) < 0) throw Failure(error.message);
}

// call() for a function that has its result next to last.
template <class Result, class Function, class... Arguments>
Result get(Function function, Arguments... arguments) {
  Result result{};
  call(function, arguments..., &result);
  return result;
}

template <class Handle, class Function, class... Arguments>
Owned<Handle> create(Function function, Arguments... arguments) {
  return Owned<Handle>(get<Handle *>(function, arguments...));
}

template <class Number>
void reserve_numbers(std::vector<Number> &numbers, std::int64_t count) {
  try {
    numbers.reserve(static_cast<std::size_t>(count));
  } catch (const std::bad_alloc &) {
    throw Failure("out of memory: " + std::to_string(count * sizeof(Number)) +
                  " bytes were wanted for " + std::to_string(count) + " numbers");
  }
}

// call() for a function that fills an array of `count` numbers.
template <class Number = double, class Function, class... Arguments>
std::vector<Number> get_array(std::int64_t count, Function function, Arguments... arguments) {
  std::vector<Number> values;
  reserve_numbers(values, count);
  values.resize(static_cast<std::size_t>(count));
  call(function, arguments..., values.data(), count);
  return values;
}

inline std::int64_t integer(const vrs_data *data, const char *name) {
  return get<std::int64_t>(vrs_data_get_int, data, name);
}
inline std::int64_t integer(const vrs_model *model, const char *name) {
  return get<std::int64_t>(vrs_model_get_int, model, name);
}
inline std::int64_t integer(const vrs_report *report, const char *name) {
  return get<std::int64_t>(vrs_report_get_int, report, name);
}
inline std::int64_t integer(const vrs_path *path, const char *name) {
  return get<std::int64_t>(vrs_path_get_int, path, name);
}
inline double real(const vrs_report *report, const char *name) {
  return get<double>(vrs_report_get_real, report, name);
}
inline std::string text(const vrs_report *report, const char *name) {
  return get<const char *>(vrs_report_get_text, report, name);
}
inline double real(const vrs_model *model, const char *name) {
  return get<double>(vrs_model_get_real, model, name);
}
inline double real(const vrs_inference *inference, const char *name) {
  return get<double>(vrs_inference_get_real, inference, name);
}
inline std::string text(const vrs_model *model, const char *name) {
  return get<const char *>(vrs_model_get_text, model, name);
}
inline std::string loss_of(const vrs_model *model) { return text(model, "loss"); }
inline std::string status_of(const vrs_model *model) {
  return vrs_status_name(static_cast<vrs_status>(integer(model, "status")));
}
inline std::string about_loss(const std::string &loss, const char *name) {
  return get<const char *>(vrs_loss_get_text, loss.c_str(), name);
}

inline std::vector<double> classes_of(const vrs_model *model) {
  return get_array(integer(model, "classes"), vrs_model_classes, model);
}
inline std::vector<double> intercepts_of(const vrs_model *model) {
  return get_array(integer(model, "outputs"), vrs_model_intercepts, model);
}
inline std::vector<double> coefficients_of(const vrs_model *model) {
  return get_array(integer(model, "cols") * integer(model, "outputs"), vrs_model_coefficients,
                   model);
}

// Whether the model or the data is of a table.
template <class Handle>
bool has_names(const Handle *handle) {
  return integer(handle, "table_columns") > 0;
}

// A list from vrs_data_names() or its like, in which no name is null.
template <class Function, class Handle>
std::vector<std::string> get_names(Function function, const Handle *handle, const char *list) {
  auto count = get<std::int64_t>(function, handle, list, nullptr, 0);
  std::vector<const char *> names(static_cast<std::size_t>(count));
  call(function, handle, list, names.data(), count, &count);
  return {names.begin(), names.end()};
}

// get() for a struct that starts with its size.
template <class Info, class Function, class... Arguments>
Info get_info(Function function, Arguments... arguments) {
  Info info{};
  info.size = sizeof info;
  call(function, arguments..., &info);
  return info;
}

template <class Function, class Handle>
std::vector<vrs_column_info> get_columns(Function function, const Handle *handle) {
  std::vector<vrs_column_info> columns(static_cast<std::size_t>(integer(handle, "table_columns")));
  std::int64_t index = 0;
  for (vrs_column_info &info : columns) info = get_info<vrs_column_info>(function, handle, index++);
  return columns;
}

inline bool is_feature(const vrs_column_info &column) {
  return std::string_view(column.role) == "feature";
}

// For each row of data from a table, its row there.
inline std::vector<std::int64_t> kept_rows(const vrs_data *data) {
  return get_array<std::int64_t>(integer(data, "rows"), vrs_data_kept_rows, data);
}

// For each row of the input, its row in the data, or -1 if it was dropped.
inline std::vector<std::int64_t> rows_in_data(const vrs_data *data) {
  std::vector<std::int64_t> places(integer(data, "rows") + integer(data, "dropped_rows"), -1);
  if (has_names(data)) {
    std::int64_t next = 0;
    for (const std::int64_t row : kept_rows(data)) places[row] = next++;
  } else {
    std::iota(places.begin(), places.end(), 0);
  }
  return places;
}

}  // namespace vrs::cli
