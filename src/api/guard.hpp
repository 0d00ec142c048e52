// The exception guard and the argument checks that every entry point shares.
#pragma once

#include <algorithm>
#include <cstring>
#include <string_view>
#include <type_traits>

#include "base/buffer.hpp"
#include "base/error.hpp"
#include "vrsolver.h"

namespace vrs {

// A status that a body returns without throwing. The message must outlive the body.
struct Ending {
  vrs_status status = VRS_OK;
  std::string_view message;
};

vrs_status finish(vrs_error *error, Ending ending) noexcept;
vrs_status finish_failed(vrs_error *error, const Error &failure) noexcept;

// Runs `body`, which returns nothing or an Ending, and turns whatever it throws into a status.
template <class Body>
vrs_status guard(vrs_error *error, const Body &body) noexcept {
  try {
    if constexpr (std::is_void_v<decltype(body())>) {
      body();
      return finish(error, {});
    } else {
      return finish(error, body());
    }
  } catch (...) {
    return finish_failed(error, current_error());
  }
}

[[noreturn]] void refuse_null(const char *name);

// Returns `pointer`, which must not be null.
template <class Pointer>
Pointer required(Pointer pointer, const char *name) {
  if (pointer == nullptr) refuse_null(name);
  return pointer;
}

// The place for a new handle, set to null so that a failure leaves it so.
template <class Handle>
Handle *&cleared(Handle **out, const char *name) {
  return *required(out, name) = nullptr;
}

// An input array may be null only if it is empty.
void check_input(const void *array, const char *name, Index count,
                 const char *count_name = "count");

// An output array must have room for `needed` elements.
void check_capacity(Index capacity, Index needed);
void check_output(const void *out, Index capacity, Index needed);

void copy_out(const Vector &values, double *out, Index capacity);

// `position` must be from 0 to count - 1.
void check_position(const char *name, Index position, Index count);

// Checks the arguments that describe a finite sum and a point.
void check_sum_arguments(Index terms, Index dimension, vrs_sum_fn sum, const double *x);

// Whether the flags of a loss callback promise second derivatives.
bool has_second_derivative(std::int32_t flags);

// `known` is separated by commas.
[[noreturn]] void refuse_name(std::string_view name, std::string_view known);

// A caller's struct may come from a newer header, and so be longer than ours.
void check_struct_size(const char *type, Index size, Index known_size);

// Fails if the caller has set a field beyond those that this release knows.
void check_unknown_fields(const char *type, const void *given, Index size, Index known_size);

template <class Struct>
const Struct &read_struct(const char *type, const Struct &given) {
  check_struct_size(type, given.size, sizeof given);
  check_unknown_fields(type, &given, given.size, sizeof given);
  return given;
}

// Fills the fields that both sides know, and leaves the size and any others alone. A struct that
// has grown may still have the `first_size` that it was released with.
template <class Struct>
void write_struct(const char *type, Struct value, Struct &out, Index first_size = sizeof(Struct)) {
  if (out.size != first_size) check_struct_size(type, out.size, sizeof out);
  value.size = out.size;
  std::memcpy(&out, &value, std::min<std::size_t>(value.size, sizeof value));
}

}  // namespace vrs
