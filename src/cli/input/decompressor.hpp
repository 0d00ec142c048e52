#pragma once

#include "common/byte_stream.hpp"

namespace vrs::cli {

// The contents of all members of a stream whose start compression_of() knows. The result ends only
// if every byte has been accounted for; otherwise it fails.
ByteReader decompress(ByteStream compressed);

}  // namespace vrs::cli
