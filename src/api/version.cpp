#include <array>
#include <string_view>

#include "vrsolver.h"

#define VRS_TEXT_OF(token) #token
#define VRS_TEXT(macro) VRS_TEXT_OF(macro)

const char *vrs_version(void) {
  return VRS_TEXT(VRS_VERSION_MAJOR) "." VRS_TEXT(VRS_VERSION_MINOR) "." VRS_TEXT(
      VRS_VERSION_PATCH);
}

int32_t vrs_version_number(void) {
  return VRS_VERSION_MAJOR * 10000 + VRS_VERSION_MINOR * 100 + VRS_VERSION_PATCH;
}

int32_t vrs_abi_version(void) { return VRS_ABI_VERSION; }

int64_t vrs_struct_size(const char *name) {
  const std::string_view type = name != nullptr ? name : "";
  if (type == "vrs_column_info") return sizeof(vrs_column_info);
  if (type == "vrs_csv_column_info") return sizeof(vrs_csv_column_info);
  if (type == "vrs_error") return sizeof(vrs_error);
  if (type == "vrs_matrix") return sizeof(vrs_matrix);
  if (type == "vrs_mismatch") return sizeof(vrs_mismatch);
  if (type == "vrs_option_info") return sizeof(vrs_option_info);
  if (type == "vrs_record") return sizeof(vrs_record);
  return 0;
}

const char *vrs_status_name(vrs_status status) {
  struct Named {
    vrs_status status;
    const char *name;
  };
  static constexpr std::array kNames = {
      Named{VRS_OK, "converged"},
      Named{VRS_STOPPED_MAX_PASSES, "max_passes"},
      Named{VRS_STOPPED_MAX_SECONDS, "max_seconds"},
      Named{VRS_STOPPED_CANCELLED, "cancelled"},
      Named{VRS_STOPPED_STALLED, "stalled"},
      Named{VRS_STOPPED_NO_MINIMUM, "no_minimum"},
      Named{VRS_STOPPED_DIVERGED, "diverged"},
      Named{VRS_STOPPED_ILL_CONDITIONED, "ill_conditioned"},
      Named{VRS_ERROR_ARGUMENT, "argument_error"},
      Named{VRS_ERROR_DATA, "data_error"},
      Named{VRS_ERROR_OPTION, "option_error"},
      Named{VRS_ERROR_MEMORY, "memory_error"},
      Named{VRS_ERROR_IO, "io_error"},
      Named{VRS_ERROR_FORMAT, "format_error"},
      Named{VRS_ERROR_CALLBACK, "callback_error"},
      Named{VRS_ERROR_LIMIT, "limit_error"},
      Named{VRS_ERROR_UNSUPPORTED, "unsupported_error"},
      Named{VRS_ERROR_THREAD, "thread_error"},
      Named{VRS_ERROR_MISMATCH, "mismatch_error"},
      Named{VRS_ERROR_INTERNAL, "internal_error"},
  };
  for (const Named &entry : kNames) {
    if (entry.status == status) return entry.name;
  }
  return "unknown";
}
