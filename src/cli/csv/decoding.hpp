#pragma once

#include "cli/input/byte_stream.hpp"

namespace vrs::cli {

// Ends a message about some text.
inline constexpr const char *kNotUtf8 =
    " is not UTF-8; name the file's encoding, as in --encoding windows-1252";

// Text in the named encoding as UTF-8. With no name, UTF-16 and UTF-32 are recognised, and anything
// else passes unchanged. Unlike a LIBSVM comment, a table's text must keep every character.
ByteStream decoded(ByteStream bytes, std::string encoding);

}  // namespace vrs::cli
