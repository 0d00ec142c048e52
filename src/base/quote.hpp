// Outside bytes made fit for a message: short, valid UTF-8 and free of control characters.
#pragma once

#include <string>
#include <string_view>

#include "common/encoding.hpp"

namespace vrs {

// In quotes; a long text keeps its start.
std::string quote_field(std::string_view bytes);

// Without quotes; a long path keeps its end, where the file's name is.
std::string shown_path(std::string_view path);

// Without quotes; another program's long message keeps its start.
std::string shown_message(std::string_view message);

// At least `width` upper-case digits.
std::string hexadecimal(char32_t value, std::size_t width);

}  // namespace vrs
