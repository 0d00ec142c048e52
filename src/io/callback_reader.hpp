#pragma once

#include "base/error.hpp"
#include "common/byte_stream.hpp"

namespace vrs {

inline ByteReader callback_reader(vrs_read_fn read, void *user) {
  return [read, user](char *buffer, std::size_t capacity) {
    Index count = 0;
    if (const std::int32_t code = read(user, buffer, static_cast<Index>(capacity), &count)) {
      fail(VRS_ERROR_CALLBACK, "the read callback returned ", code);
    }
    if (count < 0 || count > static_cast<Index>(capacity)) {
      fail(VRS_ERROR_CALLBACK, "the read callback gave a count of ", count,
           "; it must be between 0 and the capacity, ", capacity);
    }
    return count;
  };
}

}  // namespace vrs
