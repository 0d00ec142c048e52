#pragma once

#include <functional>
#include <string_view>

namespace vrs::cli {

// Puts up to `capacity` bytes into the buffer and returns their number; 0 ends the stream.
using ByteReader = std::function<std::size_t(char *buffer, std::size_t capacity)>;

// "gzip", "bzip2", "xz" or "zstd" by a stream's first bytes; otherwise empty.
std::string_view compression_of(std::string_view start);

ByteReader decompress(const ByteReader &compressed, std::string_view compression);

}  // namespace vrs::cli
