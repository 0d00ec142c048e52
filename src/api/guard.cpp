#include "api/guard.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/names.hpp"
#include "base/quote.hpp"

namespace vrs {

vrs_status finish(vrs_error *error, Ending ending) noexcept {
  if (error != nullptr) write_message(*error, ending.status == VRS_OK ? "" : ending.message);
  return ending.status;
}

vrs_status finish_failed(vrs_error *error, const Error &failure) noexcept {
  ShortText message;
  if (failure.rank() != Error::kNoRank) message << "rank " << Index{failure.rank()} << ": ";
  return finish(error, {failure.status(), (message << failure.what()).view()});
}

void refuse_null(const char *name) { fail(VRS_ERROR_ARGUMENT, name, " is NULL; it must be given"); }

void check_input(const void *array, const char *name, Index count, const char *count_name) {
  if (count < 0) fail(VRS_ERROR_ARGUMENT, count_name, " is ", count, "; it must not be negative");
  if (array == nullptr && count > 0) {
    fail(VRS_ERROR_ARGUMENT, name, " is NULL; it must point to ", count, " elements");
  }
  checked_product(count, 1);
}

Vector copy_in(const double *values, const char *name, Index count) {
  check_input(values, name, count);
  return {values, values + count};
}

void check_capacity(Index capacity, Index needed) {
  if (capacity >= needed) return;
  fail(VRS_ERROR_ARGUMENT, "capacity is ", capacity, "; it must be at least ", needed);
}

void check_output(const void *out, Index capacity, Index needed) {
  check_capacity(capacity, needed);
  if (needed > 0) required(out, "out");
}

Names names_of(const std::vector<std::string> &texts) {
  Names names(texts.size());
  std::transform(texts.begin(), texts.end(), names.begin(), std::mem_fn(&std::string::c_str));
  return names;
}

void check_position(const char *name, Index position, Index count) {
  if (position >= 0 && position < count) return;
  fail(VRS_ERROR_ARGUMENT, name, " is ", position, "; it must be from 0 to ", count - 1);
}

void check_sum_arguments(Index terms, Index dimension, vrs_sum_fn sum, const double *x) {
  if (terms < 1) fail(VRS_ERROR_ARGUMENT, "terms is ", terms, "; it must be at least 1");
  if (dimension < 1)
    fail(VRS_ERROR_ARGUMENT, "dimension is ", dimension, "; it must be at least 1");
  if (dimension > VRS_MAX_COLS) {
    fail(VRS_ERROR_LIMIT, "dimension is ", dimension, "; the limit is ", VRS_MAX_COLS);
  }
  required(sum, "sum");
  required(x, "x");
  for (Index j = 0; j < dimension; ++j) {
    if (std::isfinite(x[j])) continue;
    fail(VRS_ERROR_ARGUMENT, "coordinate ", j, " of x is ", x[j], "; it must be finite");
  }
}

bool has_second_derivative(std::int32_t flags) {
  if (flags != 0 && flags != VRS_LOSS_HAS_SECOND) {
    fail(VRS_ERROR_ARGUMENT, "flags is ", flags, "; it must be 0 or VRS_LOSS_HAS_SECOND");
  }
  return flags == VRS_LOSS_HAS_SECOND;
}

void refuse_word(const char *argument, std::string_view word, std::string_view known) {
  fail(VRS_ERROR_ARGUMENT, argument, " is ", quote_field(word), "; it must be ",
       list_names(split_names(known)));
}

void refuse_name(std::string_view name, std::string_view known) {
  refuse_word("name", name, known);
}

void check_struct_size(const char *type, Index size, Index known_size) {
  constexpr Index kLargestStruct = 4096;  // anything larger was never set
  if (size >= known_size && size <= kLargestStruct) return;
  fail(VRS_ERROR_ARGUMENT, type, ".size is ", size, "; set it to sizeof(", type, "), which is ",
       known_size);
}

void check_unknown_fields(const char *type, const void *given, Index size, Index known_size) {
  const auto *bytes = static_cast<const unsigned char *>(given);
  if (std::count(bytes + known_size, bytes + size, 0) == size - known_size) return;
  fail(VRS_ERROR_UNSUPPORTED, type, ".size is ", size, ", and a field beyond the ", known_size,
       " bytes that this release knows is set; a newer library is needed");
}

}  // namespace vrs
