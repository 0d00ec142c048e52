#pragma once

#include "common/byte_stream.hpp"

namespace vrs::cli {

// Text in the named encoding as UTF-8. A file that shows itself to be Unicode is left as it is,
// since the name may be meant for another of the files; and so is any file if the name is empty.
ByteStream from_encoding(ByteStream bytes, const std::string &encoding);

}  // namespace vrs::cli
