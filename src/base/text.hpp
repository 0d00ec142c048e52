// Message building that never consults the locale.
#pragma once

#include <string>
#include <string_view>
#include <type_traits>

#include "base/types.hpp"

namespace vrs {

// A number to show with two significant digits, where the exact one would be noise.
struct Roughly {
  double value;
};

void append_text(std::string &out, std::string_view part);
void append_text(std::string &out, double part);  // shortest form that reads back exactly
void append_text(std::string &out, Index part);
void append_text(std::string &out, Roughly part);

template <class T, std::enable_if_t<std::is_integral_v<T>, int> = 0>
void append_text(std::string &out, T part) {
  append_text(out, static_cast<Index>(part));
}

template <class... Parts>
std::string text(const Parts &...parts) {
  std::string out;
  (append_text(out, parts), ...);
  return out;
}

}  // namespace vrs
