// The two C interfaces, with owners for their handles and exceptions for their errors.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#define DUCKDB_EXTENSION_NAME vrsolver
#define DUCKDB_EXTENSION_API_VERSION_MAJOR 1
#define DUCKDB_EXTENSION_API_VERSION_MINOR 2
#define DUCKDB_EXTENSION_API_VERSION_PATCH 0
#include <duckdb_extension.h>
#include <vrsolver.h>

DUCKDB_EXTENSION_EXTERN

namespace extension {

struct Release {
  void operator()(vrs_table *handle) const { vrs_table_free(handle); }
  void operator()(vrs_data *handle) const { vrs_data_free(handle); }
  void operator()(vrs_options *handle) const { vrs_options_free(handle); }
  void operator()(vrs_model *handle) const { vrs_model_free(handle); }
  void operator()(vrs_report *handle) const { vrs_report_free(handle); }
  void operator()(vrs_path *handle) const { vrs_path_free(handle); }
  void operator()(char *text) const { duckdb_free(text); }
  void operator()(duckdb_logical_type handle) const { duckdb_destroy_logical_type(&handle); }
};

template <class T>
using Owned = std::unique_ptr<T, Release>;
using Type = Owned<std::remove_pointer_t<duckdb_logical_type>>;

struct Failure : std::runtime_error {
  explicit Failure(const std::string &message, vrs_status code = VRS_ERROR_ARGUMENT)
      : std::runtime_error(message), status(code) {}
  vrs_status status;
};

// Calls a function of the library, and throws unless it gives VRS_OK.
template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
  vrs_error error;
  const vrs_status status = function(arguments..., &error);
  if (status != VRS_OK) throw Failure(error.message, status);
}

// call() for a function whose last argument receives a value, or a new handle.
template <class T, class Function, class... Arguments>
T get(Function function, Arguments... arguments) {
  T value{};
  call(function, arguments..., &value);
  return value;
}
template <class T, class Function, class... Arguments>
Owned<T> create(Function function, Arguments... arguments) {
  return Owned<T>(get<T *>(function, arguments...));
}

// `list_names` is vrs_data_names or vrs_model_names. The texts live as long as the handle.
template <class Function, class Handle>
std::vector<const char *> names_of(Function list_names, const Handle *handle, const char *list) {
  std::vector<const char *> names(get<int64_t>(list_names, handle, list, nullptr, 0));
  if (!names.empty()) get<int64_t>(list_names, handle, list, names.data(), names.size());
  return names;
}

// No exception may leave a callback, so `report` receives its message.
template <class Body, class Report>
void guard(const Body &body, const Report &report) noexcept {
  try {
    body();
  } catch (const std::bad_alloc &) {
    report("vrsolver is out of memory");
  } catch (const std::exception &failure) {
    report(failure.what());
  }
}

inline Type plain_type(duckdb_type id) { return Type(duckdb_create_logical_type(id)); }

// These throw if DuckDB refuses.
void register_fit_functions(duckdb_connection connection);
void register_model_functions(duckdb_connection connection);

}  // namespace extension
