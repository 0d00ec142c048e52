#pragma once

#include <cstdint>
#include <string_view>

namespace vrs {

// The CRC-32 of gzip and PNG. Here because the library links nothing but the C++ runtime.
std::uint32_t crc32(std::string_view bytes);

}  // namespace vrs
