#pragma once

#include "cli/input/byte_stream.hpp"

namespace vrs::cli {

// Ends a message about some text.
inline constexpr const char *kNotUtf8 =
    " is not UTF-8, although the file starts with that encoding's byte-order mark";

// Text in the named encoding as UTF-8. Unlike a LIBSVM comment, a table's text must keep every
// character. With no name, UTF-16 and UTF-32 are recognised; in other text without a byte-order
// mark, what is not UTF-8 is read as Windows-1252, which sets `assumed`. That must outlive the
// stream.
ByteStream decoded(ByteStream bytes, std::string encoding, bool &assumed);

}  // namespace vrs::cli
