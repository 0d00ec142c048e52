// The C interface with owners for its handles and exceptions for its failures.
#pragma once

#include <cstdint>
#include <memory>
#include <new>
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

inline void reserve_numbers(std::vector<double> &numbers, std::int64_t count) {
  try {
    numbers.reserve(static_cast<std::size_t>(count));
  } catch (const std::bad_alloc &) {
    throw Failure("out of memory: " + std::to_string(count * sizeof(double)) +
                  " bytes were wanted for " + std::to_string(count) + " numbers");
  }
}

// call() for a function that fills an array of `count` numbers.
template <class Function, class... Arguments>
std::vector<double> get_array(std::int64_t count, Function function, Arguments... arguments) {
  std::vector<double> values;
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

// From vrs_table_column() and its like.
template <class Info = vrs_column_info, class Function, class Handle>
Info get_column(Function function, const Handle *handle, std::int64_t index) {
  Info info{};
  info.size = sizeof info;
  call(function, handle, index, &info);
  return info;
}

template <class Function, class Handle>
std::vector<vrs_column_info> get_columns(Function function, const Handle *handle) {
  std::vector<vrs_column_info> columns(static_cast<std::size_t>(integer(handle, "table_columns")));
  std::int64_t index = 0;
  for (vrs_column_info &info : columns) info = get_column(function, handle, index++);
  return columns;
}

inline bool is_feature(const vrs_column_info &column) {
  return std::string_view(column.role) == "feature";
}

// For each row of data from a table, its row there.
inline std::vector<std::int64_t> kept_rows(const vrs_data *data) {
  const std::int64_t count = integer(data, "rows");
  std::vector<std::int64_t> rows(static_cast<std::size_t>(count));
  call(vrs_data_kept_rows, data, rows.data(), count);
  return rows;
}

inline std::vector<vrs_option_info> library_options() {
  std::vector<vrs_option_info> table(static_cast<std::size_t>(vrs_option_count()));
  std::int64_t index = 0;
  for (vrs_option_info &info : table) {
    info.size = sizeof info;
    call(vrs_option_describe, index++, &info);
  }
  return table;
}

// The values of `cv_measure`, separated by commas.
inline std::string measure_names() {
  for (const vrs_option_info &info : library_options()) {
    if (std::string_view(info.name) == "cv_measure") return info.choices;
  }
  return "";
}

}  // namespace vrs::cli
