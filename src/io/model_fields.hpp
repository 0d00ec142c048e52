// The little-endian fields of which a saved model is made. Each take consumes its bytes.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

#include "base/buffer.hpp"
#include "base/error.hpp"

namespace vrs {

template <class... Parts>
[[noreturn]] void fail_damaged(const Parts &...parts) {
  fail(VRS_ERROR_FORMAT, "the model is damaged: ", parts...);
}

template <class T>
using Bits = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;

template <class T>
void store_little_endian(char *out, T value) {
  static_assert(sizeof(T) == sizeof(Bits<T>));
  Bits<T> bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  for (std::size_t at = 0; at < sizeof bits; ++at) out[at] = static_cast<char>(bits >> (8 * at));
}

template <class... Fields>
void put(std::string &out, Fields... fields) {
  std::size_t at = out.size();
  out.resize(at + (sizeof fields + ...));
  ((store_little_endian(&out[at], fields), at += sizeof fields), ...);
}

inline void put_array(std::string &out, const Vector &values) {
  const std::size_t start = out.size();
  out.resize(start + values.size() * sizeof(double));
  char *place = &out[start];
  for (const double value : values) {
    store_little_endian(place, value);
    place += sizeof value;
  }
}

inline std::string_view take_bytes(std::string_view &bytes, std::uint64_t count) {
  if (count > bytes.size()) fail_damaged("a section is shorter than its contents");
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(taken.size());
  return taken;
}

template <class T>
T take(std::string_view &bytes) {
  const std::string_view taken = take_bytes(bytes, sizeof(T));
  Bits<T> bits = 0;
  for (std::size_t at = 0; at < sizeof bits; ++at) {
    bits |= Bits<T>{static_cast<unsigned char>(taken[at])} << (8 * at);
  }
  T value{};
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

// These two read all of `bytes`.
template <class... Fields>
void take_fields(std::string_view bytes, Fields &...fields) {
  ((fields = take<Fields>(bytes)), ...);
  if (!bytes.empty()) fail_damaged("a section is longer than its contents");
}

template <class T>
Buffer<T> take_array(std::string_view bytes) {
  if (bytes.size() % sizeof(T) != 0) fail_damaged("an array ends inside a number");
  Buffer<T> values(bytes.size() / sizeof(T));
  for (T &value : values) value = take<T>(bytes);
  return values;
}

}  // namespace vrs
