// The exception guard and the argument checks that every entry point shares.
#pragma once

#include <algorithm>
#include <cstring>
#include <initializer_list>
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

// Stores what `read` returns in `*out`.
template <class Value, class Read>
vrs_status answer(Value *out, vrs_error *error, const Read &read) {
  return guard(error, [&] { *required(out, "out") = read(); });
}

// Stores in `*out` a new handle that holds what `make` returns, or null after a failure.
template <class Handle, class Make>
vrs_status create(Handle **out, vrs_error *error, const Make &make) {
  return guard(error, [&] {
    Handle *&handle = cleared(out, "out");
    handle = new Handle{make()};
  });
}

// An input array may be null only if it is empty.
void check_input(const void *array, const char *name, Index count,
                 const char *count_name = "count");
Vector copy_in(const double *values, const char *name, Index count);

// An output array must have room for `needed` elements.
void check_capacity(Index capacity, Index needed);
void check_output(const void *out, Index capacity, Index needed);

template <class Values, class Element>
void copy_out(const Values &values, Element *out, Index capacity) {
  check_output(out, capacity, length(values));
  std::copy(values.begin(), values.end(), out);
}

// Also gives their number. With no array and no capacity, the caller asks for that alone.
template <class Values, class Element>
void copy_counted(const Values &values, Element *out, Index capacity, Index &count) {
  if (out != nullptr || capacity != 0) copy_out(values, out, capacity);
  count = length(values);
}

using Names = std::vector<const char *>;

// They last as long as `texts`.
Names names_of(const std::vector<std::string> &texts);

// `position` must be from 0 to count - 1.
void check_position(const char *name, Index position, Index count);

// Checks the arguments that describe a finite sum and a point.
void check_sum_arguments(Index terms, Index dimension, vrs_sum_fn sum, const double *x);

// Whether the flags of a loss callback promise second derivatives.
bool has_second_derivative(std::int32_t flags);

// `known` is separated by commas.
[[noreturn]] void refuse_word(const char *argument, std::string_view word, std::string_view known);
[[noreturn]] void refuse_name(std::string_view name, std::string_view known);

// The value that has the caller's `name`. Any other name is refused with a list of these.
template <class Value>
Value value_named(const char *name,
                  std::initializer_list<std::pair<std::string_view, Value>> values) {
  required(name, "name");
  for (const auto &[known, value] : values) {
    if (known == name) return value;
  }
  std::string names;
  for (const auto &entry : values) names += text(entry.first, ",");
  refuse_name(name, names);
}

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
