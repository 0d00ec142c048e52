#pragma once

#include "common/byte_stream.hpp"

namespace vrs::csv {

// Ends a message about some text.
inline constexpr const char *kNotUtf8 =
    " is not UTF-8, although the file starts with that encoding's byte-order mark";

// The text as UTF-8. UTF-16 and UTF-32 are recognised. In other text without a byte-order mark,
// what is not UTF-8 is read as Windows-1252, which sets `assumed`. That must outlive the stream.
ByteStream decoded(ByteStream bytes, bool &assumed);

}  // namespace vrs::csv
